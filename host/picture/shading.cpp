#include "picture/shading.hpp"

#include <bit>
#include <numeric>
#include <opencv2/imgproc.hpp>
#include <set>
#include <unordered_map>

#include "model/random.hpp"
#include "picture/backdrop.hpp"
#include "picture/ramp.hpp"
#include "picture/settings.hpp"

namespace ifsfit {
namespace {

using namespace ink_settings;

constexpr float kDeepSteps = 257;

/// The pixel as it shows on the background, with all the bits that the file had.
cv::Vec3f shown_color(const Picture& picture, std::size_t at, const cv::Vec3f& background) {
  const Pixel pixel = picture.pixels[at];
  cv::Vec4f value(pixel.r, pixel.g, pixel.b, pixel.a);
  if (at < picture.deep.size()) {
    const auto [r, g, b, a] = picture.deep[at];
    const cv::Vec4f deep = cv::Vec4f(r, g, b, a) / kDeepSteps;
    if (cv::norm(deep - value, cv::NORM_INF) < 1) value = deep;
  }
  return background + value[3] / 255 * (cv::Vec3f(value[0], value[1], value[2]) - background);
}

/// All but the clutter, and what lies far from the figure.
cv::Mat1b zone_without_clutter(const Ink& ink) {
  const cv::Mat1b kept = as_matrix(ink.mask);
  cv::Mat1b near;
  const int reach = 2 * (std::max(kept.rows, kept.cols) / kSpeckBlocks) + 1;
  cv::dilate(kept, near, cv::Mat1b::ones(reach, reach));
  cv::Mat1b clutter;
  cv::dilate(as_matrix(ink.erased), clutter, cv::Mat());
  return near & (clutter <= kept);
}

/// Ramps rise in brightness, where a single channel may rise and fall.
cv::Mat1b brightness_contrast(const Picture& picture, Color background) {
  const auto luma = [](const auto& color) { return 77 * color.r + 150 * color.g + 29 * color.b; };
  cv::Mat1b contrast(picture.height, picture.width);
  std::ranges::transform(picture.pixels, contrast.data, [&](Pixel pixel) {
    return std::abs(luma(pixel) - luma(background)) * pixel.a / (256 * 255);
  });
  return contrast;
}

/// Anti-aliasing shades a flat figure's edges, so only what lies within them counts.
bool is_flat(const cv::Mat1b& contrast, const cv::Mat1b& ink) {
  cv::Mat1b inner;
  cv::erode(ink, inner, cv::getStructuringElement(cv::MORPH_CROSS, {3, 3}));
  if (cv::countNonZero(inner) < kDustShare * cv::countNonZero(ink)) inner = ink;
  std::vector<int> below(257);
  for (int y = 0; y < inner.rows; ++y) {
    for (int x = 0; x < inner.cols; ++x) below[contrast(y, x) + 1] += inner(y, x);
  }
  const auto shades = std::ranges::count_if(below, [](int count) { return count > 0; });
  const auto strongest = below.rend() - std::find_if(below.rbegin(), below.rend(),
                                                     [](int count) { return count > 0; });
  std::partial_sum(below.begin(), below.end(), below.begin());
  const int band = 1 + static_cast<int>(kFlatBand * static_cast<double>(strongest));
  int fullest = 0;
  for (int level = band; level <= 256; ++level)
    fullest = std::max(fullest, below[level] - below[level - band]);
  return shades < kLeastShades || fullest >= kFlatShare * below.back();
}

cv::Mat1b alpha_of(const Picture& picture) {
  cv::Mat1b alpha(picture.height, picture.width);
  std::ranges::transform(picture.pixels, alpha.data, &Pixel::a);
  return alpha;
}

/// Whatever the colours are, a transparent picture may hold its density in its alpha.
bool has_shaded_alpha(const Picture& picture, const cv::Mat1b& ink) {
  return !is_flat(alpha_of(picture), ink);
}

cv::Mat1f alpha_levels(const Picture& picture, cv::Rect region) {
  cv::Mat1f levels = cv::Mat1f::zeros(picture.height, picture.width);
  alpha_of(picture)(region).convertTo(levels(region), CV_32F, 1.0 / 255);
  return levels;
}

/// Some of the figure's colours, and the one that stands out most.
std::vector<cv::Vec3f> sample_colors(const Picture& picture, const Ink& ink,
                                     const cv::Mat1b& contrast) {
  const cv::Vec3f background = rgb_of(ink.background);
  const double chance = kRampSamples / static_cast<double>(cv::countNonZero(as_matrix(ink.mask)));
  Random random(0);
  std::vector<cv::Vec3f> colors{background};
  std::array<bool, 256> seen{};
  for (std::size_t at = 0; at < picture.pixels.size(); ++at) {
    if (ink.mask.values[at] == 0 && (contrast.data[at] == 0 || contrast.data[at] > kThreshold))
      continue;
    const cv::Vec3f color = shown_color(picture, at, background);
    const cv::Vec3f best = colors.front() - background;
    if ((color - background).dot(color - background) > best.dot(best)) colors.front() = color;
    if (!std::exchange(seen[contrast.data[at]], true) ||
        (ink.mask.values[at] != 0 && random.chance(chance)))
      colors.push_back(color);
  }
  return colors;
}

cv::Mat1f levels_on(const std::vector<Color>& ramp, const Picture& picture, cv::Rect region) {
  cv::Mat1b zone = cv::Mat1b::zeros(picture.height, picture.width);
  zone(region) = 1;
  cv::Mat1f levels = cv::Mat1f::zeros(zone.size());
  const cv::Vec3f background = rgb_of(ramp.front());
  std::unordered_map<std::uint32_t, float> known;
  const Pixel blank{ramp.front().r, ramp.front().g, ramp.front().b};
  for (std::size_t at = 0; at < picture.pixels.size(); ++at) {
    if (zone.data[at] == 0 || (picture.deep.empty() && picture.pixels[at] == blank)) continue;
    const auto [entry, fresh] = known.try_emplace(std::bit_cast<std::uint32_t>(picture.pixels[at]));
    if (fresh || !picture.deep.empty())
      entry->second = place_on_ramp(ramp, shown_color(picture, at, background)).level;
    levels(static_cast<int>(at)) = entry->second;
  }
  return levels;
}

/// A histogram's counts are whole numbers, so its faintest shades are those of 1, 2, 3... points,
/// and trace the foot of the tone curve. Resampling or JPEG leaves no such steps.
std::optional<Curve> curve_from_counts(const cv::Mat1f& levels) {
  std::set<float> faintest;
  for (const float level : levels) {
    if (level <= 0 || (faintest.size() == kCountsRead && level >= *faintest.rbegin())) continue;
    faintest.insert(level);
    if (faintest.size() > kCountsRead) faintest.erase(std::prev(faintest.end()));
  }
  // Rounding to 8 bits makes even steps too, at a 255th or less.
  if (faintest.size() < kLeastShades || *faintest.begin() < 1.6F / 255) return std::nullopt;
  const auto scatter = [&](const Curve& curve) {
    cv::Mat1d ratios;
    for (const float level : faintest)
      ratios.push_back(std::log(curve.density_of(level) / (ratios.rows + 1)));
    cv::Scalar mean;
    cv::Scalar deviation;
    cv::meanStdDev(ratios, mean, deviation);
    // What rounding a level by a quarter of a step does to the first count.
    return deviation[0] - std::log(curve.density_of(*faintest.begin() + 0.25 / 255) /
                                   curve.density_of(*faintest.begin())) /
                              2;
  };
  if (scatter({}) < kCountScatter) return Curve{};
  std::vector<Curve> curves;
  for (int step = 15; step < 90; ++step) curves.push_back({ToneCurve::kPower, step / 100.0});
  for (int step = 10; step < 140; ++step)
    curves.push_back({ToneCurve::kLog, std::round(std::exp(step / 10.0))});
  const Curve best = std::ranges::min(curves, {}, scatter);
  return scatter(best) < kCountScatter ? std::optional(best) : std::nullopt;
}

/// A Gaussian takes more from each higher derivative, whatever lies under it.
double blur_of(const cv::Mat1f& levels) {
  double second = 0;
  double third = 0;
  for (const cv::Mat1f& lines : {levels, cv::Mat1f(levels.t())}) {
    for (int y = 0; y < lines.rows; ++y) {
      const float* line = lines[y];
      for (int x = 0; x + 3 < lines.cols; ++x) {
        const float bend = line[x] - 2 * line[x + 1] + line[x + 2];
        const float change = line[x + 1] - 2 * line[x + 2] + line[x + 3] - bend;
        second += bend * bend;
        third += change * change;
      }
    }
  }
  // For an edge, whose spectrum falls as the square of the frequency, the ratio is 3 / (2 blur^2);
  // for noise it is 5 / (2 blur^2). Differences see less than derivatives by about half a pixel.
  const double blur =
      third > 0 ? std::sqrt(std::max(kBlurSpectrum * second / third - 0.4, 0.0)) : 0;
  return blur >= kLeastBlur ? blur : 0;
}

}  // namespace

std::optional<Shading> read_shading(const Picture& picture, const Ink& ink,
                                    const ToneOptions& options) {
  if (options.shaded == false) return std::nullopt;
  const bool is_wanted =
      options.shaded == true || options.curve || options.blur || !options.ramp.empty();
  const Color paper = ink.background;
  const cv::Mat1b contrast = brightness_contrast(picture, paper);
  if (!is_wanted && is_flat(contrast, as_matrix(ink.mask))) return std::nullopt;

  Shading shading{.ramp = options.ramp, .region = rect_of(ink.region), .is_asked_for = is_wanted};
  bool by_alpha = false;
  if (shading.ramp.empty()) {
    const std::vector<cv::Vec3f> colors = sample_colors(picture, ink, contrast);
    const auto found = find_ramp(colors, rgb_of(paper));
    by_alpha = !found && has_shaded_alpha(picture, as_matrix(ink.mask));
    if (!found && !is_wanted && !by_alpha) return std::nullopt;
    const cv::Vec3b strongest = colors.front();
    shading.ramp =
        found.value_or(std::vector{paper, Color{strongest[0], strongest[1], strongest[2]}});
  }
  shading.levels = by_alpha ? alpha_levels(picture, shading.region)
                            : levels_on(shading.ramp, picture, shading.region);
  shading.is_blur_given = options.blur.has_value();
  shading.is_curve_given = options.curve.has_value();
  shading.blur = options.blur ? *options.blur : blur_of(shading.levels);
  // Lettering and axes are sharp and strong. What else was erased is the figure's own thin dust.
  const cv::Mat1b erased = as_matrix(ink.erased);
  if (shading.blur == 0 &&
      cv::countNonZero(erased) > kDustShare * cv::countNonZero(as_matrix(ink.mask)) &&
      (!curve_from_counts(shading.levels) || cv::mean(shading.levels, erased)[0] > kClutterLevel))
    shading.levels.setTo(0, zone_without_clutter(ink) == 0);
  const int drawn = cv::countNonZero(shading.levels);
  if (drawn == 0) return std::nullopt;

  shading.curve = options.curve ? Curve{*options.curve,
                                        options.parameter.value_or(usual_parameter(*options.curve))}
                                : curve_from_counts(shading.levels);
  shading.is_clipped = options.clipped.value_or(
      shading.blur == 0 && cv::countNonZero(shading.levels >= 0.999) > kClippedShare * drawn);
  // Shades far too faint for the ink still hold a part of the measure.
  shading.cut = sides_met(shading.levels(shading.region) > kLeastCutLevel);
  return shading;
}

Shading flat_shading(const Ink& ink) {
  Shading shading{.curve = Curve{},
                  .is_blur_given = true,
                  .is_curve_given = true,
                  .cut = ink.cut,
                  .region = rect_of(ink.region)};
  as_matrix(ink.mask).convertTo(shading.levels, CV_32F);
  return shading;
}

}  // namespace ifsfit
