#include "support/kinds.hpp"

#include <fmt/core.h>

#include "model/extent.hpp"
#include "render/tree.hpp"
#include "support/codes.hpp"
#include "support/curves.hpp"
#include "support/systems.hpp"

namespace ifsfit::test {

LSystem random_lsystem(int shape, Random& random) {
  const int degrees = random.between(35, 75);
  const std::string bump = fmt::format(R"(D\{0}D/{1}D\{0}D)", degrees, 2 * degrees);
  const int sides = random.between(3, 6);
  std::string island = "D";
  for (int side = 1; side < sides; ++side) island += fmt::format("/{}D", 360 / sides);
  switch (shape) {
    case 0:
      return {"curve", 4, "D", {{'D', bump}}, random.between(2, 3)};
    case 1:
      return {"island", 4, island, {{'D', bump}}, 2};
    case 2:
      return {"plant", random.between(10, 16), "F", {{'F', "F[+F]F[-F]F"}}, 2};
    case 3:
      return {"tree",
              random.between(8, 14),
              "FX",
              {{'X', fmt::format("@.{}[+FX]-FX", random.between(55, 68))}},
              random.between(3, 5)};
    default:
      LSystem filling = filling_systems()[random.below(2)];
      filling.depth = random.between(2, 3);
      return filling;
  }
}

std::vector<Model> models_of_every_kind(int size, Random& random) {
  Model stage = random_model(3, size, random);
  stage.trunk = {.parts = {hull_of(stage.maps, 0.03)}, .depth = 3, .is_start_shape = true};
  std::vector<Model> models{random_model(random.between(2, 6), size, random), stage,
                            ruled_ring(random.between(4, 6), 0.45, {1}, size),
                            pythagoras_tree(random.between(30, 45), 4, size),
                            branching_tree(random.between(2, 3), 4, size, random)};
  for (int shape = 0; shape < 5; ++shape) {
    const double turn = random.between(0, 71) * std::numbers::pi / 36;
    models.push_back(line_model(random_lsystem(shape, random), size, turn));
  }
  return models;
}

}  // namespace ifsfit::test
