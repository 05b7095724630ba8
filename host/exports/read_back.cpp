#include "exports/read_back.hpp"

#include <fmt/format.h>

#include <opencv2/imgproc.hpp>

#include "model/extent.hpp"
#include "model/parallel.hpp"
#include "model/stretch.hpp"
#include "picture/backdrop.hpp"
#include "picture/comparison.hpp"
#include "render/turtle_picture.hpp"

namespace ifsfit {
namespace {

constexpr int kShapeSide = 400, kColorSide = 96;  ///< Of the drawings, in pixels.
constexpr std::int64_t kShapePoints = 400'000, kColorPoints = 300'000;
/// Of either drawing's ink may lie over a pixel from the other's.
constexpr double kMostStrayInk = 0.015;
/// The difference of two drawings, as a share of how far they stand out from the paper.
constexpr double kMostColorError = 0.14;
constexpr double kColorBlur = 1;      ///< In pixels; it hides the noise of two samples.
constexpr double kSolidShare = 0.85;  ///< Of a solid body's pixels are off its edge.
constexpr double kSameNumber = 1e-9;
constexpr Color kWhite{255, 255, 255};

Model at_side(Model model, int side) {
  View& view = model.view;
  const double scale = static_cast<double>(side) / std::max(view.width, view.height);
  view.width = std::max(1, static_cast<int>(scale * view.width));
  view.height = std::max(1, static_cast<int>(scale * view.height));
  return model;
}

Mask ink_in(const Picture& picture) {
  Mask mask{picture.width, picture.height, std::vector<std::uint8_t>(picture.pixels.size())};
  std::ranges::transform(picture.pixels, mask.values.begin(),
                         [](Pixel pixel) { return pixel.a > 0 ? 1 : 0; });
  return mask;
}

/// All that it can draw, however faintly.
Mask shape_of(Model model, int side = kShapeSide) {
  model.tone.reset();
  model.blend.reset();
  weigh_evenly(model.maps);
  return ink_in(render(at_side(model, side), {.points = kShapePoints, .transparent = true}));
}

bool differ(const Mask& one, const Mask& other) {
  const Unexplained rest = unexplained(one, other);
  return std::max(rest.missed, rest.stray) > kMostStrayInk;
}

/// A solid body, which shows nothing but its colours.
bool is_painting(const Model& model) {
  if (!model.blend || !model.tone) return false;
  const Mask shape = shape_of(model, kColorSide);
  cv::Mat1b inner;
  cv::erode(as_matrix(shape), inner, cv::Mat());
  return cv::countNonZero(inner) > kSolidShare * cv::countNonZero(as_matrix(shape));
}

Picture colors_of(const Model& model) {
  return render(at_side(model, kColorSide), {.points = kColorPoints, .supersample = 1});
}

bool differ(const Picture& one, const Picture& other, Color paper) {
  const auto softened = [&](const Picture& picture) {
    cv::Mat4f colors;
    as_matrix(picture).convertTo(colors, CV_32F);
    cv::resize(colors, colors, {kColorSide, kColorSide}, 0, 0, cv::INTER_AREA);
    cv::GaussianBlur(colors, colors, {}, kColorBlur);
    return cv::Mat4f(colors - cv::Scalar(paper.r, paper.g, paper.b, 255));
  };
  const cv::Mat4f first = softened(one);
  const cv::Mat4f second = softened(other);
  return cv::norm(first, second) > kMostColorError * std::max(cv::norm(first), cv::norm(second));
}

bool have_same_maps(const Model& one, const Model& other) {
  return std::ranges::equal(one.maps, other.maps,
                            [](const Map& first, const Map& second) {
                              return map_distance(first.transform, second.transform, {}) <
                                     kSameNumber;
                            }) &&
         std::tie(one.rule, one.trunk, one.placements) ==
             std::tie(other.rule, other.trunk, other.placements);
}

bool have_same_colors(const Model& one, const Model& other) {
  return std::ranges::equal(one.maps, other.maps, {}, &Map::color, &Map::color) &&
         std::tie(one.tone, one.blend) == std::tie(other.tone, other.blend);
}

Loss naming(const std::vector<std::pair<bool, const char*>>& parts, const char* otherwise,
            bool is_of_figure) {
  std::vector<const char*> lost;
  for (const auto& [is_lost, name] : parts) {
    if (is_lost) lost.push_back(name);
  }
  if (lost.empty()) lost.push_back(otherwise);
  return {fmt::format("this format cannot hold {}, so it draws {}", fmt::join(lost, " or "),
                      is_of_figure ? "another figure" : "the figure in other colours"),
          is_of_figure};
}

Loss loss_of_shape(const Model& model, const Model& back) {
  const bool lacks_trunk = model.trunk && !back.trunk;
  const bool is_joined = model.trunk && model.trunk->joining;
  return naming({{!model.rule.empty() && back.rule.empty(), "the rule"},
                 {model.placements.size() > back.placements.size(), "the placements"},
                 {lacks_trunk && model.is_tree(), "the trunk"},
                 {lacks_trunk && is_joined, "the joined line"},
                 {lacks_trunk && !model.is_tree() && !is_joined, "the start shape"}},
                "these maps", true);
}

Loss loss_of_colors(const Model& model, bool has_tone) {
  return naming({{model.tone && !has_tone, "the tone"},
                 {model.tone && has_tone && !model.tone->ramp.empty(), "the ramp"},
                 {model.blend.has_value(), "these blended colours"}},
                "the maps' colours", is_painting(model));
}

/// With a thin pen, in a square about the figure, as a turtle's drawing is.
Model framed(Model model) {
  model.view = resized(framing_view(model), kShapeSide, kShapeSide);
  model.background = kWhite;
  if (model.trunk) model.trunk->pen = 0;
  return model;
}

Loss loss_of_lines(const LSystem& system, const Model& model) {
  // Only an L-system's limit can be an attractor.
  if (lower(model).is_game()) {
    const Model limit = at_depth(model_of(system), kAllLevels);
    return differ(shape_of(framed(limit)), shape_of(framed(model))) ? loss_of_shape(model, model)
                                                                    : Loss{};
  }
  const Model own = framed(model);
  const RenderOptions bare{.transparent = true};
  Picture turtles;
  Picture ours;
  in_parallel(
      [&] { turtles = draw_lsystem(host_backend(), system, kShapeSide, kShapeSide, bare).picture; },
      [&] { ours = render(own, bare); });
  if (differ(ink_in(turtles), ink_in(ours)))
    return {"the L-system and the maps draw different lines", true};
  const auto color_where_both = [&](const Picture& picture) {
    Picture shown = picture;
    for (std::size_t at = 0; at < shown.pixels.size(); ++at) {
      const bool is_common = turtles.pixels[at].a > 0 && ours.pixels[at].a > 0;
      const Pixel pixel = shown.pixels[at];
      shown.pixels[at] = is_common ? Pixel{pixel.r, pixel.g, pixel.b} : Pixel{128, 128, 128};
    }
    return shown;
  };
  if (differ(color_where_both(turtles), color_where_both(ours), {128, 128, 128}))
    return {"the colours are lost: an L-system gives them to lines, and a model to maps"};
  return {};
}

/// In a format without colours, one colour is as good as another.
Model in_one_color(Model model, Color color) {
  for (Map& map : model.maps) map.color = color;
  return model;
}

}  // namespace

Loss loss_between(const LSystem& system, const Model& model) {
  try {
    const Loss loss = loss_of_lines(system, unstretched(model));
    return loss.what.empty() && stretch_in(model)
               ? Loss{"the stretch is lost: an L-system's steps are equal in all directions"}
               : loss;
  } catch (const InputError& error) {
    return {std::string("the L-system cannot be drawn: ") + error.what(), true};
  }
}

Loss loss_without_tone(const Model& model) {
  if (!model.tone) return {};
  return {"this format cannot hold the tone, so it draws no shades", is_painting(model)};
}

Loss loss_in(std::string_view text, ModelFormat format, const Model& model) {
  if (format == ModelFormat::kJson) return {};
  if (const auto system = format == ModelFormat::kLSystem ? parse_lsystem(text) : std::nullopt) {
    const Color first = model.maps.front().color;
    const bool is_one_color = model == in_one_color(model, first) && !model.blend &&
                              (!model.is_tree() || model.trunk.value_or(Trunk{}).color == first);
    Model black = in_one_color(model, {});
    if (black.trunk) black.trunk->color = {};
    const Loss loss = loss_between(*system, is_one_color ? black : model);
    return loss.what.empty() && model.tone ? loss_of_colors(model, false) : loss;
  }
  Model back = parse_model(text);
  back.view = model.view;
  back.background = model.background;
  if (!have_same_maps(model, back) && differ(shape_of(model), shape_of(back)))
    return loss_of_shape(model, back);
  if (format == ModelFormat::kFractint && !have_same_colors(model, back))
    back = in_one_color(back, model.maps.front().color);
  if (have_same_colors(model, back)) return {};
  return differ(colors_of(model), colors_of(back), model.background)
             ? loss_of_colors(model, back.tone.has_value())
             : Loss{};
}

}  // namespace ifsfit
