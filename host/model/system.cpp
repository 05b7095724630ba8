#include "model/system.hpp"

#include <numeric>

namespace ifsfit {
namespace {

constexpr int kSettlingRounds = 400;
constexpr double kLeastPlayedShare = 1e-9;

using Chances = std::vector<double>;

Chances with_sum_of_one(Chances values) {
  const double sum = std::accumulate(values.begin(), values.end(), 0.0);
  for (double& value : values) value = sum > 0 ? value / sum : 0;
  return values;
}

/// The shares of the points whose last map is each map, in the long run.
Chances settled(Chances shares, const std::vector<Chances>& after) {
  // Half of the points stay where they are, or a rule that goes round in a cycle would never
  // settle.
  for (int round = 0; round < kSettlingRounds; ++round) {
    const Chances earlier = shares;
    for (std::size_t last = 0; last < shares.size(); ++last) {
      for (std::size_t map = 0; map < shares.size(); ++map)
        shares[map] += earlier[last] * after[last][map];
    }
    shares = with_sum_of_one(std::move(shares));
  }
  return shares;
}

/// Gives each map a symbol of its own, for the points that it may follow.
void add_rule(System& system, const Rule& rule, const Chances& probabilities) {
  std::vector<Chances> after;
  for (Chances row : rule) {
    std::ranges::transform(row, probabilities, row.begin(), std::multiplies());
    after.push_back(with_sum_of_one(std::move(row)));
  }
  const Chances shares = settled(probabilities, after);
  for (int map = 0; map < std::ssize(rule); ++map) {
    Chances before = shares;
    for (int last = 0; last < std::ssize(rule); ++last) before[last] *= after[last][map];
    before = with_sum_of_one(std::move(before));
    system.symbols[System::kWhole][map].chance = std::ranges::max(before) > 0 ? shares[map] : 0;
    system.maps[map].symbol = static_cast<int>(system.symbols.size());
    std::vector<System::Edge>& edges = system.symbols.emplace_back();
    for (int last = 0; last < std::ssize(rule); ++last) {
      if (rule[last][map] > 0) edges.push_back({last, before[last]});
    }
  }
}

void add_trunk(System& system, const Trunk& trunk) {
  const auto [red, green, blue] = trunk.color;
  system.shape = {
      .parts = trunk.parts,
      .pen = trunk.pen,
      .pen_shrinks = trunk.pen_shrinks,
      .tint = system.palette.empty() ? Tint{1.0 * red, 1.0 * green, 1.0 * blue} : Tint{},
      .is_on_every_level = !trunk.is_start_shape};
  system.depth = trunk.depth;
  if (!trunk.joining) return;
  system.shape.is_joined = true;
  system.shape.is_closed = trunk.joining->is_closed;
  for (std::size_t map = 0; map < trunk.joining->backwards.size(); ++map)
    system.maps[map].is_backwards = trunk.joining->backwards[map];
}

}  // namespace

System lower(const Model& model) {
  System system{.symbols = {{}, {}}};
  Chances probabilities;
  for (const Map& map : model.maps) probabilities.push_back(map.probability);
  probabilities = with_sum_of_one(std::move(probabilities));
  const std::vector<TintMap> tints = tint_maps(model);
  for (int map = 0; map < std::ssize(model.maps); ++map) {
    system.maps.push_back({.transform = model.maps[map].transform,
                           .tint = tints[map],
                           .opacity = model.blend ? model.blend->pull_of(map).opacity : 1});
    system.symbols[System::kWhole].push_back({map, probabilities[map]});
  }
  if (model.blend) system.palette = palette_steps(model.blend->palette);
  if (!model.rule.empty()) add_rule(system, model.rule, probabilities);
  if (model.trunk) add_trunk(system, *model.trunk);
  // Only points have a density, so a stage with a tone stands for its attractor.
  if (model.tone && !system.shape.is_on_every_level) system.depth = kAllLevels;

  const std::vector<Affine> placements = placements_of(model);
  for (const Affine& placement : placements) {
    system.symbols[System::kRoot].push_back(
        {static_cast<int>(system.maps.size()), 1 / static_cast<double>(placements.size())});
    system.maps.push_back({placement});
  }
  // A shape is copied by every map, however unlikely, but a point is not.
  for (std::vector<System::Edge>& edges : system.symbols)
    std::erase_if(edges, [&](System::Edge edge) { return edge.chance == 0 && !model.trunk; });
  return system;
}

System lower(const Code& code) { return lower(Model{.maps = code}); }

std::vector<double> shares_of(const System& system) {
  Chances shares(system.own_maps());
  for (const auto [map, chance] : system.symbols[System::kWhole]) shares[map] = chance;
  return shares;
}

Code code_of(const System& system) {
  Code code;
  for (const double share : shares_of(system))
    code.push_back({system.maps[code.size()].transform, share});
  return code;
}

// Bayes's rule turns the edges round, which lead from a map to the one before it.
std::vector<std::vector<double>> chances_after(const System& system) {
  const Chances shares = shares_of(system);
  if (!system.has_memory()) return {shares};
  std::vector<Chances> after(shares.size(), Chances(shares.size()));
  for (std::size_t map = 0; map < shares.size(); ++map) {
    for (const auto [last, chance] : system.symbols[system.maps[map].symbol])
      after[last][map] = shares[map] * chance;
  }
  for (Chances& row : after) row = std::ranges::max(row) > 0 ? with_sum_of_one(row) : shares;
  return after;
}

bool is_playable(const System& system) {
  return !system.has_memory() || std::ranges::min(shares_of(system)) > kLeastPlayedShare;
}

}  // namespace ifsfit
