#include "search/core/footprint.hpp"

#include <tbb/parallel_for.h>

#include <bit>

#include "backend/batches.hpp"
#include "cpu/cloning.hpp"
#include "search/core/settings.hpp"

namespace ifsfit {
namespace {

constexpr std::size_t kBurst = 256;

IFSFIT_CLONED_FOR("popcnt")
int count_shared(const std::uint64_t* first, const std::uint64_t* second) {
  int count = 0;
  for (std::size_t word = 0; word < ProbeSet::kWords; ++word)
    count += std::popcount(first[word] & second[word]);
  return count;
}

/// Draws the images of the points, and returns how many cells of them are not near ink.
IFSFIT_CLONED_FOR("avx2")
int draw_images(const Canvas& canvas, const detail::FieldMap map, std::span<const float> xs,
                std::span<const float> ys, std::vector<std::uint32_t>& drawing) {
  const Grid grid = canvas.grid;
  // Truncation then rounds, and unlike lround it vectorises.
  const float e = map.e + 0.5F;
  const float f = map.f + 0.5F;
  std::array<int, kBurst> cells{};
  for (std::size_t first = 0; first < xs.size(); first += kBurst) {
    const std::size_t count = std::min(kBurst, xs.size() - first);
    for (std::size_t at = 0; at < count; ++at) {
      const float x = xs[first + at];
      const float y = ys[first + at];
      const int column = static_cast<int>(map.a * x + map.b * y + e);
      const int row = static_cast<int>(map.c * x + map.d * y + f);
      cells[at] = std::min(std::max(row, 0), grid.height - 1) * grid.stride +
                  std::min(std::max(column, 0), grid.width - 1);
    }
    for (std::size_t at = 0; at < count; ++at) set_bit(drawing, cells[at]);
  }
  int outside = 0;
  for (std::size_t word = 0; word < drawing.size(); ++word)
    outside += std::popcount(drawing[word] & ~canvas.near_ink[word]);
  return outside;
}

bool is_drawn_near(const std::vector<std::uint32_t>& drawing, int cell, int stride) {
  std::uint64_t any = 0;
  for (const int left : {cell - stride - 1, cell - 1, cell + stride - 1}) {
    const std::size_t word = left / detail::kWordBits;
    const std::uint64_t next = word + 1 < drawing.size() ? drawing[word + 1] : 0;
    any |= (next << detail::kWordBits | drawing[word]) >> (left % detail::kWordBits);
  }
  return (any & 0b111) != 0;
}

}  // namespace

ProbeSet ProbeSet::first(std::size_t count) {
  ProbeSet set;
  for (std::size_t probe = 0; probe < count; ++probe) set.insert(probe);
  return set;
}

int ProbeSet::shared_with(const ProbeSet& other) const {
  return count_shared(words.data(), other.words.data());
}

ProbeSet ProbeSet::without(const ProbeSet& other) const {
  ProbeSet rest;
  for (std::size_t word = 0; word < kWords; ++word)
    rest.words[word] = words[word] & ~other.words[word];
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

Coverage::Coverage(const Target& target)
    : target_(target), all_(ProbeSet::first(target.probes.size())), clusters_(target.clusters()) {
  for (std::size_t probe = 0; probe < target.probes.size(); ++probe)
    clusters_[target.probes[probe].label - 1].insert(probe);
  for (const Level& level : target.levels) {
    auto& [xs, ys] = sources_.emplace_back();
    for (const Dot& dot : level.dots) {
      xs.push_back(static_cast<float>(dot.place.x));
      ys.push_back(static_cast<float>(dot.place.y));
    }
  }
}

// Drawn forwards, since a flat map has no inverse through which a probe could be looked up.
Footprint Coverage::footprint(const Affine& map) const {
  const Level& fine = target_.fine();
  const double cells_needed =
      singular_values(map).larger * fine.cells_per_unit / settings::kFootprintSpacing;
  std::size_t level = 0;
  while (level + 1 < sources_.size() && target_.levels[level].cells_per_unit < cells_needed)
    ++level;
  std::vector<std::uint32_t> drawing(fine.canvas->grid.words());
  const int outside = draw_images(*fine.canvas, field_map(fine.to_cells * map), sources_[level][0],
                                  sources_[level][1], drawing);

  Footprint footprint{.map = map, .outside = outside * target_.probes_per_cell};
  const Box rows = image_of(target_.window, fine.to_cells * map);
  const int stride = fine.canvas->grid.stride;
  const auto first = std::ranges::lower_bound(target_.probes, (rows.low.y - 2) * stride, {},
                                              [](const Dot& dot) -> double { return dot.cell; });
  for (auto probe = first;
       probe != target_.probes.end() && probe->cell < (rows.high.y + 3) * stride; ++probe) {
    if (is_drawn_near(drawing, probe->cell, stride))
      footprint.covered.insert(probe - target_.probes.begin());
  }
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

std::vector<Footprint> Coverage::footprints(std::span<const Affine> maps) const {
  std::vector<Footprint> found(maps.size());
  tbb::parallel_for(std::size_t{0}, maps.size(),
                    [&](std::size_t index) { found[index] = footprint(maps[index]); });
  return found;
}

std::vector<Footprint> Coverage::footprints(const Code& code) const {
  return footprints(transforms_of(code));
}

ProbeSet Coverage::uncovered(std::span<const Footprint> chosen, Coloring coloring) const {
  ProbeSet rest = all_;
  for (const Footprint& footprint : chosen) rest = rest.without(footprint.probes(coloring));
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
