#include "search/trees/tree_fitter.hpp"

#include "support/harness.hpp"
#include "support/systems.hpp"

namespace ifsfit::test {
namespace {

TEST(TreeDerivatives, TellHowAPointOfALimbMoves) {
  const Model tree = pythagoras_tree(35, 3, 300);
  const TreeFit fit{tree.maps, tree.trunk.value_or(Trunk{})};
  const TrunkPlace place{1, 2, 0.3};
  const Point direction{0.6, -0.8};
  const auto point_of = [&](const TreeFit& own) {
    const std::vector<Point>& corners = own.trunk.parts[0].points;
    return corners[place.from] + place.share * (corners[place.to] - corners[place.from]);
  };
  const auto path_of = [&](const TreeFit& own) {
    std::vector<Limb> path{{plane_to_pixels(tree.view)}};
    for (const int map : {0, 1, 0})
      path.push_back({path.back().to_pixels * own.code[map].transform, map});
    return path;
  };
  const auto place_with = [&](std::size_t unknown, double change) {
    std::vector<double> unknowns = unknowns_of(fit);
    unknowns[unknown] += change;
    TreeFit moved = fit;
    set_unknowns(moved, unknowns);
    return dot_product(direction, path_of(moved).back().to_pixels * point_of(moved));
  };
  std::vector<double> row(unknowns_of(fit).size());
  add_derivatives(fit, path_of(fit), place, point_of(fit), direction, row);
  for (std::size_t unknown = 0; unknown < row.size(); ++unknown)
    EXPECT_NEAR(row[unknown], (place_with(unknown, 1e-6) - place_with(unknown, -1e-6)) / 2e-6,
                1e-5);
}

}  // namespace
}  // namespace ifsfit::test
