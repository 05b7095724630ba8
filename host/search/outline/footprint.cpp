#include "search/outline/footprint.hpp"

#include <bit>

#include <unordered_set>
#include "backend/batches.hpp"
#include "cpu/cloning.hpp"
#include "model/walk.hpp"
#include "search/core/settings.hpp"

namespace ifsfit {
namespace {

IFSFIT_CLONED_FOR("popcnt")
int count_shared(const std::uint64_t* first, const std::uint64_t* second) {
  int count = 0;
  for (std::size_t word = 0; word < ProbeSet::kWords; ++word)
    count += std::popcount(first[word] & second[word]);
  return count;
}

}  // namespace

ProbeSet ProbeSet::first(std::size_t count) {
  ProbeSet set;
  for (std::size_t probe = 0; probe < count; ++probe) set.insert(probe);
  return set;
}

ProbeSet ProbeSet::from_words(std::span<const std::uint32_t> halves) {
  ProbeSet set;
  for (std::size_t at = 0; at < halves.size(); ++at)
    set.words[at / 2] |= std::uint64_t{halves[at]} << (at % 2 * detail::kWordBits);
  return set;
}

int ProbeSet::shared_with(const ProbeSet& other) const {
  return count_shared(words.data(), other.words.data());
}

ProbeSet ProbeSet::without(const ProbeSet& other) const {
  ProbeSet rest = *this;
  rest.remove(other);
  return rest;
}

int paired_cluster(std::span<const double> hits, std::span<const double> sizes) {
  const auto overlap = [&](int cluster) {
    return hits[cluster] * hits[cluster] / std::max(sizes[cluster], 1.0);
  };
  int best = 0;
  for (int cluster = 1; cluster < std::ssize(hits); ++cluster) {
    if (overlap(cluster) > overlap(best)) best = cluster;
  }
  return best;
}

Coverage::Coverage(SearchContext& context)
    : context_(context),
      target_(context.target),
      all_(ProbeSet::first(target_.probes.size())),
      clusters_(target_.clusters()) {
  for (std::size_t probe = 0; probe < target_.probes.size(); ++probe)
    clusters_[target_.probes[probe].label - 1].insert(probe);
  make_field({});
}

void Coverage::make_field(std::span<const Point> unseen) {
  ProbeField field{target_.fine().canvas};
  for (const Dot& probe : target_.probes) field.probes.push_back(probe.cell);
  first_points_ = {0};
  for (const Level& level : target_.levels) {
    for (const Dot& dot : level.dots) field.points.push_back(field_point(dot.place));
    std::unordered_set<std::int64_t> cells;
    for (const Point point : unseen) {
      const Point cell = level.to_cells * point;
      if (cells.insert(std::llround(cell.y) * INT32_MAX + std::llround(cell.x)).second)
        field.points.push_back(field_point(point));
    }
    first_points_.push_back(static_cast<std::uint32_t>(field.points.size()));
  }
  field_ = std::make_shared<ProbeField>(std::move(field));
}

void Coverage::imagine_beyond_cut(const Code& code) {
  const Box known = target_.known.value_or(Box{});
  Code even = code;
  weigh_evenly(even);
  Random random(0);
  std::vector<Point> unseen;
  for (const Point point : Walker(lower(even)).points(settings::kImaginedPoints, random)) {
    if (point.x < known.low.x || point.y < known.low.y || point.x > known.high.x ||
        point.y > known.high.y)
      unseen.push_back(point);
  }
  make_field(unseen);
}

Footprint Coverage::read_footprint(const Affine& map, std::uint32_t strays,
                                   std::span<const std::uint32_t> words) const {
  Footprint footprint{.map = map,
                      .covered = ProbeSet::from_words(words),
                      .outside = strays * target_.probes_per_cell};
  std::vector<double> hits;
  std::vector<double> sizes;
  for (const ProbeSet& cluster : clusters_) {
    hits.push_back(footprint.covered.shared_with(cluster));
    sizes.push_back(cluster.size());
  }
  footprint.cluster = paired_cluster(hits, sizes);
  footprint.covered_in_color = footprint.covered.within(clusters_[footprint.cluster]);
  return footprint;
}

// Drawn forwards, since a flat map has no inverse through which a probe could be looked up.
std::vector<Footprint> Coverage::footprints(std::span<const Affine> maps) const {
  const Level& fine = target_.fine();
  std::vector<detail::CopyRequest> copies;
  for (const Affine& map : maps) {
    const double cells_needed =
        singular_values(map).larger * fine.cells_per_unit / settings::kFootprintSpacing;
    std::size_t level = 0;
    while (level + 1 < target_.levels.size() && target_.levels[level].cells_per_unit < cells_needed)
      ++level;
    copies.push_back({field_map(fine.to_cells * map), first_points_[level],
                      first_points_[level + 1] - first_points_[level]});
  }
  const Scores scores = context_.run(CopiesCall{field_, std::move(copies)});
  const std::size_t each = words_for(field_->probes);
  std::vector<Footprint> found;
  for (const Affine& map : maps)
    found.push_back(read_footprint(map, scores.counts[found.size()].stray,
                                   std::span(scores.probed).subspan(found.size() * each, each)));
  return found;
}

ProbeSet Coverage::missed_by(const Code& code) const {
  return ProbeSet::from_words(
      context_.missed_cells(target_.fine(), {&code, 1}, field_->probes).front());
}

std::vector<Footprint> Coverage::footprints(const Code& code) const {
  return footprints(transforms_of(code));
}

ProbeSet Coverage::uncovered(std::span<const Footprint> chosen, Coloring coloring) const {
  ProbeSet rest = all_;
  for (const Footprint& footprint : chosen) rest.remove(footprint.probes(coloring));
  return rest;
}

std::vector<Point> Coverage::places(const ProbeSet& probes) const {
  std::vector<Point> points;
  for (std::size_t probe = 0; probe < target_.probes.size(); ++probe) {
    if (probes.contains(probe)) points.push_back(target_.probes[probe].place);
  }
  return points;
}

}  // namespace ifsfit
