#include "model/walk.hpp"

namespace ifsfit {
namespace {

constexpr int kWarmUpSteps = 2000;
constexpr double kPointSize = 1e-12;  ///< Of the figure; so small a copy is a point.
constexpr int kContractionSteps = 4000;
constexpr double kShrunk = 1e-3;
constexpr double kLeastVisitedShare = 1e-9;

bool contracts_from(const Walker& walker, int symbol, Random& random) {
  Limb limb{.symbol = symbol};
  double growth = 0;
  for (int step = 0; step < kContractionSteps; ++step) {
    limb = walker.any_branch(limb, random).value_or(Limb{scaling(0, 0)});
    const double size = singular_values(limb.to_pixels).larger;
    if (size == 0) return true;
    growth += std::log(size);
    limb.to_pixels = scaling(1 / size, 1 / size) * linear_part(limb.to_pixels);
  }
  return growth < std::log(kShrunk);
}

}  // namespace

Walker::Walker(System system, int leg)
    : system_(std::move(system)), leg_(leg), steps_left_(system_.has_memory() ? 0 : INT64_MAX) {
  for (const std::vector<double>& chances : chances_after(system_)) after_.emplace_back(chances);
  for (const std::vector<System::Edge>& edges : system_.symbols) {
    std::vector<double> chances(edges.size());
    std::ranges::transform(edges, chances.begin(), &System::Edge::chance);
    edges_.emplace_back();
    if (!chances.empty() && std::ranges::max(chances) > 0) edges_.back().emplace(chances);
  }
  Random random(0);
  for (int step = 0; step < kWarmUpSteps; ++step) next(random);
}

std::vector<Point> Walker::points(std::size_t count, Random& random, int apart) {
  std::vector<Point> found(count);
  for (Point& point : found) {
    for (int step = 0; step < apart; ++step) point = next(random).point;
  }
  return found;
}

Point Walker::placed(Point point, Random& random) const {
  const std::vector<System::Edge>& placements = system_.symbols[System::kRoot];
  const int map = (placements.size() > 1 ? random.pick(placements) : placements.front()).map;
  return system_.maps[map].transform * point;
}

std::optional<Limb> Walker::any_branch(const Limb& limb, Random& random) const {
  const std::optional<WeightedChoice>& choice = edges_[limb.symbol];
  if (!choice) return std::nullopt;
  return branch_of(system_, limb, system_.symbols[limb.symbol][(*choice)(random.bits())]);
}

void Walker::set_down(Random& random) {
  Limb limb{.symbol = System::kWhole, .level = 0};
  while (limb.level < kWarmUpSteps && stretch_of(limb.to_pixels) > kPointSize) {
    const std::optional<Limb> branch = any_branch(limb, random);
    if (!branch) break;
    limb = *branch;
  }
  here_ = {limb.to_pixels * here_.point, limb.tint * here_.tint, std::max(limb.owner - 1, 0)};
  steps_left_ = leg_ - 1;
}

// A rule can trap the game among maps that do not contract, though all together do.
bool contracts_on_average(const System& system) {
  const Walker walker(system);
  Random random(0);
  if (!system.has_memory()) return contracts_from(walker, System::kWhole, random);
  return std::ranges::all_of(system.symbols[System::kWhole], [&](System::Edge edge) {
    return edge.chance < kLeastVisitedShare ||
           contracts_from(walker, system.maps[edge.map].symbol, random);
  });
}

}  // namespace ifsfit
