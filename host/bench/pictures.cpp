#include "bench/pictures.hpp"

#include <opencv2/imgproc.hpp>

#include "devices/workloads.hpp"
#include "ifsfit/render.hpp"
#include "ifsfit/shading.hpp"
#include "model/julia.hpp"
#include "picture/backdrop.hpp"

namespace ifsfit {
namespace {

constexpr int kDigitPixels = 28;
constexpr int kShadedMaps = 6;
constexpr int kManyMaps = 12;
constexpr double kManyShrink = 0.6;

Code in_default_colors(Code code) {
  for (std::size_t map = 0; map < code.size(); ++map) code[map].color = default_color(map);
  return code;
}

Model framed(Code code, int size) {
  Model model{.maps = std::move(code)};
  model.view = framing_view(model.maps);
  model.view.width = model.view.height = size;
  return model;
}

Model halves_of_polygon(int corners, int size) {
  std::vector<Affine> maps(corners);
  for (int corner = 0; corner < corners; ++corner)
    maps[corner] = translation(rotation(2 * std::numbers::pi * corner / corners) * Point{0, 0.5}) *
                   scaling(0.5, 0.5);
  return framed(in_default_colors(code_from(maps)), size);
}

Picture ruled_pentagon(int size) {
  Model model = halves_of_polygon(5, size);
  model.rule.assign(5, std::vector<double>(5, 1));
  for (int map = 0; map < 5; ++map) model.rule[map][map] = 0;
  return render(model);
}

Picture third_stage_of_gasket(int size) {
  Model model = halves_of_polygon(3, size);
  model.trunk = {.parts = {{PartKind::kPolygon, {{0, 1}, {-0.866, -0.5}, {0.866, -0.5}}}},
                 .depth = 3,
                 .is_start_shape = true};
  return render(model);
}

Picture tree_of_squares(int size) {
  Model model{{-3.6, -1.2, 3.4, 5.8, size, size}};
  model.maps = in_default_colors(code_from(std::array<Affine, 2>{
      {{0.64, -0.48, 0.48, 0.64, 0, 1}, {0.36, 0.48, -0.48, 0.36, 0.64, 1.48}}}));
  model.trunk = {.parts = {{PartKind::kPolygon, {{0, 0}, {1, 0}, {1, 1}, {0, 1}}}}, .depth = 7};
  return render(model);
}

/// Five petals about a disc: it has no code.
Picture flower(int size) {
  Picture picture{size, size, std::vector<Pixel>(static_cast<std::size_t>(size) * size)};
  cv::Mat4b canvas = as_matrix(picture);
  canvas = cv::Vec4b::all(255);
  const cv::Point middle(size / 2, size / 2);
  for (int petal = 0; petal < 5; ++petal) {
    const Point way = rotation(0.4 * std::numbers::pi * petal) * Point{0.25 * size, 0};
    cv::ellipse(canvas, middle + cv::Point(cv::Point2d(way.x, way.y)), {size / 5, size / 9},
                72.0 * petal, 0, 360, {220, 40.0 + 25 * petal, 150, 255}, cv::FILLED, cv::LINE_AA);
  }
  cv::circle(canvas, middle, size / 8, {250, 200, 30, 255}, cv::FILLED, cv::LINE_AA);
  return picture;
}

}  // namespace

Picture digit_picture(int number, int size) {
  Random random(number);
  cv::Mat1b small = cv::Mat1b::zeros(kDigitPixels, kDigitPixels);
  cv::putText(small, std::to_string(number % 10), {random.between(4, 7), random.between(21, 24)},
              cv::FONT_HERSHEY_SCRIPT_SIMPLEX, random.uniform(0.75, 0.95), 255, 2, cv::LINE_AA);
  cv::Mat1b grey;
  cv::resize(small, grey, {size, size});
  Picture picture{size, size, {}};
  for (const std::uint8_t level : grey) picture.pixels.push_back({level, level, level});
  return picture;
}

Model fern_model(int size) {
  const std::array<Affine, 4> maps{{{0.85, 0.04, -0.04, 0.85, 0, 1.6},
                                    {0.2, -0.26, 0.23, 0.22, 0, 1.6},
                                    {-0.15, 0.28, 0.26, 0.24, 0, 0.44},
                                    {0, 0, 0, 0.16, 0, 0}}};
  return {
      {-2.42, -0.5, 2.9, 10.5, size, size}, {255, 255, 255}, in_default_colors(code_from(maps))};
}

Model julia_model(int size) {
  Julia julia{
      .real = -0.8, .imaginary = 0.156, .radius = kMostJuliaRadius, .style = JuliaStyle::kSmooth};
  const std::vector<Color>& ramp = named_ramps().at("viridis");
  julia.palette.resize(julia.steps);
  for (std::size_t stop = 0; stop < julia.palette.size(); ++stop)
    julia.palette[stop] = ramp[stop * ramp.size() / julia.palette.size()];
  return {.view = {-1.6, -1.6, 1.6, 1.6, size, size}, .julia = std::move(julia)};
}

Picture bench_picture(const std::string& work, int size, std::int64_t points) {
  Random random(1);
  if (work == "fit-rule") return ruled_pentagon(size);
  if (work == "fit-stage") return third_stage_of_gasket(size);
  if (work == "fit-tree") return tree_of_squares(size);
  if (work == "fit-julia") return render(julia_model(size));
  if (work == "fit-likeness") return flower(size);
  if (work == "shaded") {
    Model model = framed(random_unit_code(kShadedMaps, random), size);
    model.tone = {.ramp = named_ramps().at("inferno")};
    return render(model, {2 * points, 1});
  }
  if (work == "many") {
    Model model = framed(random_unit_code(kManyMaps, random), size);
    for (Map& map : model.maps)
      map.transform =
          map.transform * conjugate(scaling(kManyShrink, kManyShrink), translation({0.5, 0.5}));
    return render(model, {points});
  }
  Model fern = fern_model(size);
  if (work == "fit-blend") fern.blend = {std::vector<Pull>(4, {.speed = 0.5}), {}};
  return render(fern, {points});
}

}  // namespace ifsfit
