#include "search/coupled_swarm.hpp"

#include "search/alignment.hpp"
#include "search/footprint.hpp"

namespace ifsfit {
namespace {

using namespace settings;

/// A palette's distance from the wanted one, as a share of the greatest possible (Eq. 7).
double color_error(const Palette& palette, const Palette& wanted) {
  const auto channels = static_cast<int>(3 * wanted.size());
  return detail::palette_distance(channels_of(palette), channels_of(wanted), channels) /
         (255.0 * channels);
}

std::vector<Vector> flatten_all(const std::vector<Code>& codes) {
  std::vector<Vector> positions(codes.size());
  std::ranges::transform(codes, positions.begin(), flatten);
  return positions;
}

class CoupledSwarm {
 public:
  CoupledSwarm(Workshop& workshop, const Arena& arena, const std::vector<Code>& starts,
               const MapSource& new_maps)
      : workshop_(workshop),
        parameters_(workshop.parameters),
        arena_(arena),
        new_maps_(new_maps),
        space_(workshop.target),
        swarm_(flatten_all(starts), kCoefficients, parameters_.pso),
        ga_(parameters_.ga, arena.as_published ? Palette() : workshop.target.colors),
        best_(starts.front()) {}

  Code run() {
    score_generation();
    for (int iteration = 0, idle = 0; iteration < parameters_.iterations &&
                                      (parameters_.patience == 0 || idle < parameters_.patience);
         ++iteration) {
      if (!arena_.as_published && workshop_.journal.is_past(kSwarmTimeShare)) break;
      workshop_.journal.count_iteration();
      const double before = swarm_.best().value;
      swarm_.move(workshop_.random);
      change_map_counts();
      score_generation();
      idle = swarm_.best().value < before * (1 - kSwarmGain) ? 0 : idle + 1;
    }
    return best_;
  }

 private:
  void change_map_counts() {
    std::vector<std::size_t> changed;
    std::vector<Code> codes;
    for (std::size_t particle = 0; particle < swarm_.positions().size(); ++particle) {
      if (!workshop_.random.chance(parameters_.move_rate)) continue;
      Code code = unflatten(swarm_.personal_best(particle).position);
      change_map_count(code, parameters_.maps, workshop_.target.frame, new_maps_, workshop_.random);
      weigh_by_area(code);
      if (!arena_.as_published && !is_usable(code)) continue;
      changed.push_back(particle);
      codes.push_back(std::move(code));
    }
    if (!arena_.as_published) align(workshop_, workshop_.target.coarse(), codes, kAlignSteps);
    for (std::size_t slot = 0; slot < changed.size(); ++slot)
      swarm_.place(changed[slot], flatten(codes[slot]));
  }

  /// The colour of the cluster that each map's copy overlaps most, and the error of the points
  /// that land on other clusters.
  std::pair<Palette, double> pair_with_clusters(std::span<const std::uint32_t> hits) const {
    const Palette& colors = workshop_.target.colors;
    const Vector all(hits.begin(), hits.end());
    Vector sizes(colors.size());
    for (std::size_t at = 0; at < all.size(); ++at) sizes[at % colors.size()] += all[at];
    Palette wanted;
    double spill = 0;
    for (std::size_t first = 0; first < all.size(); first += colors.size()) {
      wanted.push_back(colors[paired_cluster(std::span(all).subspan(first, colors.size()), sizes)]);
      for (std::size_t cluster = 0; cluster < colors.size(); ++cluster)
        spill += all[first + cluster] * color_error({wanted.back()}, {colors[cluster]});
    }
    return {wanted, spill / std::max(1.0, std::accumulate(sizes.begin(), sizes.end(), 0.0))};
  }

  /// A particle wears the GA's colours on the maps that it shares with the best.
  Palette worn_by(const Vector& position, Palette wanted) const {
    const auto partners = match_blocks(position, colored_position_, kCoefficients);
    for (std::size_t map = 0; map < wanted.size(); ++map) {
      if (const auto partner = partners[map]) wanted[map] = best_[*partner].color;
    }
    return wanted;
  }

  void score_generation() {
    std::vector<Code> codes;
    for (std::size_t particle = 0; particle < swarm_.positions().size(); ++particle) {
      Vector position = swarm_.positions()[particle];
      if (arena_.as_published) space_.confine(position);
      if (!arena_.as_published && !is_usable(unflatten(position)))
        position = swarm_.personal_best(particle).position;
      codes.push_back(unflatten(position));
      swarm_.place(particle, std::move(position));
    }
    const Scores scores = workshop_.score(arena_.level, codes, arena_.walk, ColorHits::kCount);
    std::span<const std::uint32_t> hits = scores.hits;
    Vector values;
    std::vector<Palette> wanted;
    for (std::size_t particle = 0; particle < codes.size(); ++particle) {
      const std::size_t own_hits = codes[particle].size() * workshop_.target.colors.size();
      const auto [palette, spill] = pair_with_clusters(hits.first(own_hits));
      hits = hits.subspan(own_hits);
      wanted.push_back(palette);
      // Eq. 7 alone is content with one map of the right colour, so our own search adds the spill.
      const double color = color_error(worn_by(swarm_.positions()[particle], palette), palette) +
                           (arena_.as_published ? 0 : spill);
      const double shape = arena_.shape_error(scores.counts[particle], parameters_.fitness);
      const double price =
          arena_.as_published ? 1
                              : std::exp(kCostPerMap * static_cast<double>(codes[particle].size()));
      values.push_back(price * (parameters_.alpha * shape + (1 - parameters_.alpha) * color));
    }
    const auto leader = swarm_.tell(values);
    if (leader) {
      ga_.rearrange(match_blocks(swarm_.best().position, colored_position_, kCoefficients),
                    workshop_.random);
      colored_position_ = swarm_.best().position;
      best_ = codes[*leader];
      best_counts_ = scores.counts[*leader];
      wanted_ = wanted[*leader];
    }
    if (leader || !colors_settled_) evolve_colors();
  }

  void evolve_colors() {
    const Palette& palette = ga_.evolve(
        [&](std::span<const Color> palettes) { return workshop_.color_errors(palettes, wanted_); },
        workshop_.random);
    for (std::size_t map = 0; map < best_.size(); ++map) best_[map].color = palette[map];
    colors_settled_ = palette == wanted_;
    if (arena_.as_published) workshop_.publish(best_, best_counts_, arena_.level);
  }

  Workshop& workshop_;
  const Parameters& parameters_;
  const Arena& arena_;
  const MapSource& new_maps_;
  MapSpace space_;
  Swarm swarm_;
  PaletteGa ga_;
  Code best_;
  Counts best_counts_;
  Vector colored_position_;  ///< The geometry that the GA's genes belong to.
  Palette wanted_;
  bool colors_settled_ = false;
};

}  // namespace

Code run_coupled_swarm(Workshop& workshop, const Arena& arena, const std::vector<Code>& starts,
                       const MapSource& new_maps) {
  return CoupledSwarm(workshop, arena, starts, new_maps).run();
}

}  // namespace ifsfit
