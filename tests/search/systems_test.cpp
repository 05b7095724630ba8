// Whole fits of trees, of games with a rule, and of the stages of curves.
#include "support/systems.hpp"
#include "ifsfit/description.hpp"
#include "ifsfit/formats.hpp"
#include "ifsfit/render.hpp"
#include "ifsfit/report.hpp"
#include "support/harness.hpp"
#include "support/scenes.hpp"
#include "support/workbench.hpp"

namespace ifsfit::test {
namespace {

constexpr double kNoHurry = 1e6;

TEST(TreeFit, GivesTheBranchesTheTrunkAndTheDepth) {
  const Model truth = pythagoras_tree(38, 7, 400);
  const FitResult result = fit(render(truth), {.time_limit = kNoHurry});
  EXPECT_THAT(verdict_text(result),
              HasSubstr("Exact code: 2 branches on a square, 7 levels deep."));
  EXPECT_LT(map_errors(result.model, truth).pixels, 0.25);
  EXPECT_GT(drawing_likeness(result.model, truth, 2), 0.99);
}

TEST(TreeFit, AWrongFirstMapLeavesNoTraceInTheTrunk) {
  // Its trunk has a colour of its own, which tempts the covers to give it a map.
  const Model truth = load_model(IFSFIT_SOURCE_DIR "/examples/tree.json");
  const FitResult result = fit(render(truth), {.time_limit = kNoHurry});
  EXPECT_THAT(verdict_text(result),
              HasSubstr("Exact code: 2 branches on a square, 7 levels deep."));
  EXPECT_EQ(result.shades, Shades::kFlat);
}

TEST(TreeFit, TellsAPenThatShrinksFromOneThatDoesNot) {
  for (const bool shrinks : {false, true}) {
    Random random(3);
    Model truth = branching_tree(2, 6, 400, random);
    Trunk trunk = truth.trunk.value_or(Trunk{});
    trunk.pen *= shrinks ? 6 : 2;
    trunk.pen_shrinks = shrinks;
    truth.trunk = trunk;
    const Model found = fit(render(truth), {.time_limit = kNoHurry}).model;
    const Trunk own = found.trunk.value_or(Trunk{});
    EXPECT_EQ(std::pair(own.depth, own.pen_shrinks), std::pair(6, shrinks));
    EXPECT_NEAR(own.pen * plane_to_pixels(found.view).a, shrinks ? 9 : 3, 1);
  }
}

TEST(TreeFit, AWrongDepthOrTrunkIsNeitherExactNorAhead) {
  Random random(1);
  const Model truth = branching_tree(2, 6, 400, random);
  Workbench bench(render(truth));
  EXPECT_TRUE(bench.verdict(truth).is_exact());
  std::vector<Trunk> misses(3, truth.trunk.value_or(Trunk{}));
  ++misses[0].depth;
  --misses[1].depth;
  misses[2].parts[0].points[0].y += 0.4;
  for (const Trunk& trunk : misses) {
    Model miss = truth;
    miss.trunk = trunk;
    EXPECT_FALSE(bench.verdict(miss).has_exact_shape());
    EXPECT_LT(bench.score(miss), bench.score(truth));
  }
}

TEST(StageOfACurve, IsFoundWithItsLineAndItsPen) {
  Model truth = in_black(textbook_model("koch", 500));
  truth.trunk = {.parts = {{PartKind::kStroke, {{0, 0}, {1, 0}}}},
                 .depth = 3,
                 .is_start_shape = true,
                 .pen = 0.006};
  const FitResult result = fit(render(truth, {.depth = 3}), {.time_limit = kNoHurry});
  EXPECT_TRUE(result.exact);
  EXPECT_EQ(std::pow(result.model.maps.size(), result.model.trunk.value_or(Trunk{}).depth), 64);
  EXPECT_THAT(summary_text(result.model), HasSubstr("on a line"));
  EXPECT_GT(attractor_likeness(result.model, truth), 0.97);
}

TEST(StageOfAShape, KeepsItsStartShapeInTheModel) {
  const Scene scene = stage_scene(textbook_model("sierpinski", 400), 3, true);
  const Model found = fit(scene.picture, {.time_limit = kNoHurry}).model;
  EXPECT_THAT(summary_text(found), testing::ContainsRegex("stage 3 of 3 maps.* on a triangle"));
  EXPECT_GT(compare(find_figure(scene.picture), find_figure(render(found, {.depth = 3}))).iou,
            0.93);
}

TEST(RuleFit, GivesTheMapsAndTheRule) {
  const Model truth = ruled_ring(5, 0.5, {0}, 400);
  const FitResult result = fit(render(truth), {.time_limit = kNoHurry});
  EXPECT_THAT(verdict_text(result),
              HasSubstr("Exact code: 5 maps of ratio 1/2; never the same map twice."));
  EXPECT_LT(map_errors(result.model, truth).pixels, 0.25);
}

TEST(RuleFit, IsNotTakenForThePlainCodeOfItsDarkerColours) {
  const Model truth = load_model(IFSFIT_SOURCE_DIR "/examples/rule.json");
  // Its maps may be turned five ways, and which the correlation prefers hangs on a few points.
  for (const int points : {0, 3'000'000, 5'000'000})
    EXPECT_EQ(summary_text(fit(render(truth, {points}), {.time_limit = kNoHurry}).model),
              summary_text(truth));
}

TEST(RuleFit, FindsARuleOnTheLastTwoMaps) {
  const Model truth = ruled_after_repeats(400);
  const FitResult result = fit(render(truth), {.time_limit = kNoHurry});
  EXPECT_THAT(verdict_text(result), HasSubstr("Exact code: 4 maps of ratio 1/2, written as 8"));
  EXPECT_GT(drawing_likeness(result.model, truth, 2), 0.99);
}

TEST(RuleFit, AWrongRuleIsNeitherExactNorAhead) {
  const Model truth = ruled_ring(4, 0.5, {0}, 400);
  Workbench bench(render(truth));
  EXPECT_TRUE(bench.verdict(truth).is_exact());
  for (const int map : {0, 1}) {
    Model miss = truth;
    miss.rule[0][map] = 1 - miss.rule[0][map];
    EXPECT_FALSE(bench.verdict(miss).has_exact_shape());
    EXPECT_LT(bench.score(miss), bench.score(truth));
  }
}

TEST(Kinds, OneThatIsAskedForIsTheOnlyOneThatIsExact) {
  const Picture picture = render(pythagoras_tree(45, 4, 130));
  const FitResult ruled = fit(picture, {.time_limit = kNoHurry, .kind = Kind::kRule});
  EXPECT_NE(kind_of(ruled.model), Kind::kTree);
  EXPECT_FALSE(ruled.exact);

  // The fern is a tree too, with its stem for the trunk, but its plain code comes first.
  const Picture fern = render(in_black(textbook_model("fern", 300)));
  EXPECT_EQ(kind_of(fit(fern, {.time_limit = kNoHurry}).model), Kind::kAttractor);
  EXPECT_EQ(kind_of(fit(fern, {.time_limit = kNoHurry, .kind = Kind::kTree}).model), Kind::kTree);
  EXPECT_THAT(refusal_of([&] { fit(fern, {.preset = Preset::kBat, .kind = Kind::kTree}); }),
              HasSubstr("--kind"));
}

TEST(Kinds, AFitGoesOnFromAModelOfAnyKind) {
  for (const Model& truth : {pythagoras_tree(40, 5, 300), ruled_ring(4, 0.5, {2}, 300),
                             pruned_tree(300), placed_curves(300)}) {
    const FitResult result = fit(render(truth), {.time_limit = 1e-9, .init = truth});
    EXPECT_TRUE(result.exact);
    EXPECT_EQ(kind_of(result.model), kind_of(truth));
    EXPECT_EQ(result.model.rule.size(), truth.rule.size());
    EXPECT_EQ(result.model.placements.size(), truth.placements.size());
    EXPECT_GT(compare(find_figure(render(truth)), result.model).f_score, 0.99);
  }
}

}  // namespace
}  // namespace ifsfit::test
