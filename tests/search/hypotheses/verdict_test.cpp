// The verdict on codes that are given: the true ones, and near misses of every kind.
#include "ifsfit/density.hpp"
#include "ifsfit/formats.hpp"
#include "ifsfit/render.hpp"
#include "search/hypotheses/shades.hpp"
#include "support/harness.hpp"
#include "support/misses.hpp"
#include "support/scenes.hpp"
#include "support/workbench.hpp"

namespace ifsfit::test {
namespace {

class NearMiss : public testing::TestWithParam<std::string> {
 protected:
  Model truth = in_black(textbook_model(GetParam(), 400));
  Workbench bench{render(truth)};
};

TEST_P(NearMiss, IsNeitherExactNorAheadOfTheTruth) {
  EXPECT_TRUE(bench.verdict(truth).is_exact());
  std::map<std::string, Model> misses{{"a patch", with_patch(truth)},
                                      {"composites", with_composites(truth)},
                                      {"a map moved", with_map_moved(truth, 1, 3)}};
  for (std::size_t map = 0; map < truth.maps.size(); ++map)
    misses["no map " + std::to_string(map)] = without_map(truth, map);
  const double best = bench.score(truth);
  for (const auto& [name, miss] : misses) {
    EXPECT_FALSE(bench.verdict(miss).has_exact_shape()) << name;
    EXPECT_LT(bench.score(miss), best) << name;
  }
}

TEST_P(NearMiss, ABentFigureHasNoCode) {
  EXPECT_FALSE(Workbench(bent(render(truth), 0.008)).verdict(truth).has_exact_shape());
}

INSTANTIATE_TEST_SUITE_P(Codes, NearMiss, testing::Values("sierpinski", "fern", "pentagon"),
                         [](const auto& each) { return each.param; });

TEST(Verdict, ALineThatDoesNotRecurIsNoLostPart) {
  const Model truth = in_black(textbook_model("fern", 400));
  Picture picture = render(truth);
  for (int y = 20; y < 80; ++y) picture.at(120, y) = Pixel{};
  Workbench bench(picture);
  EXPECT_TRUE(bench.verdict(truth).is_exact());
  EXPECT_THAT(bench.verdict(without_map(truth, 3)).undrawn.lost, testing::Not(testing::IsEmpty()));
}

TEST(Verdict, ATwinOfAMapIsNoPartOfAnExactCode) {
  const Model truth = in_black(textbook_model("sierpinski", 400));
  Model twinned = truth;
  twinned.maps.push_back(truth.maps.back());
  twinned = with_map_moved(twinned, 3, 1);
  Workbench bench(render(truth));
  const Verdict verdict = bench.verdict(twinned);
  EXPECT_EQ(verdict.objection, Objection::kNotSimplest);
  EXPECT_EQ(verdict.simpler.value_or(Hypothesis{}).maps.size(), 3);
}

TEST(Verdict, ARuleThatOnlyHoldsANeedlessMapInCheckGivesWayToNone) {
  const Model truth = in_black(textbook_model("sierpinski", 300));
  Model ruled = truth;
  ruled.maps.push_back({truth.maps[0].transform * truth.maps[1].transform, 0.1});
  ruled.rule = Rule(4, {1, 1, 1, 1});
  ruled.rule[3][3] = 0;
  const Hypothesis simpler = Workbench(render(truth)).verdict(ruled).simpler.value_or(Hypothesis{});
  EXPECT_EQ(simpler.maps.size(), 3);
  EXPECT_TRUE(simpler.rule.empty());
}

TEST(Verdict, AMapThatSparseDotsDoNotNeedIsIdle) {
  // Five overlapping halves fill a diamond, so only the density of the dots tells one code from
  // another.
  Model truth = in_black(parse_model(
      ".5 0 0 .5 1 0 1\n.5 0 0 .5 -1 0 1\n.5 0 0 .5 0 1 1\n.5 0 0 .5 0 -1 1\n.5 0 0 .5 0 0 2"));
  truth.view = {-2.2, -2.2, 2.2, 2.2, 400, 400};
  Workbench bench(render(truth, {40'000}));
  ASSERT_TRUE(bench.reading->target.has_sparse_dots);
  EXPECT_TRUE(bench.verdict(truth).is_exact());
  Model padded = truth;
  padded.maps.push_back({rotation(0.8) * scaling(0.35, 0.35), 0.02, truth.maps[0].color});
  normalise_probabilities(padded.maps);
  EXPECT_EQ(bench.verdict(padded).objection, Objection::kNotSimplest);
}

TEST(Verdict, AGradientLeavesTheShapeExactAndIsNoDensity) {
  Model truth = in_black(textbook_model("sierpinski", 400));
  Workbench bench(with_gradient(render(truth)));
  EXPECT_TRUE(bench.verdict(truth).is_exact());
  EXPECT_EQ(bench.verdict(truth).shades, Shades::kDecorative);
  Hypothesis shaded = bench.hypothesis(truth);
  give_tone(bench.context, shaded, Tone{});
  EXPECT_FALSE(shaded.tone);
}

TEST(Verdict, WrongProbabilitiesLeaveTheShapeExactButNotTheShades) {
  Model model = textbook_model("sierpinski", 400);
  const std::array probabilities{0.42, 0.33, 0.25};
  for (int map = 0; map < 3; ++map) model.maps[map].probability = probabilities[map];
  Scene scene = shaded_scene(model, ToneCurve::kLog, "grey");
  Workbench bench(scene.picture);
  EXPECT_EQ(bench.verdict(scene.truth).shades, Shades::kExact);
  const double best = bench.score(scene.truth);

  std::swap(scene.truth.maps[0].probability, scene.truth.maps[2].probability);
  const Verdict verdict = bench.verdict(scene.truth);
  EXPECT_TRUE(verdict.has_exact_shape());
  EXPECT_EQ(verdict.shades, Shades::kApproximate);
  EXPECT_FALSE(verdict.is_exact());
  EXPECT_LT(bench.score(scene.truth), best);
}

TEST(Verdict, PointsAreJudgedAsASample) {
  Model truth = in_black(textbook_model("sierpinski", 400));
  Random random(2);
  const DensityMap density = density_of(scattered_points(truth, 1000, 0, random));
  FitOptions options;
  Picture picture = picture_to_fit(density, options);
  Workbench bench(std::move(picture), options);
  truth.view = density.view.value_or(View{});
  EXPECT_TRUE(bench.verdict(truth).has_exact_shape());

  // The filled triangle holds every point too, but they leave its middle empty.
  Model filled = truth;
  const Point centre =
      (1.0 / 3) * (fixed_point(truth.maps[0].transform) + fixed_point(truth.maps[1].transform) +
                   fixed_point(truth.maps[2].transform));
  filled.maps.push_back({conjugate(scaling(-0.5, -0.5), translation(centre)), 1.0 / 3});
  EXPECT_FALSE(bench.verdict(filled).has_exact_shape());
  EXPECT_LT(bench.score(filled), bench.score(truth));
}

TEST(Score, HardlyChangesWithClutterThatNoCodeDraws) {
  const Model truth = in_black(textbook_model("sierpinski", 400));
  Picture picture = render(truth);
  const double clean = Workbench(picture).score(truth);
  Random random(1);
  for (int y = 30; y < 90; ++y) {
    for (int x = 30; x < 90; ++x)
      picture.at(x, y) = random.chance(0.5) ? Pixel{} : Pixel{255, 255, 255};
  }
  EXPECT_NEAR(Workbench(picture).score(truth), clean, 0.1 * clean);
}

TEST(Score, ADrawingThatExplainsNothingSavesNoBits) {
  const PatchFit unrelated{1e4, 0, 1e4};
  const PatchFit equal{1e4, 1e4, 1e4};
  EXPECT_EQ(bits_saved({{unrelated, unrelated}, 8}), 0);
  // Eight details with a deviation of 35 are left with the noise of 2.5.
  EXPECT_NEAR(bits_saved({{equal}, 8}), 8 * std::log2(35.4 / 2.5), 0.1);
}

TEST(Score, ALikenessThatCoversASmoothShapeBeatsOneThatTracesItsEdges) {
  const auto of_boxes = [](const std::vector<Box>& boxes) {
    Model model{.view = {-0.1, -0.1, 1.1, 1.1, 300, 300}};
    for (const auto& [low, high] : boxes) {
      const Point size = high - low;
      model.maps.push_back({translation(low) * scaling(size.x, size.y), size.x * size.y});
    }
    normalise_probabilities(model.maps);
    return in_black(model);
  };
  const Model square = of_boxes(
      {{{0, 0}, {0.5, 0.5}}, {{0.5, 0}, {1, 0.5}}, {{0, 0.5}, {0.5, 1}}, {{0.5, 0.5}, {1, 1}}});
  const Model frame = of_boxes(
      {{{0, 0}, {0.9, 0.1}}, {{0.9, 0}, {1, 0.9}}, {{0.1, 0.9}, {1, 1}}, {{0, 0.1}, {0.1, 1}}});
  Model turned = square;
  turned.maps = conjugate(square.maps, conjugate(rotation(0.2), translation({0.5, 0.5})));
  Workbench bench(render(square, {2'000'000}));
  ASSERT_TRUE(bench.reading->target.is_smooth());
  EXPECT_GT(bench.score(turned), bench.score(frame));
}

TEST(Score, AThinLineCountsInALargePictureToo) {
  const Model truth = in_black(textbook_model("fern", 2400));
  const std::size_t stem =
      std::ranges::min_element(truth.maps, {}, &Map::probability) - truth.maps.begin();
  Workbench bench(render(truth, {8'000'000}));
  EXPECT_GT(bench.score(truth), bench.score(without_map(truth, stem)));
}

}  // namespace
}  // namespace ifsfit::test
