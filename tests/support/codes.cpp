#include "support/codes.hpp"

#include <map>

#include <numbers>

namespace ifsfit::test {
namespace {

constexpr double kTurn = 2 * std::numbers::pi;

/// Shrinks and turns about a fixed point.
Affine towards(Point fixed, double scale, double turns = 0) {
  return conjugate(rotation(turns * kTurn) * scaling(scale, scale), translation(fixed));
}

/// The similarity that takes (0, 0) to `from` and (1, 0) to `to`.
Affine onto(Point from, Point to) {
  const Point side = to - from;
  return {side.x, -side.y, side.y, side.x, from.x, from.y};
}

std::vector<Affine> polygon(int corners, double scale) {
  std::vector<Affine> maps;
  maps.reserve(corners);
  for (int corner = 0; corner < corners; ++corner)
    maps.push_back(towards(rotation(kTurn * corner / corners) * Point{0, 1}, scale));
  return maps;
}

std::vector<Affine> thirds(const std::string& cells) {
  std::vector<Affine> maps;
  for (int row = 0; row < 3; ++row) {
    for (int column = 0; column < 3; ++column) {
      if (cells[3 * row + column] == '#')
        maps.push_back(towards({column / 2.0, row / 2.0}, 1.0 / 3));
    }
  }
  return maps;
}

const std::map<std::string, std::vector<Affine>>& textbook() {
  const Point peak{0.5, std::sqrt(3) / 6};
  static const std::map<std::string, std::vector<Affine>> kCodes{
      {"fern",
       {{0.85, 0.04, -0.04, 0.85, 0, 1.6},
        {0.2, -0.26, 0.23, 0.22, 0, 1.6},
        {-0.15, 0.28, 0.26, 0.24, 0, 0.44},
        {0, 0, 0, 0.16, 0, 0}}},
      {"sierpinski", polygon(3, 0.5)},
      {"pentagon", polygon(5, 2 - std::numbers::phi)},
      {"hexagon", polygon(6, 1.0 / 3)},
      {"carpet", thirds("####.####")},
      {"vicsek", thirds(".#.###.#.")},
      {"dust", polygon(4, 0.4)},
      {"christmas",
       {onto({0.5, 0}, {0.5, 0.5}), onto({0.5, 0.5}, {0.5, 0}), onto({0.25, 0.5}, {0.75, 0.5})}},
      {"heighway", {onto({0, 0}, {0.5, 0.5}), onto({1, 0}, {0.5, 0.5})}},
      {"levy", {onto({0, 0}, {0.5, 0.5}), onto({0.5, 0.5}, {1, 0})}},
      {"koch",
       {onto({0, 0}, {1.0 / 3, 0}), onto({1.0 / 3, 0}, peak), onto(peak, {2.0 / 3, 0}),
        onto({2.0 / 3, 0}, {1, 0})}},
      {"spiral", {towards({0, 0}, 0.92, 0.07), towards({1, 0}, 0.17)}}};
  return kCodes;
}

}  // namespace

const std::vector<std::string>& textbook_names() {
  static const std::vector<std::string> kNames = [] {
    std::vector<std::string> names;
    for (const auto& entry : textbook()) names.push_back(entry.first);
    return names;
  }();
  return kNames;
}

Model textbook_model(const std::string& name, int size) {
  return framed_code(textbook().at(name), size);
}

Model in_black(Model model) {
  for (Map& map : model.maps) map.color = {};
  return model;
}

}  // namespace ifsfit::test
