#include "search/core/factors.hpp"

#include "slant/settings.hpp"
#include "support/codes.hpp"
#include "support/harness.hpp"

namespace ifsfit::test {
namespace {

constexpr Affine kUnitFrame{1, 0, 0, 1, 0, 0};
constexpr Affine kTwig{0.4, -0.1, 0.1, 0.4, 0.3, 0};

TEST(Factors, AreAmongTheHintsForComposites) {
  const Affine first = translation({0.1, 0}) * rotation(0.4) * scaling(0.8, 0.7);
  const Affine second = translation({0, 0.2}) * scaling(0.4, -0.5);
  Random random(1);
  const std::vector<Affine> hints =
      factor_hints(std::array{first * first, first * first * second}, 100, random);
  for (const Affine& factor : {first, second}) {
    EXPECT_TRUE(std::ranges::any_of(
        hints, [&](const Affine& hint) { return map_distance(hint, factor, {}) < 1e-9; }));
  }
}

TEST(Factors, CompositesGiveWayToTheMapThatTheyShare) {
  // Both have the same square, and only one of them gives the other composites.
  for (const Affine& curl :
       {Affine{0.6, 0.3, -0.3, 0.6, -0.1, 0.1}, Affine{-0.6, -0.3, 0.3, -0.6, -0.1, 0.1}}) {
    const std::vector<Affine> maps{kTwig * curl, curl * curl, kTwig, curl * curl * curl};
    const Code code = factorings(code_from(maps), kUnitFrame, 0.02).at(0);
    ASSERT_EQ(code.size(), 2U);
    EXPECT_LT(map_distance(code[0].transform, curl, kUnitFrame), 1e-9);
    EXPECT_LT(map_distance(code[1].transform, kTwig, kUnitFrame), 1e-9);
  }
}

TEST(Factors, ACompositeIsKnownThoughASymmetryOfTheFigureComesBeforeIt) {
  const Affine left{0.5, 0, 0.5, 0.6, 0, 0};
  const Affine right{0.5, 0, -0.5, 0.6, 0.5, 0.5};
  const Affine mirror{-1, 0, 0, 1, 1, 0};
  const Code code = code_from(std::vector{right, left * left, left * right * mirror});
  const Affine frame = moment_frame(attractor_sample(code_from(std::vector{left, right})), 0);
  EXPECT_EQ(factorings(code, frame, 0.02).at(0).size(), 2U);
}

TEST(Factors, ATrueCodeHasNoShorterOne) {
  for (const char* name : {"sierpinski", "pentagon", "fern"})
    EXPECT_THAT(factorings(textbook_model(name, 300).maps, kUnitFrame, 0.02), testing::IsEmpty())
        << name;
}

TEST(Factors, ACodeOfAllProductsInPairsGivesWayToItsRoot) {
  const Code root{{{-0.59, -0.23, -0.56, 0.53, -0.44, 0.49}, 0.6},
                  {{-0.2, 0.73, 0.38, 0.43, -0.54, 0.37}, 0.4}};
  Code products;
  for (const Map& outer : root) {
    for (const Map& inner : root)
      products.push_back(
          {outer.transform * inner.transform, outer.probability * inner.probability});
  }
  const Affine frame = moment_frame(attractor_sample(root), 0);
  const std::vector<Code> shorter = factorings(products, frame, 0.02);
  ASSERT_EQ(shorter.size(), 1U);
  EXPECT_TRUE(have_same_maps(shorter.front(), root, frame, 1e-6));
  EXPECT_NEAR(shorter.front().front().probability, 0.6, 1e-9);

  // At a slant, the nearer copies are larger.
  for (Map& map : products) {
    const Point centre = map.transform * frame * Point{};
    const double size = 1 + 0.1 * (inverse(frame) * centre).x;
    map.transform = conjugate(scaling(size, size), translation(centre)) * map.transform;
  }
  EXPECT_THAT(factorings(products, frame, 0.02), testing::IsEmpty());
  EXPECT_EQ(factorings(products, frame, settings::kSlantedFactorDistance).at(0).size(), 2U);
}

TEST(Twins, TwoFlatMapsOntoOneLineAreOneWhateverTheirAreas) {
  const Code code = code_from(std::vector<Affine>{{0.36, 0.145, 0.433, 0.193, 0.31, 0.32},
                                                  {0.35, 0.164, 0.431, 0.188, 0.305, 0.325},
                                                  {0.36, 0.145, 0.433, 0.193, 0, 0}});
  EXPECT_EQ(without_twins(code, kUnitFrame).size(), 2U);
}

}  // namespace
}  // namespace ifsfit::test
