#include "search/published/swarm_colors.hpp"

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
    const std::vector<Feature> centres = cluster_means(bins, find_peaks(bins, 1, 0, groups));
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
void SwarmColors::pair_with_clusters(std::span<const std::uint32_t> hits, Palette& wanted) {
  const std::size_t clusters = clusterings_.size();
  const std::size_t maps = hits.size() / clusters;
  const Grouping& grouping = clusterings_[std::min(maps, clusters) - 1];
  const std::size_t groups = grouping.dominant.size();
  group_sizes_.assign(groups, 0);
  group_hits_.assign(maps * groups, 0);
  for (std::size_t map = 0; map < maps; ++map) {
    for (std::size_t cluster = 0; cluster < clusters; ++cluster) {
      group_hits_[map * groups + grouping.group_of[cluster]] += hits[map * clusters + cluster];
      group_sizes_[grouping.group_of[cluster]] += hits[map * clusters + cluster];
    }
  }
  wanted.resize(maps);
  for (std::size_t map = 0; map < maps; ++map)
    wanted[map] = grouping.dominant[paired_cluster(
        std::span(group_hits_).subspan(map * groups, groups), group_sizes_)];
}

// A particle wears the GA's colours on the maps that it shares with the best.
double SwarmColors::error_of_worn_colors(const Vector& position, const Palette& wanted) {
  worn_ = wanted;
  const Partners& partners = matcher_.match(position, leader_.position);
  for (std::size_t map = 0; map < wanted.size(); ++map) {
    if (const auto partner = partners[map]) worn_[map] = best_[*partner].color;
  }
  return color_error(worn_, wanted);
}

std::vector<ParticleErrors> SwarmColors::score(const std::vector<Vector>& positions) {
  positions_ = positions;
  codes_.resize(positions.size());
  palettes_.resize(positions.size());
  for (std::size_t particle = 0; particle < positions.size(); ++particle)
    unflatten(positions[particle], codes_[particle]);
  Scores scores = context_.score(scoring_.level, codes_, scoring_.walk, ColorHits::kCount);
  counts_ = std::move(scores.counts);
  std::span<const std::uint32_t> hits = scores.hits;
  std::vector<ParticleErrors> errors(positions.size());
  for (std::size_t particle = 0; particle < positions.size(); ++particle) {
    const std::size_t own_hits = codes_[particle].size() * clusterings_.size();
    pair_with_clusters(hits.first(own_hits), palettes_[particle]);
    hits = hits.subspan(own_hits);
    errors[particle] = {scoring_.error(counts_[particle]),
                        error_of_worn_colors(positions[particle], palettes_[particle])};
  }
  return errors;
}

bool SwarmColors::follow(const Trial& leader) {
  if (leader.value < leader_.value) {
    const auto particle = std::ranges::find(positions_, leader.position) - positions_.begin();
    ga_.rearrange(matcher_.match(leader.position, leader_.position), context_.random);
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
