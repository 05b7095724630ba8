#include "picture/backdrop.hpp"

#include <fmt/core.h>
#include <algorithm>
#include <array>
#include <bit>
#include <map>
#include <opencv2/imgproc.hpp>

#include "imageio/decoders.hpp"
#include "picture/settings.hpp"

namespace ifsfit {
namespace {

using namespace ink_settings;

constexpr Pixel kTransparent{0, 0, 0, 0};
/// Ink lighter than this would not show on white.
constexpr int kLightInk = 200;

int contrast_of(Pixel pixel, Pixel background) {
  if (background.a == 0) return pixel.a;
  const int difference =
      std::max({std::abs(pixel.r - background.r), std::abs(pixel.g - background.g),
                std::abs(pixel.b - background.b)});
  return std::max(difference, 255 - pixel.a);
}

/// Ripples that JPEG leaves around strong edges are far weaker than those edges, and apart from
/// them.
void remove_ringing(const cv::Mat1b& contrast, cv::Mat1b& ink) {
  cv::Mat1b strongest;
  cv::Mat1b adjacent;
  cv::dilate(contrast, strongest, cv::Mat1b::ones(2 * kRingingReach + 1, 2 * kRingingReach + 1));
  cv::dilate(contrast, adjacent, cv::Mat());
  ink.setTo(0, adjacent < strongest * kRingingShare);
}

/// A figure that fills the whole rim, such as a tightly cropped carpet, leaves only its holes as
/// "ink". They give it away by being far more open than the supposed background.
std::optional<Pixel> true_background(const Picture& picture, const Layer& layer) {
  const cv::Rect box = cv::boundingRect(layer.ink);
  const double thin = kThinBackground * std::max(layer.region.width, layer.region.height);
  if (layer.region.width - box.width > 2 * thin || layer.region.height - box.height > 2 * thin)
    return {};
  const int open = largest_square(layer.ink, false);
  if (open > thin || largest_square(layer.ink, true) < kInversionRatio * open) return {};
  std::vector<Pixel> holes;
  const int step = 1 + static_cast<int>(std::sqrt(layer.region.area() / kColorSamples));
  for (int y = 0; y < layer.region.height; y += step) {
    for (int x = 0; x < layer.region.width; x += step) {
      if (layer.ink(y, x) != 0) holes.push_back(picture.at(layer.region.x + x, layer.region.y + y));
    }
  }
  return holes.empty() ? std::nullopt : std::optional(commonest(holes));
}

Color visible_background(const Picture& picture, const Layer& layer, const Mask& mask) {
  if (layer.background.a != 0) return {layer.background.r, layer.background.g, layer.background.b};
  std::int64_t excess = 0;
  for (std::size_t at = 0; at < mask.values.size(); ++at) {
    if (mask.values[at] != 0) excess += brightness(picture.pixels[at]) - kLightInk;
  }
  return excess > 0 ? Color{0, 0, 0} : Color{255, 255, 255};
}

}  // namespace

std::vector<Pixel> rim_of(const Picture& picture, cv::Rect region) {
  std::vector<Pixel> rim;
  for (int x = region.x; x < region.br().x; ++x) {
    rim.insert(rim.end(), {picture.at(x, region.y), picture.at(x, region.br().y - 1)});
  }
  for (int y = region.y; y < region.br().y; ++y) {
    rim.insert(rim.end(), {picture.at(region.x, y), picture.at(region.br().x - 1, y)});
  }
  return rim;
}

Layer split_region(const Picture& picture, cv::Rect region, const InkOptions& options) {
  if (const auto given = options.background) {
    Layer layer = split_against(picture, region, {given->r, given->g, given->b}, options.threshold);
    layer.is_photograph = false;
    return layer;
  }
  const std::vector<Pixel> rim = rim_of(picture, region);
  const Pixel background = commonest(rim);
  Layer layer = split_against(picture, region, background, options.threshold);
  const auto flat_rim = std::ranges::count_if(
      rim, [&](Pixel pixel) { return contrast_of(pixel, background) <= kFlatTolerance; });
  layer.is_photograph &=
      static_cast<double>(flat_rim) < kPhotoRimShare * static_cast<double>(rim.size());
  if (const auto other = true_background(picture, layer))
    layer = split_against(picture, region, *other, options.threshold);
  layer.is_photograph &= !options.threshold;
  return layer;
}

int largest_square(const cv::Mat1b& ink, bool of_ink) {
  std::vector<int> sides(ink.cols + 1);
  int largest = 0;
  for (int y = 0; y < ink.rows; ++y) {
    int diagonal = 0;
    for (int x = 0; x < ink.cols; ++x) {
      const int above = sides[x + 1];
      sides[x + 1] = (ink(y, x) != 0) == of_ink ? 1 + std::min({diagonal, above, sides[x]}) : 0;
      largest = std::max(largest, sides[x + 1]);
      diagonal = above;
    }
  }
  return largest;
}

Pixel commonest(const std::vector<Pixel>& pixels) {
  constexpr std::uint32_t kCoarse = 0xF0F0F0F0;
  std::map<std::uint32_t, int> coarse;
  std::map<std::uint32_t, int> exact;
  for (const Pixel pixel : pixels) {
    const auto packed =
        std::bit_cast<std::uint32_t>(pixel.a < kFlatTolerance ? kTransparent : pixel);
    ++coarse[packed & kCoarse];
    ++exact[packed];
  }
  const auto rank = [&](const auto& entry) {
    return std::pair(coarse[entry.first & kCoarse], entry.second);
  };
  return std::bit_cast<Pixel>(std::ranges::max_element(exact, {}, rank)->first);
}

cv::Mat1b contrast_in(const Picture& picture, cv::Rect region, Pixel background) {
  // On an opaque background, colours count as far as they are opaque.
  const bool opaque = background.a == 255;
  cv::Mat1b contrast(region.size());
  for (int y = 0; y < region.height; ++y) {
    const Pixel* row = &picture.at(region.x, region.y + y);
    std::uint8_t* out = contrast[y];
    for (int x = 0; x < region.width; ++x) {
      const Pixel pixel = row[x];
      const int solid =
          contrast_of({pixel.r, pixel.g, pixel.b, opaque ? background.a : pixel.a}, background);
      out[x] = pixel == background
                   ? 0
                   : static_cast<std::uint8_t>(opaque ? solid * pixel.a / 255 : solid);
    }
  }
  return contrast;
}

Layer split_against(const Picture& picture, cv::Rect region, Pixel background,
                    std::optional<int> threshold) {
  const cv::Mat1b contrast = contrast_in(picture, region, background);
  double strongest = 0;
  cv::minMaxLoc(contrast, nullptr, &strongest);
  const int usual =
      std::clamp(static_cast<int>(strongest * kFaintThresholdShare), kLeastContrast, kThreshold);
  Layer layer{region, background, contrast > threshold.value_or(usual), contrast > kLeastContrast,
              static_cast<int>(strongest)};
  const int ink = cv::countNonZero(layer.ink);
  const int faint = cv::countNonZero(layer.tinted) - ink;
  if (!threshold && faint > kNoisyShare * ink) remove_ringing(contrast, layer.ink);
  layer.is_photograph =
      cv::countNonZero(contrast <= kFlatTolerance) < kPhotoFlatShare * region.area();
  return layer;
}

cv::Rect checked_region(const Picture& picture, const InkOptions& options) {
  check_picture_size(picture.width, picture.height);
  if (picture.pixels.size() != static_cast<std::size_t>(picture.width) * picture.height) {
    throw InputError("the picture does not have width x height pixels");
  }
  if (options.mask &&
      (options.mask->width != picture.width || options.mask->height != picture.height)) {
    throw InputError(fmt::format("the mask is {}x{}, but the picture is {}x{}", options.mask->width,
                                 options.mask->height, picture.width, picture.height));
  }
  const Rectangle crop = options.crop.value_or(Rectangle{0, 0, picture.width, picture.height});
  if (crop.x < 0 || crop.y < 0 || crop.width < 1 || crop.height < 1 ||
      crop.width > picture.width - crop.x || crop.height > picture.height - crop.y) {
    throw InputError(fmt::format("the crop {},{},{},{} does not lie within the {}x{} picture",
                                 crop.x, crop.y, crop.width, crop.height, picture.width,
                                 picture.height));
  }
  return {crop.x, crop.y, crop.width, crop.height};
}

Ink ink_of(const Picture& picture, const Layer& layer, const cv::Mat1b& before) {
  const Mask blank{picture.width, picture.height, std::vector<std::uint8_t>(picture.pixels.size())};
  const cv::Rect& region = layer.region;
  Ink ink{blank, {}, {region.x, region.y, region.width, region.height}, blank, {}};
  as_matrix(ink.mask)(region).setTo(1, layer.ink);
  if (!before.empty()) as_matrix(ink.erased)(region).setTo(1, before > layer.ink);
  ink.is_on_transparency = layer.background.a == 0;
  ink.background = visible_background(picture, layer, ink.mask);
  return ink;
}

cv::Mat1b contrast_to_paper(const Picture& picture, const Ink& ink, cv::Rect box) {
  const Color paper = ink.background;
  return contrast_in(picture, box,
                     ink.is_on_transparency ? kTransparent : Pixel{paper.r, paper.g, paper.b});
}

}  // namespace ifsfit
