#include "support/scenes.hpp"

#include <opencv2/imgproc.hpp>

#include "ifsfit/render.hpp"
#include "ifsfit/shading.hpp"
#include "imageio/decoders.hpp"

namespace ifsfit::test {
namespace {

constexpr std::int64_t kScenePoints = 2'000'000;
constexpr int kFractionBits = 4;

}  // namespace

Model blended_model(int maps, int size, bool along_palette, Random& random) {
  Model model = random_model(maps, size, random);
  model.background = {0, 0, 0};
  Blend blend;
  if (along_palette) blend.palette = {{40, 90, 255}, {60, 230, 120}, {255, 230, 40}, {255, 50, 90}};
  const double speed = random.uniform(0.35, 0.65);
  for (Map& map : model.maps) {
    blend.pulls.push_back({speed, static_cast<double>(blend.pulls.size()) / (maps - 1)});
    map.color = {static_cast<std::uint8_t>(255 - map.color.r),
                 static_cast<std::uint8_t>(255 - map.color.g),
                 static_cast<std::uint8_t>(255 - map.color.b)};
  }
  model.blend = blend;
  return model;
}

double blurred_difference(const Picture& first, const Picture& second) {
  const auto blurred = [](const Picture& picture) {
    cv::Mat4f shades(picture.height, picture.width);
    std::ranges::transform(picture.pixels, shades.begin(),
                           [](Pixel pixel) { return cv::Vec4f(pixel.r, pixel.g, pixel.b, 0); });
    cv::GaussianBlur(shades, shades, {}, 1.5);
    return shades;
  };
  cv::Mat1b figure(first.height, first.width);
  std::transform(first.pixels.begin(), first.pixels.end(), second.pixels.begin(), figure.begin(),
                 [&](Pixel a, Pixel b) { return a != first.pixels[0] || b != second.pixels[0]; });
  return cv::norm(blurred(first), blurred(second), cv::NORM_L1, figure) /
         (3.0 * cv::countNonZero(figure));
}

Scene shaded_scene(Model model, ToneCurve curve, const std::string& ramp) {
  model.tone = usual_tone(curve);
  model.tone->ramp = named_ramps().at(ramp);
  return {render(model, {kScenePoints, 1}), model};
}

Scene blurred_scene(Model model, double pixels) {
  model.tone = {ToneCurve::kLinear, 1, 0, pixels / plane_to_pixels(model.view).a,
                named_ramps().at("grey")};
  return {render(model, {kScenePoints, 1}), model};
}

Scene stage_scene(const Model& model, int rounds, bool filled) {
  const Code code = conjugate(model.maps, plane_to_pixels(model.view));
  std::vector<cv::Point2f> sample;
  for (const Point point : attractor_sample(code)) sample.emplace_back(point.x, point.y);
  std::vector<cv::Point2f> hull;
  cv::convexHull(sample, hull);
  std::vector<Affine> leaves(1);
  for (int round = 0; round < rounds; ++round) {
    for (const Affine& leaf : std::exchange(leaves, {})) {
      for (const Map& map : code) leaves.push_back(leaf * map.transform);
    }
  }
  Picture picture = blank_picture(model.view.width, model.view.height, {255, 255, 255});
  cv::Mat4b page(picture.height, picture.width,
                 reinterpret_cast<cv::Vec4b*>(picture.pixels.data()));
  for (const Affine& leaf : leaves) {
    std::vector<cv::Point> corners;
    for (const cv::Point2f corner : hull) {
      const Point at = (1 << kFractionBits) * (leaf * Point{corner.x, corner.y} - Point{0.5, 0.5});
      corners.emplace_back(cvRound(at.x), cvRound(at.y));
    }
    if (filled) cv::fillConvexPoly(page, corners, {0, 0, 0, 255}, cv::LINE_8, kFractionBits);
    cv::polylines(page, corners, true, {0, 0, 0, 255}, 1, cv::LINE_8, kFractionBits);
  }
  return {picture, model};
}

Scene cut_scene(const Model& model, double share) {
  View narrow = model.view;
  narrow.width = static_cast<int>((1 - share) * narrow.width);
  return {render(widened_to(model, narrow)), model};
}

Model widened_to(Model model, const View& view) {
  const Point corner = inverse(plane_to_pixels(model.view)) *
                       Point{static_cast<double>(view.width), static_cast<double>(view.height)};
  model.view = {model.view.x0, corner.y, corner.x, model.view.y1, view.width, view.height};
  return model;
}

}  // namespace ifsfit::test
