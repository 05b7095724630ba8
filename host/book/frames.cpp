// A picture holds too few digits to pay for any three numbers of a frame. So the search is along
// lines of frames, each with one unknown: turns, stretches along the axes, and for each map the
// frames in which it is diagonal or a similarity.
#include "book/frames.hpp"

#include <numbers>

#include "book/numbers.hpp"
#include "book/settings.hpp"

namespace ifsfit {
namespace {

using namespace settings;

constexpr int kEntriesPerMap = Form::kShiftX;
constexpr int kEntryB = 1, kEntryC = 2, kEntryD = 3;
constexpr double kQuarterTurn = std::numbers::pi / 2;

/// The ways in which a frame can change: by a turn, a stretch and a shear.
constexpr std::array kFrameChanges{Affine{0, -1, 1, 0, 0, 0}, Affine{1, 0, 0, -1, 0, 0},
                                   Affine{0, 1, 1, 0, 0, 0}};

struct MeasuredMap {
  Affine linear, errors;
};

struct FrameLine {
  Affine start;
  bool is_of_turns;  ///< Else it is of stretches along the start's axes.
  /// The map that chose the start. Two of its entries are plain by that choice, and prove nothing.
  std::optional<std::size_t> chooser;

  Affine at(double way) const {
    return start * (is_of_turns ? rotation(way) : scaling(std::exp(way), std::exp(-way)));
  }
  bool has_chosen(std::size_t map, int entry) const {
    return map == chooser && (entry == kEntryC || entry == (is_of_turns ? kEntryD : kEntryB));
  }
  Eigen::Vector3d freedom() const {
    return chooser ? Eigen::Vector3d::Ones() : Eigen::Vector3d::Unit(is_of_turns ? 0 : 1).eval();
  }
  std::vector<int> numbers() const {
    if (chooser) return {Form::kTurn, Form::kStretch, Form::kShear};
    return {is_of_turns ? Form::kTurn : Form::kStretch};
  }
};

/// The frames in which a map is a similarity if its eigenvalues are complex, and else diagonal.
FrameLine line_of(const Affine& map, std::size_t index) {
  const double half_gap = (map.a - map.d) / 2;
  const double discriminant = half_gap * half_gap + map.b * map.c;
  const double root = std::sqrt(std::abs(discriminant));
  if (discriminant < 0)
    return {unturned({1, -half_gap / std::copysign(root, -map.c), 0, std::abs(map.c) / root, 0, 0}),
            true, index};
  // Of an eigenvector's two formulas, each is the one that does not vanish for an upright map.
  const double gap = half_gap + std::copysign(root, half_gap);
  const Point first = 1 / std::hypot(gap, map.c) * Point{gap, map.c};
  const Point second = 1 / std::hypot(gap, map.b) * Point{-map.b, gap};
  return {{first.x, second.x, first.y, second.y, 0, 0}, false, index};
}

double unevenness_of(const Affine& frame) {
  const auto [larger, smaller] = singular_values(frame);
  return larger / smaller;
}

struct FrameTrial {
  Affine frame;
  double bits = 0;  ///< That its names save.
  int unnamed = 0;
};

/// Names the entries one by one, as a Kalman filter: each name corrects the frame, which is known
/// to within `spread` at first.
FrameTrial named_near(const Affine& frame, double spread, const FrameLine& line,
                      std::span<const MeasuredMap> maps) {
  FrameTrial trial{frame};
  Eigen::Matrix3d covariance = (spread * spread * line.freedom()).asDiagonal();
  for (std::size_t index = 0; index < kEntriesPerMap * maps.size() && trial.bits > -kHopelessBits;
       ++index) {
    const std::size_t map = index / kEntriesPerMap;
    const int entry = static_cast<int>(index % kEntriesPerMap);
    const Affine own = conjugate(maps[map].linear, inverse(trial.frame));
    Eigen::Vector3d slopes;
    std::ranges::transform(kFrameChanges, slopes.begin(), [&](const Affine& change) {
      return coefficients(shifted(own * change, -1, change * own))[entry];
    });
    // The square of the spread allows for what the slopes leave out.
    const double variance =
        std::pow(coefficients(errors_in(trial.frame, maps[map].errors))[entry], 2) +
        std::pow(spread, 4) + slopes.dot(covariance * slopes);
    const double value = coefficients(own)[entry];
    const double error = std::sqrt(variance);
    const NamedValue& name = likeliest(entries_near(value), value, error);
    const double saved = bits_of_number(error / 2) - name.bits -
                         bits_lost(std::pow((name.value - value) / error, 2));
    if (!line.has_chosen(map, entry)) trial.bits += std::max(saved, -kUnnamedBits);
    if (saved < -kUnnamedBits) {
      ++trial.unnamed;
      continue;
    }
    const Eigen::Vector3d gain = covariance * slopes / variance;
    Affine correction;
    for (int way = 0; way < gain.size(); ++way)
      correction = shifted(correction, gain(way) * (name.value - value), kFrameChanges.at(way));
    trial.frame = trial.frame * correction;
    covariance -= variance * gain * gain.transpose();
  }
  return trial;
}

/// A chooser's entries are the same all along its line, and whoever typed the others typed them.
bool is_worth_walking(FrameLine line, std::span<const MeasuredMap> maps) {
  if (!line.chooser) return true;
  const auto chooser = maps.subspan(*line.chooser, 1);
  line.chooser = 0;
  return named_near(line.start, kFrameSpread, line, chooser).bits > 0;
}

std::vector<MeasuredMap> best_known_maps(const Form& form) {
  std::vector<MeasuredMap> maps;
  for (int map = 0; map < form.size(); ++map) {
    Coefficients errors{};
    for (int entry = 0; entry < kEntriesPerMap; ++entry)
      errors.at(entry) = form.error(Form::place(map, entry));
    maps.push_back({linear_part(form.own_map(map)), affine_from(errors)});
  }
  std::ranges::stable_sort(
      maps, {}, [](const MeasuredMap& map) { return std::ranges::max(coefficients(map.errors)); });
  maps.resize(std::min<std::size_t>(maps.size(), kMostMapsNamedInTurn));
  return maps;
}

}  // namespace

EntryFrame plainest_frame(const Form& upright) {
  const std::vector<MeasuredMap> maps = best_known_maps(upright);
  std::vector<FrameLine> lines{{{}, true, std::nullopt}, {{}, false, std::nullopt}};
  for (std::size_t map = 0; map < maps.size(); ++map) {
    const FrameLine line = line_of(maps[map].linear, map);
    if (unevenness_of(line.start) < std::exp(kQuarterTurn)) lines.push_back(line);
  }
  FrameTrial best = named_near({}, 0, lines.front(), maps);
  // A frame would hide more names than this.
  if (best.bits > 0 && 2 * best.unnamed < std::ssize(maps)) return {};
  best.bits = std::max(best.bits, kLeastFrameEvidence);
  const FrameLine* best_line = nullptr;
  for (const FrameLine& line : lines) {
    const int steps = is_worth_walking(line, maps) ? kFrameSteps : 0;
    for (int step = -steps; step <= steps; ++step) {
      const double way = kQuarterTurn / 2 * step / kFrameSteps;
      FrameTrial trial = named_near(line.at(way), kFrameSpread, line, maps);
      trial.bits -= std::log2(lines.size()) + (step == 0 ? 0 : std::log2(2 * kFrameSteps)) +
                    kBitsPerDoubling * std::log2(unevenness_of(trial.frame));
      if (!(trial.bits > best.bits)) continue;
      best = trial;
      best_line = &line;
    }
  }
  if (best_line == nullptr) return {};
  const Affine frame = named_near(best.frame, kFrameSpread / 10, *best_line, maps).frame;
  // A quarter turn only moves the names to other entries.
  const double turn = turn_of(frame);
  return {plane_stretch_of(frame) * rotation(std::remainder(turn, kQuarterTurn)),
          best_line->numbers()};
}

}  // namespace ifsfit
