#include "search/published/swarm_colors.hpp"

#include "model/parallel.hpp"
#include "picture/clustering.hpp"
#include "render/drawing.hpp"
#include "search/outline/footprint.hpp"

namespace ifsfit {
namespace {

/// A palette's distance from the wanted one, as a share of the greatest possible (Eq. 7).
double color_error(const Palette& palette, const Palette& wanted) {
  const auto channels = static_cast<int>(3 * wanted.size());
  return detail::palette_distance(channels_of(palette), channels_of(wanted), channels) /
         (255.0 * channels);
}

}  // namespace

SwarmColors::SwarmColors(SearchContext& context, const Scoring& scoring)
    : context_(context), scoring_(scoring), ga_(context.parameters.ga) {
  const Palette& colors = context.target.colors;
  std::vector<Bin> bins;
  for (const Color color : colors)
    bins.push_back(
        {{static_cast<double>(color.r), static_cast<double>(color.g), static_cast<double>(color.b)},
         0});
  const std::vector<Dot>& dots = scoring.level.dots;
  for (const Dot& dot : dots) bins[dot.label - 1].weight += 1 / static_cast<double>(dots.size());
  for (std::size_t groups = 1; groups <= colors.size(); ++groups) {
    const std::vector<Feature> centres = k_means(bins, find_peaks(bins, 1, 0, groups));
    Grouping& grouping = clusterings_.emplace_back(Grouping{{}, Palette(centres.size())});
    Vector heaviest(centres.size(), -1);
    for (std::size_t cluster = 0; cluster < colors.size(); ++cluster) {
      const std::size_t group =
          grouping.group_of.emplace_back(nearest_centre(bins[cluster].feature, centres));
      if (bins[cluster].weight <= heaviest[group]) continue;
      heaviest[group] = bins[cluster].weight;
      grouping.dominant[group] = colors[cluster];
    }
  }
}

// The colour of the cluster that each map's copy overlaps most, among as many clusters as maps.
Palette SwarmColors::pair_with_clusters(std::span<const std::uint32_t> hits) const {
  const std::size_t clusters = clusterings_.size();
  const std::size_t maps = hits.size() / clusters;
  const Grouping& grouping = clusterings_[std::min(maps, clusters) - 1];
  const std::size_t groups = grouping.dominant.size();
  Vector grouped(maps * groups);
  Vector sizes(groups);
  for (std::size_t map = 0; map < maps; ++map) {
    for (std::size_t cluster = 0; cluster < clusters; ++cluster) {
      grouped[map * groups + grouping.group_of[cluster]] += hits[map * clusters + cluster];
      sizes[grouping.group_of[cluster]] += hits[map * clusters + cluster];
    }
  }
  Palette wanted;
  wanted.reserve(maps);
  for (std::size_t map = 0; map < maps; ++map)
    wanted.push_back(
        grouping.dominant[paired_cluster(std::span(grouped).subspan(map * groups, groups), sizes)]);
  return wanted;
}

// A particle wears the GA's colours on the maps that it shares with the best.
Palette SwarmColors::worn_by(const Vector& position, Palette wanted) const {
  const auto partners = match_blocks(position, leader_.position, kCoefficients);
  for (std::size_t map = 0; map < wanted.size(); ++map) {
    if (const auto partner = partners[map]) wanted[map] = best_[*partner].color;
  }
  return wanted;
}

std::vector<ParticleErrors> SwarmColors::score(const std::vector<Vector>& positions) {
  std::vector<Code> codes(positions.size());
  std::ranges::transform(positions, codes.begin(), unflatten);
  const Scores scores = context_.score(scoring_.level, codes, scoring_.walk, ColorHits::kCount);
  positions_ = positions;
  counts_ = scores.counts;
  palettes_.resize(codes.size());
  std::vector<std::size_t> first_hit{0};
  for (const Code& code : codes)
    first_hit.push_back(first_hit.back() + code.size() * context_.target.colors.size());
  std::vector<ParticleErrors> errors(codes.size());
  parallel_for(codes.size(), [&](std::size_t particle) {
    const Palette& palette = palettes_[particle] = pair_with_clusters(
        std::span(scores.hits)
            .subspan(first_hit[particle], first_hit[particle + 1] - first_hit[particle]));
    errors[particle] = {scoring_.error(counts_[particle]),
                        color_error(worn_by(positions[particle], palette), palette)};
  });
  return errors;
}

bool SwarmColors::follow(const Trial& leader) {
  if (leader.value < leader_.value) {
    const auto particle = std::ranges::find(positions_, leader.position) - positions_.begin();
    ga_.rearrange(match_blocks(leader.position, leader_.position, kCoefficients), context_.random);
    leader_ = leader;
    best_ = unflatten(leader.position);
    best_counts_ = counts_.at(particle);
    wanted_ = palettes_.at(particle);
  } else if (is_settled_) {
    return false;
  }
  const auto errors = [&](std::span<const Color> palettes) {
    const ColorCall call{{palettes.begin(), palettes.end()}, wanted_};
    // The GA may run dozens of generations in one iteration, each far shorter than a trip to a
    // card.
    return (call.size().work < kTripWork ? host_backend() : context_).run(call);
  };
  const Palette& palette = ga_.evolve(errors, context_.random);
  for (std::size_t map = 0; map < best_.size(); ++map) best_[map].color = palette[map];
  is_settled_ = palette == wanted_;
  return true;
}

}  // namespace ifsfit
