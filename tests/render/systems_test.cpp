// Drawing trees, stages, and games with a rule.
#include "support/systems.hpp"
#include "ifsfit/figure.hpp"
#include "ifsfit/render.hpp"
#include "ifsfit/shading.hpp"
#include "model/extent.hpp"
#include "support/codes.hpp"
#include "support/harness.hpp"

namespace ifsfit::test {
namespace {

/// In the plane's units, for black on white.
double inked_area(const Picture& picture, const View& view) {
  double pixels = 0;
  for (const Pixel pixel : picture.pixels) pixels += (255 - pixel.r) / 255.0;
  return pixels / std::abs(determinant(plane_to_pixels(view)));
}

TEST(TreeDrawing, EachLevelOfAPythagorasTreeHasTheAreaOfItsTrunk) {
  const Model tree = pythagoras_tree(45, 2, 500);
  EXPECT_NEAR(inked_area(render(tree), tree.view), 3, 0.06);
  EXPECT_NEAR(inked_area(render(tree, {.depth = 0}), tree.view), 1, 0.02);
  EXPECT_GT(inked_area(render(tree, {.depth = kAllLevels}), tree.view), 10);
  EXPECT_THAT(refusal_of([&] { render(with_tone(tree, {.shaded = true})); }),
              HasSubstr("cannot be shaded"));
}

TEST(TreeDrawing, AStageIsDrawnAtItsDepthOrOnRequestAsItsAttractor) {
  const Model plain = in_black(textbook_model("sierpinski", 400));
  Model stage = plain;
  TrunkPart triangle{PartKind::kPolygon, {}};
  for (const Map& map : plain.maps) triangle.points.push_back(fixed_point(map.transform));
  stage.trunk = {.parts = {triangle}, .depth = 2, .is_start_shape = true};
  EXPECT_EQ(render(with_tone(stage, {.shaded = true})), render(with_tone(plain, {.shaded = true})));
  EXPECT_EQ(render(stage, {.depth = kAllLevels}), render(plain));
  EXPECT_NEAR(
      inked_area(render(stage), stage.view) / inked_area(render(stage, {.depth = 0}), stage.view),
      0.75 * 0.75, 0.01);
  EXPECT_THAT(refusal_of([&] { render(plain, {.depth = 2}); }), HasSubstr("no trunk"));
}

TEST(TreeDrawing, ARulePrunesTheTree) {
  // No map may follow itself, so each level has two squares, each half as large as the last.
  Model tree = pythagoras_tree(45, 3, 500);
  tree.rule = {{0, 1}, {1, 0}};
  EXPECT_NEAR(inked_area(render(tree), tree.view), 1 + 1 + 0.5 + 0.25, 0.06);

  // Only the second map may follow either. The first is left as the innermost map of an address.
  tree.rule = {{0, 1}, {0, 1}};
  const Picture picture = render(tree);
  const auto is_drawn = [&](int outer, int inner) {
    const Point at = plane_to_pixels(tree.view) * tree.maps[outer].transform *
                     tree.maps[inner].transform * Point{0.5, 0.5};
    return picture.at(static_cast<int>(at.x), static_cast<int>(at.y)).r == 0;
  };
  EXPECT_TRUE(is_drawn(1, 0));
  EXPECT_FALSE(is_drawn(0, 1));
}

TEST(TreeDrawing, AZoomOnATipLooksTheSameAtAnyScale) {
  Random random(1);
  const Model tree = branching_tree(2, 5, 200, random);
  const Affine branch = tree.maps[0].transform;
  const Point tip = fixed_point(branch);
  const auto share_within = [&](int levels) {
    const double half = std::pow(singular_values(branch).larger, levels);
    const Model zoom = zoomed(tree, tip - Point{half, half}, tip + Point{half, half});
    return inked_area(render(zoom, {.depth = kAllLevels}), zoom.view) / (half * half);
  };
  EXPECT_GT(share_within(5), 0.3);
  EXPECT_NEAR(share_within(50), share_within(5), 0.3 * share_within(5));
}

TEST(TreeDrawing, BranchesThatMultiplyWithoutEndAreStillDrawn) {
  Random random(1);
  Model tree = branching_tree(3, kAllLevels, 60, random);
  for (Map& map : tree.maps) map.transform = map.transform * scaling(1.6, 1.6);
  EXPECT_GT(inked_area(render(tree), tree.view), 1);
}

TEST(RuledDrawing, AZoomOnTheFixedPointOfAPairLooksLikeTheWhole) {
  const Model model = ruled_ring(4, 0.5, {0}, 200);
  const Point fixed = fixed_point(model.maps[0].transform * model.maps[1].transform);
  const auto picture_within = [&](double half) {
    return render(zoomed(model, fixed - Point{half, half}, fixed + Point{half, half}));
  };
  EXPECT_GT(compare(find_figure(picture_within(0x1p-4)), find_figure(picture_within(0x1p-34))).iou,
            0.9);
  // A map may not follow itself, so nothing lies near its own fixed point.
  const Point corner = fixed_point(model.maps[0].transform);
  const Model bare = zoomed(model, corner - Point{0.1, 0.1}, corner + Point{0.1, 0.1});
  EXPECT_EQ(inked_area(render(bare), bare.view), 0);
}

TEST(RuledDrawing, CopiesOfAnAttractorAreARuleThatGoesRound) {
  const Model curve = in_black(textbook_model("koch", 300));
  const auto side = [](int number) {
    return conjugate(rotation(2 * std::numbers::pi * number / 3),
                     translation({0.5, -std::sqrt(3) / 6}));
  };
  Model snowflake{.rule = Rule(12, std::vector<double>(12))};
  for (int map = 0; map < 12; ++map) {
    const int from = (map / 4 + 1) % 3;
    snowflake.maps.push_back(
        {side(map / 4) * curve.maps[map % 4].transform * inverse(side(from)), 1});
    for (int last = 4 * from; last < 4 * from + 4; ++last) snowflake.rule[last][map] = 1;
  }
  snowflake.view = framing_view(snowflake);
  Picture sides = render({snowflake.view, {255, 255, 255}, curve.maps});
  for (const int number : {1, 2}) {
    const Picture own =
        render({snowflake.view, {255, 255, 255}, conjugate(curve.maps, side(number))});
    std::ranges::transform(sides.pixels, own.pixels, sides.pixels.begin(),
                           [](Pixel a, Pixel b) { return a.r < b.r ? a : b; });
  }
  EXPECT_GT(compare(find_figure(sides), find_figure(render(snowflake))).iou, 0.97);
}

}  // namespace
}  // namespace ifsfit::test
