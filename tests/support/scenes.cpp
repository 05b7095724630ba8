#include "support/scenes.hpp"

#include <opencv2/imgproc.hpp>

#include "ifsfit/render.hpp"
#include "ifsfit/shading.hpp"
#include "imageio/decoders.hpp"
#include "model/walk.hpp"

namespace ifsfit::test {
namespace {

constexpr std::int64_t kScenePoints = 2'000'000;
constexpr int kFractionBits = 4;

Model framed_in(Code code, int size) {
  normalise_probabilities(code);
  Model model{framing_view(code), {255, 255, 255}, code};
  model.view.width = model.view.height = size;
  return model;
}

Code code_in_pixels(const Model& model) {
  return conjugate(model.maps, plane_to_pixels(model.view));
}

}  // namespace

Model overlapping_model(int maps, int size, Random& random) {
  Code code = random_model(maps, size, random).maps;
  for (Map& map : code) {
    const double growth = std::min(1.12, 0.85 / singular_values(map.transform).larger);
    map.transform = map.transform * scaling(growth, growth);
    map.probability *= random.uniform(0.6, 1.6);
  }
  return framed_in(code, size);
}

Model scattered_model(int maps, int size, Random& random) {
  const int side = static_cast<int>(std::ceil(std::sqrt(1.3 * maps)));
  std::vector<Point> places;
  for (int row = 0; row < side; ++row) {
    for (int column = 0; column < side; ++column)
      places.push_back({2.0 * column / side, 2.0 * row / side});
  }
  random.shuffle(places);
  Code code;
  for (const Point place : std::span(places).first(maps)) {
    const double scale = random.uniform(0.75, 0.95) / side;
    code.push_back({translation(place) * rotation(random.angle()) * scaling(scale, scale) *
                        translation({-1, -1}),
                    scale * scale});
  }
  return framed_in(code, size);
}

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
  const Code code = code_in_pixels(model);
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

MapErrors map_errors(const Model& found, const Model& truth) {
  const Code own = code_in_pixels(found);
  const Code wanted = code_in_pixels(truth);
  Random random(0);
  const std::vector<Point> points = Walker(lower(wanted)).points(200, random, 50);
  MapErrors worst;
  for (const Map& map : wanted) {
    const auto distance = [&](const Map& other) {
      double sum = 0;
      for (const Point point : points)
        sum += length(other.transform * point - map.transform * point);
      return sum / static_cast<double>(points.size());
    };
    const Map nearest = std::ranges::min(own, {}, distance);
    worst = {std::max(worst.pixels, distance(nearest)),
             std::max(worst.probability, std::abs(nearest.probability - map.probability))};
  }
  return worst;
}

}  // namespace ifsfit::test
