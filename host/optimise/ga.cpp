#include "optimise/ga.hpp"

#include <array>
#include <utility>

#include "model/code.hpp"
#include "model/weighted_choice.hpp"

namespace ifsfit {
namespace {

constexpr std::array kChannels{&Color::r, &Color::g, &Color::b};

std::uint8_t& channel(Palette& palette, std::size_t index) {
  return palette[index / 3].*kChannels[index % 3];
}

Color new_gene(Random& random) {
  Color color;
  for (const auto member : kChannels) color.*member = static_cast<std::uint8_t>(random.bits());
  return color;
}

}  // namespace

PaletteGa::PaletteGa(const GaSettings& settings) : settings_(settings) {
  require(settings.population >= 2 && settings.mutation_strength >= 1,
          "the GA needs two palettes and a mutation strength");
  population_.resize(settings.population);
}

void PaletteGa::rearrange(const std::vector<std::optional<std::size_t>>& sources, Random& random) {
  for (Individual& individual : population_) {
    Palette palette;
    for (const auto& source : sources)
      palette.push_back(source ? individual.palette[*source] : new_gene(random));
    individual.palette = std::move(palette);
  }
}

std::vector<PaletteGa::Individual> PaletteGa::breed(Random& random) const {
  Vector slots;
  for (const Individual& individual : population_) slots.push_back(1.0 / (1 + individual.error));
  const WeightedChoice roulette(slots);
  const std::size_t channels = 3 * population_.front().palette.size();
  std::vector<Individual> children;
  while (children.size() < population_.size()) {
    Individual first = population_[roulette(random.bits())];
    Individual second = population_[roulette(random.bits())];
    if (random.chance(settings_.crossover)) {
      const auto [from, to] = std::minmax({random.below(channels + 1), random.below(channels + 1)});
      for (std::size_t at = from; at < to; ++at)
        std::swap(channel(first.palette, at), channel(second.palette, at));
    }
    children.insert(children.end(), {std::move(first), std::move(second)});
  }
  for (Individual& child : children) {
    if (!random.chance(settings_.mutation)) continue;
    const std::size_t at = random.below(channels);
    const int step = random.between(1, settings_.mutation_strength);
    const int changed = channel(child.palette, at) + (random.chance(0.5) ? step : -step);
    channel(child.palette, at) = static_cast<std::uint8_t>(std::clamp(changed, 0, 255));
  }
  return children;
}

const Palette& PaletteGa::evolve(const PaletteErrors& errors, Random& random) {
  const auto join_and_rank = [&](std::vector<Individual> newcomers) {
    Palette all;
    for (const Individual& one : newcomers)
      all.insert(all.end(), one.palette.begin(), one.palette.end());
    const std::vector<std::uint32_t> found = errors(all);
    for (std::size_t index = 0; index < newcomers.size(); ++index) {
      population_.push_back({std::move(newcomers[index].palette), found[index]});
    }
    std::ranges::stable_sort(population_, {}, &Individual::error);
    population_.resize(settings_.population);
  };
  join_and_rank(std::exchange(population_, {}));  // What is wanted may have changed.
  for (int stalled = 0; stalled < settings_.patience && population_.front().error > 0;) {
    const std::uint32_t before = population_.front().error;
    join_and_rank(breed(random));
    stalled = population_.front().error < before ? 0 : stalled + 1;
  }
  return population_.front().palette;
}

}  // namespace ifsfit
