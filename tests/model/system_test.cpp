// The three things that are done with a system: walk, expand and pull_back.
#include "model/pull_back.hpp"
#include "model/walk.hpp"
#include "support/codes.hpp"
#include "support/harness.hpp"
#include "support/systems.hpp"

namespace ifsfit::test {
namespace {

TEST(Walker, VisitsMapsThatNeverFollowEachOtherInTheirShares) {
  Model model = parse_model(".5 0 0 .5 0 0 1\n.5 0 0 .5 1 0 1\n.5 0 0 .5 0 5 6");
  model.rule = {{1, 1, 0}, {1, 1, 0}, {0, 0, 1}};
  Random random(1);
  const std::vector<Point> points = Walker(lower(model)).points(100'000, random);
  // The first two maps draw a line, and the third its fixed point.
  const auto on_line = std::ranges::count_if(points, [](Point at) { return at.y < 1e-9; });
  const auto on_point = std::ranges::count_if(points, [](Point at) { return at.y > 10 - 1e-9; });
  EXPECT_EQ(on_line + on_point, 100'000);
  EXPECT_NEAR(on_line, 25'000, 2500);
}

TEST(System, TheChancesAfterAMapAreThoseOfItsRule) {
  Model model = parse_model(".5 0 0 .5 0 0 1\n.5 0 0 .5 1 0 3");
  model.rule = {{0, 1}, {1, 0.5}};
  const auto after = chances_after(lower(model));
  EXPECT_THAT(after[0], testing::ElementsAre(0, 1));
  EXPECT_THAT(after[1], testing::Pointwise(testing::DoubleNear(1e-12), {0.4, 0.6}));
}

TEST(Expand, GivesOnlyTheAddressesThatTheRuleAllows) {
  EXPECT_EQ(compositions_of(lower(textbook_model("sierpinski", 100)), 4).size(), 81U);
  EXPECT_EQ(compositions_of(lower(pruned_tree(100)), 4).size(), 3U * 2 * 2 * 2);
}

TEST(PullBack, TellsHowAPointOfALimbMoves) {
  Model tree = pythagoras_tree(35, 3, 300);
  tree.placements = {Affine(), translation({2, 1}) * rotation(0.4)};
  const ShapePlace place{1, 2, 0.3};
  const Point direction{0.6, -0.8};
  const auto point_of = [&](const Model& own) {
    const std::vector<Point>& corners = own.trunk->parts[0].points;
    return corners[place.from] + place.share * (corners[place.to] - corners[place.from]);
  };
  const auto path_of = [&](const System& system) {
    std::vector<Limb> path{{plane_to_pixels(tree.view)}};
    for (const int edge : {1, 0, 1, 0})
      path.push_back(branch_of(system, path.back(), system.symbols[path.back().symbol][edge]));
    return path;
  };
  const auto place_with = [&](std::size_t unknown, double change) {
    std::vector<double> unknowns = unknowns_of(tree);
    unknowns[unknown] += change;
    Model moved = tree;
    set_unknowns(moved, unknowns);
    return dot_product(direction, path_of(lower(moved)).back().to_pixels * point_of(moved));
  };
  std::vector<double> row(unknowns_of(tree).size());
  pull_back(lower(tree), path_of(lower(tree)), point_of(tree), place, direction, row);
  for (std::size_t unknown = 0; unknown < row.size(); ++unknown)
    EXPECT_NEAR(row[unknown], (place_with(unknown, 1e-6) - place_with(unknown, -1e-6)) / 2e-6,
                1e-5);
}

}  // namespace
}  // namespace ifsfit::test
