#include "search/colours/places.hpp"

#include "model/parallel.hpp"
#include "model/random.hpp"
#include "search/colours/settings.hpp"

namespace ifsfit {
namespace {

using namespace settings;

/// The first maps of an address, the outermost first. Parents come before their children.
struct Prefix {
  int parent, map;
  double mass;
  int first_child = 0;
  double weight = 0;
  Eigen::RowVector3d sum = Eigen::RowVector3d::Zero();  ///< Of the colours, each by its weight.
};

class AddressTable {
 public:
  AddressTable(const Patches& patches, const Model& model, const std::optional<Light>& light)
      : maps_(model.maps) {
    constexpr double kMostChance = 0.9;
    for (int at = 0; at < std::ssize(prefixes_); ++at) {
      if (prefixes_[at].mass * kAddressLeaves < std::sqrt(maps_.size())) continue;
      prefixes_[at].first_child = static_cast<int>(prefixes_.size());
      for (int map = 0; map < std::ssize(maps_); ++map)
        prefixes_.push_back(
            {at, map, prefixes_[at].mass * std::min(maps_[map].probability, kMostChance)});
    }
    const Eigen::VectorXd levels = patches.levels(light);
    const std::vector<Patches::Visit>& orbit = patches.orbit();
    for (std::size_t visit = 0; visit < orbit.size(); ++visit) {
      const int patch = orbit[visit].patch;
      if (patch < 0) continue;
      Prefix* prefix = prefixes_.data();
      for (std::size_t back = visit; prefix->first_child > 0; --back)
        prefix = &prefixes_[prefix->first_child + orbit[back].map];
      const double share = levels(patch) / patches.points()(patch);
      prefix->weight += share * levels(patch);
      prefix->sum += share * patches.contrasts().row(patch);
      total_weight_ += share * levels(patch);
    }
    for (const Prefix& prefix : prefixes_)
      energy_ += prefix.weight > 0 ? prefix.sum.squaredNorm() / prefix.weight : 0;
  }

  /// What the best palette leaves. Its normal equations are tridiagonal.
  double error_of(const std::vector<Pull>& pulls) const {
    double pull_sum = 0;
    double place_sum = 0;
    for (std::size_t map = 0; map < maps_.size(); ++map) {
      pull_sum += maps_[map].probability * pulls[map].speed;
      place_sum += maps_[map].probability * pulls[map].speed * pulls[map].place;
    }
    const double smoothing = kPaletteSmoothing * total_weight_ / kRoughStops + 1e-30;
    std::array<double, kRoughStops> diagonal;
    std::array<double, kRoughStops> beside;
    diagonal.fill(2 * smoothing);
    beside.fill(-smoothing);
    Eigen::Matrix<double, kRoughStops, 3, Eigen::RowMajor> right = decltype(right)::Zero();
    std::vector<std::array<double, 2>> tints(prefixes_.size(), {1, 0});  // As a TintMap.
    for (std::size_t at = 1; at < prefixes_.size(); ++at) {
      const Prefix& prefix = prefixes_[at];
      const Pull& pull = pulls[prefix.map];
      const auto [keep, add] = tints[prefix.parent];
      tints[at] = {keep * (1 - pull.speed), add + keep * pull.speed * pull.place};
      if (prefix.weight == 0) continue;
      const double place = (tints[at][0] * place_sum / pull_sum + tints[at][1]) * (kRoughStops - 1);
      const int stop = std::min(static_cast<int>(place), kRoughStops - 2);
      const double upper = place - stop;
      diagonal[stop] += prefix.weight * (1 - upper) * (1 - upper);
      diagonal[stop + 1] += prefix.weight * upper * upper;
      beside[stop] += prefix.weight * upper * (1 - upper);
      right.row(stop) += (1 - upper) * prefix.sum;
      right.row(stop + 1) += upper * prefix.sum;
    }
    double error = energy_;
    for (int stop = 0; stop < kRoughStops; ++stop) {
      error -= right.row(stop).squaredNorm() / diagonal[stop];
      if (stop + 1 == kRoughStops) break;
      diagonal[stop + 1] -= beside[stop] * beside[stop] / diagonal[stop];
      right.row(stop + 1) -= beside[stop] / diagonal[stop] * right.row(stop);
    }
    return error;
  }

 private:
  const std::vector<Map>& maps_;
  std::vector<Prefix> prefixes_{{0, 0, 1}};
  double energy_ = 0, total_weight_ = 0;
};

/// `heat` falls from 1 to 0. Speeds stay equal for the first half.
std::vector<Pull> changed(std::vector<Pull> pulls, double heat, Random& random) {
  const double kind = random.uniform();
  const double nudge = (0.02 + 0.1 * heat) * random.normal();
  Pull& one = pulls[random.below(pulls.size())];
  if (kind < 0.25) {
    for (Pull& pull : heat > 0.5 || random.chance(0.3) ? std::span(pulls) : std::span(&one, 1))
      pull.speed = std::clamp(pull.speed + nudge, kLeastBlendSpeed, 1.0);
  } else if (kind < 0.25 + 0.2 * heat) {
    std::swap(one.place, pulls[random.below(pulls.size())].place);
  } else {
    one.place = kind < 0.25 + 0.5 * heat ? random.uniform() : one.place + nudge;
  }
  const auto [low, high] = std::ranges::minmax(pulls, {}, &Pull::place);
  for (Pull& pull : pulls)
    pull.place = (pull.place - low.place) / std::max(high.place - low.place, 1e-9);
  return pulls;
}

}  // namespace

std::vector<Pull> guess_places(const Patches& patches, const Model& model,
                               const std::optional<Light>& light) {
  constexpr double kTolerance = 0.15;
  const AddressTable table(patches, model, light);
  std::vector<std::pair<double, std::vector<Pull>>> ends(kPlaceStarts);
  parallel_for(kPlaceStarts, [&](int start) {
    Random random(start);
    auto& [error, pulls] = ends[start];
    while (pulls.size() < model.maps.size())
      pulls.push_back({kBlendSpeeds.at(start % kBlendSpeeds.size()), random.uniform()});
    error = table.error_of(pulls);
    const auto moves = kPlaceMovesPerMap * std::ssize(pulls);
    for (auto left = moves; left > 0; --left) {
      const double heat = static_cast<double>(left) / static_cast<double>(moves);
      std::vector<Pull> trial = changed(pulls, heat, random);
      if (const double own = table.error_of(trial);
          own < error * (1 + kTolerance * heat * heat * random.uniform()))
        ends[start] = {own, std::move(trial)};
    }
  });
  return std::ranges::min_element(ends, {}, [](const auto& end) { return end.first; })->second;
}

}  // namespace ifsfit
