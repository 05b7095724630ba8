#include "support/misses.hpp"
#include "model/walk.hpp"

#include <numbers>
#include <opencv2/imgproc.hpp>

namespace ifsfit::test {
namespace {

constexpr Pixel kBlankPaper{255, 255, 255};

}  // namespace

Model without_map(Model model, std::size_t map) {
  model.maps.erase(model.maps.begin() + static_cast<std::ptrdiff_t>(map));
  normalise_probabilities(model.maps);
  return model;
}

Model with_patch(Model model) {
  const Affine small = model.maps[0].transform * model.maps[1].transform;
  model.maps.push_back({small * small, 0.01, model.maps[0].color});
  normalise_probabilities(model.maps);
  return model;
}

Model with_composites(Model model) {
  const Code factors = model.maps;
  model.maps.erase(model.maps.begin());
  for (const Map& inner : factors) {
    model.maps.push_back({factors[0].transform * inner.transform,
                          factors[0].probability * inner.probability, factors[0].color});
  }
  return model;
}

Model with_map_moved(Model model, std::size_t map, double pixels) {
  model.maps[map].transform.e += pixels / plane_to_pixels(model.view).a;
  return model;
}

Picture bent(const Picture& picture, double share) {
  constexpr double kWaves = 1.5;
  const auto moved = [&](int place, int along, int size) {
    const double wave = std::sin(2 * std::numbers::pi * kWaves * along / picture.width);
    return std::clamp(place + static_cast<int>(std::lround(share * picture.width * wave)), 0,
                      size - 1);
  };
  Picture result = picture;
  for (int y = 0; y < picture.height; ++y) {
    for (int x = 0; x < picture.width; ++x)
      result.at(x, y) = picture.at(moved(x, y, picture.width), moved(y, x, picture.height));
  }
  return result;
}

Picture with_gradient(Picture picture) {
  for (int y = 0; y < picture.height; ++y) {
    for (int x = 0; x < picture.width; ++x) {
      const auto grey = static_cast<std::uint8_t>(170 * x / picture.width);
      if (picture.at(x, y) != kBlankPaper) picture.at(x, y) = {grey, grey, grey};
    }
  }
  return picture;
}

Picture on_texture(Picture picture, Random& random) {
  cv::Mat3b blotches(24, 24);
  for (cv::Vec3b& color : blotches)
    color = cv::Vec3i(random.between(0, 90), random.between(0, 150), 60);
  cv::resize(blotches, blotches, {picture.width, picture.height}, 0, 0, cv::INTER_CUBIC);
  for (int at = 0; at < std::ssize(picture.pixels); ++at) {
    const cv::Vec3b& ground = blotches(at);
    Pixel& pixel = picture.pixels[at];
    pixel = pixel == kBlankPaper ? Pixel{ground[0], ground[1], ground[2]} : kBlankPaper;
  }
  return picture;
}

std::vector<Point> scattered_points(const Model& model, int count, double strays, Random& random) {
  const View& view = model.view;
  Walker walker(lower(model));
  std::vector<Point> points;
  while (std::ssize(points) < count) {
    points.push_back(random.chance(strays)
                         ? Point{random.uniform(view.x0, view.x1), random.uniform(view.y0, view.y1)}
                         : walker.next(random).point);
  }
  return points;
}

}  // namespace ifsfit::test
