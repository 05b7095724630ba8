#include "picture/ink.hpp"

#include <fmt/core.h>

#include <opencv2/imgproc.hpp>

#include "imageio/decoders.hpp"
#include "picture/backdrop.hpp"
#include "picture/clutter.hpp"
#include "picture/frames.hpp"
#include "picture/settings.hpp"

namespace ifsfit {
namespace {

constexpr int kMiddleGrey = 128;
/// Ink lighter than this would not show on white.
constexpr int kLightInk = 200;

int brightness(Pixel pixel) { return (pixel.r + pixel.g + pixel.b) / 3 * pixel.a / 255; }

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

/// Steps into coloured panels, for as long as there is a figure within them.
Layer innermost_layer(const Picture& picture, Layer layer, const InkOptions& options) {
  for (int depth = 0; depth < ink_settings::kMaxFrameNesting && !layer.is_photograph; ++depth) {
    auto panel = find_panel(layer.ink);
    if (!panel) panel = find_pale_panel(layer.ink, layer.tinted);
    if (!panel) break;
    Layer inner = split_region(picture, *panel + layer.region.tl(), options);
    if (cv::countNonZero(inner.ink) == 0) break;
    layer = inner;
  }
  return layer;
}

Color visible_background(const Picture& picture, const Layer& layer, const Mask& mask) {
  if (layer.background.a != 0) return {layer.background.r, layer.background.g, layer.background.b};
  std::int64_t excess = 0;
  for (std::size_t at = 0; at < mask.values.size(); ++at) {
    if (mask.values[at] != 0) excess += brightness(picture.pixels[at]) - kLightInk;
  }
  return excess > 0 ? Color{0, 0, 0} : Color{255, 255, 255};
}

Layer first_layer(const Picture& picture, const InkOptions& options) {
  const cv::Rect region = checked_region(picture, options);
  Layer layer = split_region(picture, region, options);
  if (!options.mask) return layer;
  layer.is_photograph = false;
  for (int y = 0; y < region.height; ++y) {
    for (int x = 0; x < region.width; ++x) {
      layer.ink(y, x) =
          brightness(options.mask->at(region.x + x, region.y + y)) >= kMiddleGrey ? 255 : 0;
    }
  }
  return layer;
}

Ink finish(const Picture& picture, const Layer& layer, const InkOptions& options) {
  if (layer.is_photograph) {
    throw InputError(
        "this looks like a photograph, with no figure on a plain background; "
        "`ifsfit pifs` encodes photographs, and --mask or --threshold marks a figure");
  }
  if (cv::countNonZero(layer.ink) == 0) {
    throw InputError(options.mask ? "the mask is blank"
                                  : "the picture is blank: nothing stands out from its background");
  }
  Mask mask{picture.width, picture.height, std::vector<std::uint8_t>(picture.pixels.size())};
  as_matrix(mask)(layer.region).setTo(1, layer.ink);
  const Color background = visible_background(picture, layer, mask);
  return {std::move(mask), background};
}

}  // namespace

Mask find_shape(const Picture& picture, InkOptions options) {
  const Layer layer = first_layer(picture, options);
  if (layer.is_photograph || options.threshold) return finish(picture, layer, options).mask;
  options.threshold = layer.strongest / 2;
  return finish(picture, first_layer(picture, options), options).mask;
}

Ink find_ink(const Picture& picture, const InkOptions& options) {
  Layer layer = first_layer(picture, options);
  if (options.mask) return finish(picture, layer, options);
  if (!options.background) layer = innermost_layer(picture, layer, options);
  if (!layer.is_photograph && cv::countNonZero(layer.ink) > 0) {
    for (int depth = 0; depth < ink_settings::kMaxFrameNesting && erase_frame(layer.ink);) ++depth;
    erase_clutter(layer.ink);
  }
  return finish(picture, layer, options);
}

Picture mask_picture(const Mask& mask) {
  Picture picture = blank_picture(mask.width, mask.height);
  for (std::size_t at = 0; at < mask.values.size(); ++at) {
    if (mask.values[at] != 0) picture.pixels[at] = {255, 255, 255};
  }
  return picture;
}

Rectangle bounds_of(const Mask& mask) {
  const cv::Rect box = cv::boundingRect(as_matrix(mask));
  return {box.x, box.y, box.width, box.height};
}

}  // namespace ifsfit
