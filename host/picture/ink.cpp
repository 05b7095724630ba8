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

/// Steps into coloured panels, for as long as there is a figure within them.
Layer innermost_layer(const Picture& picture, Layer layer, const InkOptions& options) {
  for (int depth = 0; depth < ink_settings::kMaxFrameNesting && !layer.is_photograph; ++depth) {
    auto panel = layer.background.a == 0
                     ? find_opaque_panel(contrast_in(picture, layer.region, layer.background))
                     : std::nullopt;
    if (!panel) panel = find_panel(layer.ink);
    if (!panel) panel = find_pale_panel(layer.ink, layer.tinted);
    if (!panel) break;
    Layer inner = split_region(picture, *panel + layer.region.tl(), options);
    if (cv::countNonZero(inner.ink) == 0) break;
    layer = inner;
  }
  return layer;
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

Ink finish(const Picture& picture, const Layer& layer, const InkOptions& options,
           const cv::Mat1b& before = {}) {
  if (layer.is_photograph) {
    throw InputError(
        "this looks like a photograph, with no figure on a plain background; "
        "`ifsfit pifs` encodes photographs, and --mask or --threshold marks a figure");
  }
  if (cv::countNonZero(layer.ink) == 0) {
    throw InputError(options.mask ? "the mask is blank"
                                  : "the picture is blank: nothing stands out from its background");
  }
  return ink_of(picture, layer, before);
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
  const cv::Mat1b before = layer.ink.clone();
  cv::Rect panel({}, layer.ink.size());
  if (!layer.is_photograph && cv::countNonZero(layer.ink) > 0) {
    for (int depth = 0; depth < ink_settings::kMaxFrameNesting; ++depth) {
      const std::optional<cv::Rect> enclosed = erase_frame(layer.ink);
      if (!enclosed) break;
      panel &= *enclosed;
    }
    erase_clutter(layer.ink);
  }
  Ink ink = finish(picture, layer, options, before);
  // A plot's frame cuts a figure as the picture's edge does.
  ink.region = {layer.region.x + panel.x, layer.region.y + panel.y, panel.width, panel.height};
  return ink;
}

bool is_photograph(const Picture& picture, const InkOptions& options) {
  return innermost_layer(picture, first_layer(picture, options), options).is_photograph;
}

Ink whole_picture_ink(const Picture& picture, const InkOptions& options) {
  Layer layer = first_layer(picture, options);
  if (layer.background.a == 0) layer = innermost_layer(picture, layer, options);
  const cv::Vec4b mean = cv::mean(as_matrix(picture)(layer.region));
  layer.background = {mean[0], mean[1], mean[2]};
  layer.ink = 255;
  Ink ink = ink_of(picture, layer, {});
  ink.is_photograph = true;
  return ink;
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

CutSides sides_met(const Ink& ink) { return sides_met(as_matrix(ink.mask)(rect_of(ink.region))); }

CutSides sides_met(const cv::Mat1b& inside) {
  const auto is_met = [](const cv::Mat1b& edge) {
    return cv::countNonZero(edge) >= ink_settings::kLeastCutPixels;
  };
  return {is_met(inside.col(0)), is_met(inside.row(0)), is_met(inside.col(inside.cols - 1)),
          is_met(inside.row(inside.rows - 1))};
}

}  // namespace ifsfit
