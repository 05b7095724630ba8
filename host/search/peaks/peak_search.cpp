#include "search/peaks/peak_search.hpp"

#include "backend/work.hpp"
#include "ifsfit/description.hpp"
#include "search/core/alignment.hpp"
#include "search/peaks/settings.hpp"

namespace ifsfit {
namespace {

using namespace settings;

constexpr std::size_t kLeastRing = 4;
constexpr int kPolishSteps = 7;
constexpr double kPolishShrink = 0.6;
/// In units of the ink's side: peaks this near are one, and siblings lie further apart.
constexpr double kSamePeak = 0.03;
/// Copies whose details correlate more than this are one.
constexpr double kSameDetail = 0.8;

double sweep_scale(int step) {
  return kLeastSweepScale *
         std::pow(kMostSweepScale / kLeastSweepScale, step / (kSweepScales - 1.0));
}

/// What a map's merit is multiplied by, so that the plainest of equal ones wins.
double plainness(const Affine& map) {
  const MapShape shape = shape_of(map);
  return 1 - kTurnPrice * (std::abs(shape.degrees) / 180 + (shape.mirrored ? 1 : 0));
}

/// The ink, pooled more finely than any correlation sees it. The weights sum to 1. A solid figure
/// shows its copies only in its shades, so there they are the weights.
std::vector<Mass> masses_of(const Target& target, const Picture& picture) {
  constexpr int kCells = 2 * kSweepCells;
  std::vector<Mass> cells(std::size_t{kCells} * kCells);
  const Affine to_pixels = target.to_pixels();
  double sum = 0;
  for (const Dot& dot : target.sharp.dots) {
    double weight = 1;
    if (target.has_body) {
      const Point at = to_pixels * dot.place;
      const Pixel pixel = picture.at(std::clamp(cvFloor(at.x), 0, picture.width - 1),
                                     std::clamp(cvFloor(at.y), 0, picture.height - 1));
      const Color paper = target.background;
      weight += std::max(
          {std::abs(pixel.r - paper.r), std::abs(pixel.g - paper.g), std::abs(pixel.b - paper.b)});
    }
    const auto line = [](double place) {
      return std::clamp(cvFloor((place + 0.5) * kCells), 0, kCells - 1);
    };
    Mass& cell = cells[line(dot.place.y) * kCells + line(dot.place.x)];
    cell = {cell.place + weight * dot.place, cell.weight + weight};
    sum += weight;
  }
  std::erase_if(cells, [](const Mass& cell) { return cell.weight == 0; });
  for (Mass& cell : cells) cell = {1 / cell.weight * cell.place, cell.weight / sum};
  return cells;
}

}  // namespace

PeakSearch::PeakSearch(SearchContext& context, const Picture& picture)
    : PeakSearch(context, masses_of(context.target, picture)) {}

PeakSearch::PeakSearch(SearchContext& context, const std::vector<Mass>& figure)
    : context_(context),
      coarse_(context, figure, kSweepCells, kSweepPoints),
      fine_(context, figure, 2 * kSweepCells, detail::kMostCorrelatedPoints),
      detail_(coarse_.detail_of({})) {}

// Merit also rises towards the identity, so a peak must beat the next larger scale.
std::vector<PeakCopy> PeakSearch::sweep() const {
  constexpr int kOrientations = 2 * kSweepTurns;
  std::vector<Affine> linear_maps;
  for (int step = 0; step <= kSweepScales; ++step) {
    for (int turn = 0; turn < kOrientations; ++turn)
      linear_maps.push_back(
          rotation(2 * std::numbers::pi * turn / kSweepTurns) *
          scaling(sweep_scale(step), (turn < kSweepTurns ? 1 : -1) * sweep_scale(step)));
  }
  const std::vector<PeakCopy> all = coarse_.best_anywhere(linear_maps);
  std::vector<PeakCopy> peaks;
  for (int at = 0; at < kSweepScales * kOrientations; ++at) {
    const auto beats = [&](int steps, int turns) {
      const int other =
          at + steps * kOrientations - at % kSweepTurns + (at + kSweepTurns + turns) % kSweepTurns;
      return other < 0 || all[at].merit >= all[other].merit;
    };
    if (beats(1, -1) && beats(1, 0) && beats(1, 1) && beats(0, -1) && beats(0, 1) && beats(-1, 0))
      peaks.push_back({all[at].map, all[at].merit * plainness(all[at].map)});
  }
  std::ranges::stable_sort(peaks, std::ranges::greater(), &PeakCopy::merit);
  peaks.resize(std::min<std::size_t>(peaks.size(), kPolishedPeaks));
  return peaks;
}

std::vector<Affine> PeakSearch::with_siblings(const Affine& map) const {
  std::vector<PeakCopy> peaks = fine_.best_everywhere(linear_part(map));
  std::ranges::stable_sort(peaks, std::ranges::greater(), &PeakCopy::merit);
  std::vector<Affine> family;
  for (const PeakCopy& peak : peaks) {
    if (peak.merit < kSiblingShare * peaks.front().merit ||
        family.size() == 2 * std::size_t{kMostPeakMaps})
      break;
    if (std::ranges::none_of(family, [&](const Affine& other) {
          return map_distance(peak.map, other, {}) < kSamePeak;
        }))
      family.push_back(peak.map);
  }
  return family;
}

// A pattern search on the linear part, about the figure's centre.
void PeakSearch::polish(std::vector<Affine>& maps, const Correlator& on, double step,
                        bool may_stretch) {
  constexpr std::array<Affine, 4> kDirections{
      {{1, 0, 0, 1}, {0, -1, 1, 0}, {1, 0, 0, -1}, {0, 1, 1, 0}}};
  const std::size_t trials = may_stretch ? 9 : 5;
  std::vector<double> steps(maps.size(), step);
  for (int round = 0; round < (may_stretch ? 2 : 1) * kPolishSteps; ++round) {
    std::vector<Affine> tried;
    for (std::size_t index = 0; index < maps.size(); ++index) {
      tried.push_back(maps[index]);
      for (std::size_t trial = 0; trial + 1 < trials; ++trial) {
        const Affine change =
            shifted({}, (trial % 2 == 0 ? 1 : -1) * steps[index], kDirections[trial / 2]);
        tried.push_back(maps[index] * conjugate(change, translation(on.centre())));
      }
    }
    const std::vector<PeakCopy> found = on.best_near(tried);
    for (std::size_t index = 0; index < maps.size(); ++index) {
      const std::span own = std::span(found).subspan(index * trials, trials);
      const auto best = std::ranges::max_element(own, {}, &PeakCopy::merit);
      if (best == own.begin()) steps[index] *= kPolishShrink;
      maps[index] = best->map;
    }
  }
}

std::vector<Affine> PeakSearch::pursue(cv::Mat1f& rest, std::optional<int> family) const {
  std::vector<const Candidate*> chosen;
  std::vector<const Candidate*> open;
  for (const Candidate& candidate : candidates_) {
    if (candidate.family == family.value_or(candidate.family)) open.push_back(&candidate);
  }
  std::vector<Affine> maps;
  while (!open.empty() &&
         std::ssize(maps) < std::min(kMostPeakMaps, context_.parameters.maps.most)) {
    context_.log.add_work(pixel_work(open.size() * rest.total() / 4, 1));
    const Candidate& best = **std::ranges::max_element(open, {}, [&](const Candidate* one) {
      return rest.dot(one->detail) * plainness(one->map);
    });
    const double amount = rest.dot(best.detail);
    const bool needs_second = maps.size() == 1 && !family;
    if (amount <= (needs_second ? 0 : std::sqrt(kLeastCopyGain) * best_amount_)) break;
    cv::scaleAdd(best.detail, -amount, rest, rest);
    maps.push_back(best.map);
    std::erase_if(open,
                  [&](const Candidate* one) { return one->detail.dot(best.detail) > kSameDetail; });
  }
  return maps;
}

std::vector<Code> PeakSearch::play_round() {
  const bool may_stretch = rounds_++ > 0;
  const double step = std::log(sweep_scale(1) / sweep_scale(0));
  std::vector<Affine> maps;
  for (const PeakCopy& peak : sweep()) maps.push_back(peak.map);
  if (may_stretch) polish(maps, coarse_, 2 * step, true);
  polish(maps, fine_, step / 2, may_stretch);
  const auto add = [&](const Affine& map, int family) {
    const cv::Mat1f own = coarse_.detail_of(map);
    if (is_usable(map) && singular_values(map).larger < kMostSweepScale && cv::norm(own) > 0)
      candidates_.push_back({map, own / cv::norm(own), family});
  };
  for (const Affine& map : maps) add(map, -1);
  for (const Candidate& one : candidates_)
    best_amount_ = std::max(best_amount_, detail_.dot(one.detail));

  std::vector<std::vector<Affine>> choices;
  std::vector<double> family_scales;
  for (const Affine& map : maps) {
    const double scale = std::sqrt(std::abs(determinant(map)));
    const auto is_alike = [&](double other) {
      return std::abs(other - scale) < kSameScales * scale;
    };
    if (may_stretch || family_scales.size() == kPeaksWithSiblings ||
        std::ranges::any_of(family_scales, is_alike))
      continue;
    family_scales.push_back(scale);
    for (const Affine& sibling : with_siblings(map)) add(sibling, families_);
    cv::Mat1f rest = detail_.clone();
    const std::vector<Affine> family = pursue(rest, families_++);
    choices.push_back(family);
    if (family.size() >= kLeastRing && family.size() < kMostPeakMaps) {
      // The copy in the middle of a ring has none of the outline, and may show no other detail.
      choices.push_back(family);
      choices.back().push_back(conjugate(linear_part(map), translation(coarse_.centre())));
    }
  }
  cv::Mat1f rest = detail_.clone();
  const std::vector<Affine> best = pursue(rest, std::nullopt);
  coarse_.look_for(rest);
  for (auto end = best.end(); end != best.begin(); --end) choices.emplace_back(best.begin(), end);

  std::vector<Code> codes;
  for (const std::vector<Affine>& choice : choices) {
    const auto is_same = [&](const std::vector<Affine>& other) {
      return std::ranges::is_permutation(choice, other);
    };
    if (choice.empty() || std::ranges::any_of(offered_, is_same)) continue;
    offered_.push_back(choice);
    codes.push_back(code_from(choice));
  }
  return codes;
}

}  // namespace ifsfit
