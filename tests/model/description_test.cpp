#include "ifsfit/description.hpp"

#include "support/codes.hpp"
#include "support/harness.hpp"
#include "support/systems.hpp"

namespace ifsfit::test {
namespace {

TEST(Description, AMapIsItsScalesTurnMirrorAndFixedPoint) {
  const MapShape shape =
      shape_of(conjugate(rotation(std::numbers::pi / 6) * scaling(0.6, -0.2), translation({3, 4})));
  EXPECT_NEAR(shape.larger_scale, 0.6, 1e-9);
  EXPECT_NEAR(shape.smaller_scale, 0.2, 1e-9);
  EXPECT_NEAR(shape.degrees, 30, 1e-6);
  EXPECT_TRUE(shape.mirrored);
  EXPECT_LT(length(shape.fixed_point.value_or(Point{}) - Point{3, 4}), 1e-9);
  EXPECT_FALSE(shape_of(translation({1, 0})).fixed_point);
}

TEST(Description, TheDimensionNamesItsKindAndKnowsWhenItIsABound) {
  Model model = textbook_model("koch", 100);
  const Dimension koch = dimension_of(model);
  EXPECT_NEAR(koch.value, std::log(4) / std::log(3), 1e-3);
  EXPECT_TRUE(koch.of_similarities);
  EXPECT_FALSE(koch.is_upper_bound);

  model.maps.push_back(model.maps.front());
  EXPECT_TRUE(dimension_of(model).is_upper_bound);

  // Three of the six cells of a 2 by 3 grid: Falconer's formula gives 1 + log(3 / 2) / log(3).
  model.maps = code_from(std::array<Affine, 3>{{{0.5, 0, 0, 1.0 / 3, 0, 0},
                                                {0.5, 0, 0, 1.0 / 3, 0.5, 1.0 / 3},
                                                {0.5, 0, 0, 1.0 / 3, 0, 2.0 / 3}}});
  EXPECT_NEAR(dimension_of(model).value, 1 + std::log(1.5) / std::log(3), 0.01);
  EXPECT_THAT(dimension_text(dimension_of(model)), HasSubstr("Affinity"));
}

TEST(Description, EachKindHasItsOwnDimension) {
  // Each of the four quarters may be followed by three.
  const Dimension ruled = dimension_of(ruled_ring(4, 0.5, {0}, 100));
  EXPECT_NEAR(ruled.value, std::log2(3), 1e-3);
  EXPECT_FALSE(ruled.is_upper_bound);
  Model tree = pythagoras_tree(45, 5, 100);
  for (Map& map : tree.maps)
    map.transform = map.transform * scaling(std::sqrt(0.5), std::sqrt(0.5));
  EXPECT_THAT(dimension_text(dimension_of(tree)),
              testing::ContainsRegex("1.000 for the tips.*the tree has dimension 2"));
}

TEST(Description, EachKindIsSaidInWords) {
  Random random(1);
  EXPECT_EQ(summary_text(textbook_model("koch", 9)), "4 maps of ratio 1/3");
  EXPECT_EQ(summary_text(branching_tree(3, 1, 9, random)), "3 branches on a line, 1 level deep");
  EXPECT_EQ(summary_text(ruled_ring(6, 0.45, {0, 2, 3}, 9)),
            "6 maps of ratio 0.45; never the same map twice, nor the map 2 or 3 places further "
            "anticlockwise");
  Model uneven = ruled_ring(3, 0.5, {}, 9);
  uneven.rule[0][1] = 0;
  EXPECT_THAT(summary_text(uneven), HasSubstr("1 of the 9 pairs"));
  EXPECT_THAT(parts_text(uneven), HasSubstr("    1 0.500     - 0.500\n    2 0.333 0.333 0.333"));
}

}  // namespace
}  // namespace ifsfit::test
