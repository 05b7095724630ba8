#include "picture/colors.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <map>
#include <optional>
#include <unordered_map>

#include "ifsfit/detail/chaos_game.hpp"
#include "model/random.hpp"
#include "picture/clustering.hpp"
#include "picture/settings.hpp"

namespace ifsfit {
namespace {

using namespace ink_settings;

/// One way to read colours as labels, and how tight its clusters must be.
struct Reading {
  /// Anti-aliasing and shading mix a colour with the background, which keeps its direction.
  bool by_hue;
  double radius, least_cluster, tight_share;
};

constexpr std::array<Reading, 3> kReadings{
    {{false, kExactRadius, kLeastExactCluster, kExactShare},
     {true, kCleanHueRadius, kLeastHueCluster, kCleanHueShare},
     {true, kHueRadius, kLeastHueCluster, kHueShare}}};

/// Each distinct colour in a sample of the ink, with its count.
using Census = std::map<std::uint32_t, int>;

std::uint32_t opaque_key(Pixel pixel) {
  return std::bit_cast<std::uint32_t>(Pixel{pixel.r, pixel.g, pixel.b});
}

Census take_census(const Picture& picture, const Mask& mask) {
  const auto ink = static_cast<double>(std::ranges::count(mask.values, 1));
  Random random(0);  // A fixed stride could fall in step with the figure.
  Census census;
  for (std::size_t at = 0; at < mask.values.size(); ++at) {
    if (mask.values[at] != 0 && random.chance(kColorSamples / ink))
      ++census[opaque_key(picture.pixels[at])];
  }
  return census;
}

class Reader {
 public:
  Reader(const Reading& reading, Color background) : reading_(reading), background_(background) {}

  /// The weight says how surely the colour shows its feature: faint pixels have noisy hues.
  Bin read(std::uint32_t key) const {
    const auto pixel = std::bit_cast<Pixel>(key);
    const Feature offset{static_cast<double>(pixel.r - background_.r),
                         static_cast<double>(pixel.g - background_.g),
                         static_cast<double>(pixel.b - background_.b)};
    if (!reading_.by_hue) return {offset, 1};
    const double contrast = std::max(feature_distance(offset, {}), 1.0);
    const double scale = kHueLength / contrast;
    return {{offset[0] * scale, offset[1] * scale, offset[2] * scale}, contrast};
  }

  std::vector<Bin> histogram(const Census& census) const {
    std::map<std::array<long, 3>, Bin> cells;
    double total = 0;
    const double per_cell = 4 / reading_.radius;
    for (const auto& [key, count] : census) {
      const auto [feature, weight] = read(key);
      const std::array cell{std::lround(feature[0] * per_cell), std::lround(feature[1] * per_cell),
                            std::lround(feature[2] * per_cell)};
      cells.try_emplace(cell, Bin{feature, 0}).first->second.weight += weight * count;
      total += weight * count;
    }
    std::vector<Bin> bins;
    for (const auto& [cell, bin] : cells) bins.push_back({bin.feature, bin.weight / total});
    return bins;
  }

  /// Labels form tight peaks with gaps between them; a gradient fills the gaps.
  bool are_tight(const std::vector<Bin>& bins, const std::vector<Feature>& peaks) const {
    double tight = 0;
    for (const Bin& bin : bins) {
      const Feature& own = peaks[nearest_centre(bin.feature, peaks)];
      double core = reading_.radius;
      for (const Feature& other : peaks) {
        if (&other != &own) core = std::min(core, kCoreOfGap * feature_distance(own, other));
      }
      if (feature_distance(bin.feature, own) <= core) tight += bin.weight;
    }
    return tight >= reading_.tight_share;
  }

  ColorClusters classify(const Picture& picture, const Mask& mask, const Census& census,
                         const std::vector<Feature>& centres) const {
    ColorClusters clusters{std::vector<Color>(centres.size()), std::vector<double>(centres.size()),
                           mask};
    std::vector<double> peak(centres.size());
    double total = 0;
    for (const auto& [key, count] : census) total += count;
    for (const auto& [key, count] : census) {
      const auto [feature, weight] = read(key);
      const std::size_t cluster = nearest_centre(feature, centres);
      clusters.shares[cluster] += count / total;
      if (weight * weight * count <= peak[cluster]) continue;
      peak[cluster] = weight * weight * count;
      const auto pixel = std::bit_cast<Pixel>(key);
      clusters.dominant[cluster] = {pixel.r, pixel.g, pixel.b};
    }
    std::unordered_map<std::uint32_t, std::uint8_t> known;
    for (std::size_t at = 0; centres.size() > 1 && at < mask.values.size(); ++at) {
      if (mask.values[at] == 0) continue;
      const auto [entry, fresh] = known.try_emplace(opaque_key(picture.pixels[at]));
      if (fresh) entry->second = 1 + nearest_centre(read(entry->first).feature, centres);
      clusters.labels.values[at] = entry->second;
    }
    return clusters;
  }

 private:
  Reading reading_;
  Color background_;
};

/// Copies are patches of one colour, whereas shading by density changes from pixel to pixel.
bool is_coherent(const ColorClusters& clusters) {
  const std::vector<std::uint8_t>& labels = clusters.labels.values;
  double pairs = 0;
  double alike = 0;
  for (std::size_t at = 1; at < labels.size(); ++at) {
    if (labels[at] == 0 || labels[at - 1] == 0) continue;
    ++pairs;
    alike += labels[at] == labels[at - 1] ? 1 : 0;
  }
  double by_chance = 0;
  for (const double share : clusters.shares) by_chance += share * share;
  return alike >= pairs * (by_chance + kCoherence * (1 - by_chance));
}

}  // namespace

ColorClusters cluster_colors(const Picture& picture, const Ink& ink, Clustering method) {
  const Census census = take_census(picture, ink.mask);
  for (const Reading& reading : kReadings) {
    const Reader reader(reading, ink.background);
    const std::vector<Bin> bins = reader.histogram(census);
    const std::vector<Feature> peaks =
        find_peaks(bins, reading.radius, reading.least_cluster, detail::kMaxClusters);
    if (peaks.size() < 2 || !reader.are_tight(bins, peaks)) continue;
    const std::vector<Feature> centres =
        method == Clustering::kOtsu ? otsu_means(bins, peaks.size()) : cluster_means(bins, peaks);
    ColorClusters clusters = reader.classify(picture, ink.mask, census, centres);
    if (is_coherent(clusters)) return clusters;
  }
  return Reader(kReadings.back(), ink.background).classify(picture, ink.mask, census, {Feature{}});
}

}  // namespace ifsfit
