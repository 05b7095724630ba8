// The search's stages, each on a case whose answer is known.

#include "cpu/host_backends.hpp"
#include "ifsfit/render.hpp"
#include "search/core/alignment.hpp"
#include "search/evolve/moves.hpp"
#include "search/outline/pool.hpp"
#include "search/outline/proposals.hpp"
#include "search/pipeline.hpp"
#include "search/refine/probabilities.hpp"
#include "search/stage/stage_fit.hpp"
#include "support/codes.hpp"
#include "support/harness.hpp"
#include "support/scenes.hpp"
#include "support/workbench.hpp"

namespace ifsfit::test {
namespace {

/// A picture of a known code, made ready for any stage.
struct Stage {
  explicit Stage(const Model& model, std::int64_t points = 0, FitOptions given = {})
      : options(std::move(given)),
        input(examine(render(model, {points}), options)),
        target(make_target(input.clusters, input.ink.background)),
        context(*backend, target, input.parameters, input.log, 1),
        truth(target.from_model(model)) {}

  double cells_between(const Affine& first, const Affine& second) const {
    return map_distance(first, second, target.frame) * target.fine().cells_per_unit;
  }

  std::unique_ptr<Backend> backend = make_cpu_backend();
  FitOptions options;
  FitInput input;
  Target target;
  SearchContext context;
  Code truth;
};

TEST(Proposals, FindTheMapOfEachColor) {
  Stage stage(textbook_model("heighway", 300));
  const Coverage coverage(stage.context);
  std::vector<MapRequest> requests;
  for (const int cluster : {0, 1})
    requests.push_back({coverage.places(coverage.of_cluster(cluster)), 2560, 1});
  const std::vector<Affine> found = propose(stage.context, requests, {}, settings::kUsualLimits);
  for (const Map& map : stage.truth) {
    EXPECT_TRUE(std::ranges::any_of(
        found, [&](const Affine& each) { return stage.cells_between(each, map.transform) < 1; }));
  }
}

TEST(Pool, PrefersFactorsToTheirComposites) {
  Stage stage(in_black(textbook_model("sierpinski", 200)));
  const Coverage coverage(stage.context);
  Code with_composites = stage.truth;
  pad_code(with_composites, 12);
  const std::vector<Footprint> footprints = coverage.footprints(with_composites);
  Pool pool(coverage, stage.target.frame);
  pool.add(footprints);
  const auto cover = pool.choose_cover(std::span(footprints).subspan(3),
                                       {2, 20, Coloring::kIgnored, 64}, stage.context.random);
  EXPECT_EQ(cover.size(), 3U);
  EXPECT_EQ(coverage.uncovered(cover, Coloring::kIgnored).size(), 0);
}

TEST(Alignment, BringsMapsFromACellAwayToATenth) {
  Stage stage(textbook_model("christmas", 300));
  std::vector<Code> codes{stage.truth};
  codes[0][0].transform.e += 1.0 / 300;
  codes[0][2].transform.b += 0.01;
  align(stage.context, stage.target.fine(), codes, 8);
  for (int map = 0; map < 3; ++map)
    EXPECT_LT(stage.cells_between(codes[0][map].transform, stage.truth[map].transform), 0.1);
}

TEST(Density, RecoversProbabilitiesAndPoints) {
  Model model = in_black(textbook_model("sierpinski", 400));
  const std::array probabilities{0.48, 0.32, 0.2};
  for (int map = 0; map < 3; ++map) model.maps[map].probability = probabilities[map];
  Stage stage(model, 40'000);
  weigh_by_area(stage.truth);
  const Sampling density =
      fit_probabilities(stage.context, {stage.truth, stage.target.sharp.points});
  for (int map = 0; map < 3; ++map)
    EXPECT_NEAR(density.code[map].probability, probabilities[map], 0.03);
  EXPECT_NEAR(density.points, 40'000, 8000);
}

TEST(Density, WhatLiesBeyondACutStarvesNoMap) {
  const Model model = in_black(textbook_model("sierpinski", 400));
  View narrow = model.view;
  narrow.width = 280;
  const Model shown = widened_to(model, narrow);
  Stage stage(shown, 30'000);
  const Target cut = make_target(stage.input.clusters, stage.input.ink.background, {.right = true});
  SearchContext context(stage.context, cut);
  const Code truth = conjugate(shown.maps, inverse(cut.to_pixels()) * plane_to_pixels(shown.view));
  const Sampling density = fit_probabilities(context, {truth, cut.sharp.points});
  for (const Map& map : density.code) EXPECT_NEAR(map.probability, 1.0 / 3, 0.03);
}

TEST(Moves, AMergeUndoesASplit) {
  const Affine map = translation({0.2, 0.1}) * rotation(1) * scaling(0.5, -0.5);
  Code code{{map}};
  Random random(1);
  split_map(code, 0, {}, random);
  EXPECT_EQ(code.size(), 2U);
  merge_map(code, 0, {});
  EXPECT_LT(map_distance(code.at(0).transform, map, {}), 0.02);
}

TEST(Moves, KeepToTheRangeAndReachBothEnds) {
  Code code = textbook_model("sierpinski", 1).maps;
  Random random(1);
  std::set<std::size_t> counts;
  for (int move = 0; move < 100; ++move) {
    change_map_count(
        code, {2, 5}, {}, [](Random&) { return scaling(0.5, 0.5); }, random);
    counts.insert(code.size());
  }
  EXPECT_THAT(counts, testing::ElementsAre(2, 3, 4, 5));
}

TEST(Stages, ALoneMapHasNoneEvenIfItShears) {
  const Workbench bench(render(textbook_model("sierpinski", 100)));
  EXPECT_EQ(deepest_stage(bench.reading->target, {{{0.7, 1.2, 0, 0.7, 0, 0}, 1}}, 0), 1);
}

}  // namespace
}  // namespace ifsfit::test
