#include "picture/grounds.hpp"

#include <opencv2/imgproc.hpp>
#include <span>

#include "picture/settings.hpp"

namespace ifsfit {
namespace {

using namespace ink_settings;

cv::Matx<float, 1, 6> quadratic_terms(float x, float y) { return {1, x, y, x * x, x * y, y * y}; }

/// Of the pixels on the inner edge of `ink`, the share across which `values` change by `step`.
double sharp_share(const cv::Mat1b& ink, const cv::Mat1b& values, double step) {
  cv::Mat1b inner;
  cv::erode(ink, inner, cv::Mat());
  const cv::Mat1b edge = ink > inner;
  cv::Mat1b change;
  cv::morphologyEx(values, change, cv::MORPH_GRADIENT, cv::Mat());
  return cv::countNonZero(edge & (change >= step)) / std::max<double>(1, cv::countNonZero(edge));
}

}  // namespace

std::optional<Layer> split_from_shade(const Picture& picture, cv::Rect region) {
  const auto color_at = [&](int x, int y) {
    const Pixel pixel = picture.at(region.x + x, region.y + y);
    return cv::Matx13f(pixel.r, pixel.g, pixel.b);
  };
  const auto terms_at = [&](int x, int y) {
    return quadratic_terms(static_cast<float>(x) / static_cast<float>(region.width) - 0.5F,
                           static_cast<float>(y) / static_cast<float>(region.height) - 0.5F);
  };
  cv::Matx<float, 6, 3> surface;
  int near = 0;
  for (int round = 0; round < kShadeRounds; ++round) {
    auto normal = cv::Matx<float, 6, 6>::eye() * 0.01F;
    cv::Matx<float, 6, 3> right;
    near = 0;
    for (int sample = 0; sample < kShadeSamples * kShadeSamples; ++sample) {
      const int x = sample % kShadeSamples * (region.width - 1) / (kShadeSamples - 1);
      const int y = sample / kShadeSamples * (region.height - 1) / (kShadeSamples - 1);
      const double error =
          cv::norm(color_at(x, y) - terms_at(x, y) * surface, cv::NORM_INF) / kFlatTolerance;
      const bool on_rim = x == 0 || y == 0 || x == region.width - 1 || y == region.height - 1;
      const auto weight = static_cast<float>(round == 0 ? static_cast<double>(on_rim)
                                                        : 1 / std::pow(1 + error * error, 2));
      near += error <= 1 ? 1 : 0;
      normal += weight * terms_at(x, y).t() * terms_at(x, y);
      right += weight * terms_at(x, y).t() * color_at(x, y);
    }
    surface = normal.solve(right, cv::DECOMP_CHOLESKY);
  }
  if (near < kShadedBackgroundShare * kShadeSamples * kShadeSamples) return std::nullopt;

  cv::Mat1b contrast(region.size());
  for (int y = 0; y < region.height; ++y) {
    for (int x = 0; x < region.width; ++x)
      contrast(y, x) = cv::saturate_cast<std::uint8_t>(
          cv::norm(color_at(x, y) - terms_at(x, y) * surface, cv::NORM_INF));
  }
  // Otsu's threshold also drops the glow about a figure that was photographed.
  cv::Mat1b unused;
  const double threshold =
      std::max<double>(cv::threshold(contrast, unused, 0, 255, cv::THRESH_OTSU), kThreshold);
  const cv::Vec3b middle = cv::Vec3f(surface(0, 0), surface(0, 1), surface(0, 2));
  return Layer{
      region, {middle[0], middle[1], middle[2]}, contrast > threshold, contrast > threshold};
}

std::optional<Layer> split_from_texture(const Picture& picture, cv::Rect region) {
  std::vector<cv::Mat1b> planes;
  cv::split(as_matrix(picture)(region), planes);
  std::optional<Layer> best;
  double sharpest = kSharpEdgeShare;
  for (const cv::Mat1b& plane : std::span(planes).first(3)) {
    for (const cv::Mat1b& values : {plane, cv::Mat1b(~plane)}) {
      // The ink's level is that of the strongest pixels, and the ground's the median.
      std::vector<std::uint8_t> sample;
      for (std::size_t at = 0; at < values.total(); at += (values.total() / kColorSamples) | 1)
        sample.push_back(values(static_cast<int>(at)));
      std::ranges::sort(sample);
      const int ink_level =
          sample.end()[-1 - std::lround(kLeastInkShare * static_cast<double>(sample.size()))];
      const int gap = ink_level - sample[sample.size() / 2];
      if (gap < kThreshold) continue;
      const cv::Mat1b ink = values > ink_level - kInkBand * gap;
      const double sharpness = sharp_share(ink, values, kThreshold);
      if (sharpness <= sharpest) continue;
      sharpest = sharpness;
      const cv::Vec4b ground = static_cast<cv::Vec4d>(cv::mean(as_matrix(picture)(region), ~ink));
      best = {region, {ground[0], ground[1], ground[2]}, ink, ink};
    }
  }
  return best;
}

bool has_sharp_edges(const Picture& picture, const Layer& layer) {
  return sharp_share(layer.ink, contrast_in(picture, layer.region, layer.background), kThreshold) >
         kSharpEdgeShare;
}

}  // namespace ifsfit
