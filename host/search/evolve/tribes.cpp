#include "search/evolve/tribes.hpp"

#include "search/core/encoding.hpp"
#include "search/evolve/settings.hpp"

namespace ifsfit {
namespace {

using namespace settings;

/// A particle's move: on along its last one, and towards its tribe's best and the best of all.
Code flown(const Individual& own, const Code& tribe_best, const Code& best, const PsoSettings& pso,
           Random& random) {
  Code code = own.code;
  const Vector position = flatten(code);
  const auto pull = [&](const Code& towards, double strength) {
    const auto partners = match_blocks(position, flatten(towards), kCoefficients);
    for (std::size_t map = 0; map < code.size(); ++map) {
      if (const auto partner = partners[map])
        code[map].transform =
            shifted(code[map].transform, strength * random.uniform(),
                    shifted(towards[*partner].transform, -1, own.code[map].transform));
    }
  };
  pull(own.parent, -pso.first_inertia);
  pull(tribe_best, pso.cognitive / 2);
  pull(best, pso.social / 2);
  return code;
}

Individual child_of(SearchContext& context, const Landscape& landscape, const Evolution& evolution,
                    const Tribe& tribe, const Code& best) {
  Random& random = context.random;
  const auto select = [&]() -> const Individual& {
    return tribe[static_cast<std::size_t>(std::pow(random.uniform(), kSelectionPressure) *
                                          static_cast<double>(tribe.size()))];
  };
  const Individual& parent = select();
  Individual child{parent.code, parent.extra, parent.code};
  const MapRange range = context.parameters.maps;
  const double kind = random.uniform();
  if (evolution.changes_map_count && range.least < range.most && random.chance(kCountShare)) {
    const auto maps = std::ssize(child.code);
    if (maps > range.least &&
        (maps >= std::min(range.most, detail::kMaxKernelMaps - 1) || random.chance(0.5))) {
      shrink(child.code, landscape.ink, random);
    } else {
      grow(child.code, landscape.ink, parent.lacking, random);
    }
  } else if (kind < kCrossShare && tribe.size() > 1) {
    child.code = crossed(parent.code, random.pick(tribe).code, landscape.ink, random);
  } else if (kind > 1 - kFlightShare && tribe.size() > 1) {
    child.code =
        flown(random.pick(tribe), tribe.front().code, best, context.parameters.pso, random);
  } else {
    mutate(child.code, landscape.ink, parent.lacking, random);
  }
  return child;
}

/// Keeps the fittest that differ.
void select_survivors(Tribe& tribe, std::size_t most) {
  std::ranges::stable_sort(tribe, {}, &Individual::fitness);
  Tribe kept;
  for (Individual& member : tribe) {
    if (kept.size() < most &&
        (kept.empty() || member.fitness > kept.back().fitness + kDistinctFitness))
      kept.push_back(std::move(member));
  }
  tribe = std::move(kept);
}

}  // namespace

void descend_all(SearchContext& context, const Landscape& landscape,
                 std::span<Individual> population) {
  std::vector<Code> codes;
  for (const Individual& member : population) {
    codes.push_back(member.code);
    if (landscape.plan.has_extra) codes.back().push_back(member.extra);
  }
  const std::vector<detail::Descended> results =
      context.descend(landscape.field, codes, landscape.plan);
  for (std::size_t index = 0; index < codes.size(); ++index) {
    Individual& member = population[index];
    if (landscape.plan.has_extra) member.extra = codes[index].back();
    codes[index].resize(member.code.size());
    member.code = std::move(codes[index]);
    member.cost = results[index].cost;
    member.fitness = std::log(member.cost + std::numeric_limits<float>::min()) +
                     landscape.price_per_map * static_cast<double>(member.code.size());
    member.lacking = results[index].lacking;
  }
}

Archipelago::Archipelago(SearchContext& context, Landscape landscape, Evolution evolution,
                         std::vector<Tribe> tribes)
    : context_(context),
      landscape_(std::move(landscape)),
      evolution_(evolution),
      tribes_(tribes.size()),
      idle_(tribes.size()),
      to_beat_(tribes.size(), kInfeasible) {
  for (std::size_t home = 0; home < tribes.size(); ++home) {
    std::ranges::move(tribes[home], std::back_inserter(generation_));
    homes_.resize(generation_.size(), home);
  }
}

void Archipelago::advance() {
  context_.log.count_iteration();
  descend_all(context_, landscape_, generation_);
  for (std::size_t index = 0; index < generation_.size(); ++index)
    tribes_[homes_[index]].push_back(std::move(generation_[index]));
  generation_.clear();
  homes_.clear();
  for (Tribe& tribe : tribes_)
    select_survivors(tribe, std::max(1, context_.parameters.population / 2));
  if (context_.parameters.use_swarm && age_++ < context_.parameters.iterations) breed();
}

void Archipelago::breed() {
  const Tribe& fittest = *std::ranges::min_element(
      tribes_, {}, [](const Tribe& tribe) { return tribe.front().fitness; });
  for (std::size_t home = 0; home < tribes_.size(); ++home) {
    const double fitness = tribes_[home].front().fitness;
    idle_[home] = fitness < to_beat_[home] ? 0 : idle_[home] + 1;
    if (idle_[home] == 0) to_beat_[home] = fitness - kNotableGain;
    if (evolution_.patience > 0 && idle_[home] >= evolution_.patience) continue;
    for (int child = 0; child < evolution_.children; ++child)
      generation_.push_back(
          child_of(context_, landscape_, evolution_, tribes_[home], fittest.front().code));
    homes_.resize(generation_.size(), home);
  }
}

}  // namespace ifsfit
