// Whole fits through the public API. None depends on the clock.
#include "ifsfit/fit.hpp"

#include "ifsfit/density.hpp"
#include "ifsfit/render.hpp"
#include "ifsfit/report.hpp"
#include "imageio/decoders.hpp"
#include "model/formats/formats.hpp"
#include "support/codes.hpp"
#include "support/degrade.hpp"
#include "support/harness.hpp"
#include "support/misses.hpp"
#include "support/scenes.hpp"
#include "support/systems.hpp"

namespace ifsfit::test {
namespace {

FitResult patient_fit(const Picture& picture, FitOptions options = {}) {
  options.time_limit = 1e6;
  return fit(picture, options);
}

void expect_recovered(const FitResult& result, const Model& truth, double likeness = 0.995) {
  EXPECT_TRUE(result.exact);
  EXPECT_LE(result.model.maps.size(), truth.maps.size());
  EXPECT_GT(attractor_likeness(result.model, truth), likeness);
}

class TextbookFit : public testing::TestWithParam<std::string> {};

TEST_P(TextbookFit, InColorGivesEveryMapItsColor) {
  const Model truth = textbook_model(GetParam(), 360);
  const FitResult result = patient_fit(render(truth));
  expect_recovered(result, truth);
  EXPECT_EQ(result.model.maps.size(), truth.maps.size());
  EXPECT_LT(result.measures.color_error, 0.03);
}

TEST_P(TextbookFit, InBlack) {
  const Model truth = in_black(textbook_model(GetParam(), 360));
  expect_recovered(patient_fit(render(truth)), truth);
}

INSTANTIATE_TEST_SUITE_P(Codes, TextbookFit, testing::ValuesIn(textbook_names()),
                         [](const auto& each) { return each.param; });

class DegradedFit : public testing::TestWithParam<std::size_t> {};

TEST_P(DegradedFit, AddsNoMaps) {
  const Scene scene = degradations()[GetParam()].apply(textbook_model("christmas", 300));
  expect_recovered(patient_fit(scene.picture), scene.truth, 0.98);
}

INSTANTIATE_TEST_SUITE_P(Kinds, DegradedFit, testing::Range<std::size_t>(0, degradations().size()),
                         [](const auto& each) { return degradations()[each.param].name; });

TEST(Fit, RecoversRandomCodes) {
  Random random(11);
  for (const int maps : {2, 4, 6}) {
    const Model truth = in_black(random_model(maps, 400, random));
    expect_recovered(patient_fit(render(truth)), truth);
  }
}

TEST(Fit, RecoversAFilledFigureFromTooFewPoints) {
  const Model truth = in_black(textbook_model("carpet", 450));
  expect_recovered(patient_fit(render(truth, {60'000})), truth, 0.98);
}

TEST(Fit, GivesTheFernsOwnCoefficients) {
  const Model truth = textbook_model("fern", 500);
  const Model found = patient_fit(render(truth)).model;
  ASSERT_EQ(found.maps.size(), 4U);
  for (const Map& map : truth.maps) {
    const Affine twin = std::ranges::find(found.maps, map.color, &Map::color)->transform;
    EXPECT_LT(map_distance(linear_part(twin), linear_part(map.transform), {}), 0.008);
  }
}

TEST(Fit, ASeedGivesOneModelOnAnyBackEndAndThreadCount) {
  const Picture picture = render(textbook_model("christmas", 200));
  const std::string expected = format_json(
      patient_fit(picture, {.seed = 5, .compute = {BackendKind::kReference, 0, 1}}).model);
  for (const int threads : {1, 2})
    EXPECT_EQ(
        format_json(
            patient_fit(picture, {.seed = 5, .compute = {BackendKind::kCpu, 0, threads}}).model),
        expected);
}

TEST(Fit, SearchersSideBySideGiveOneModelOnAnyThreadCount) {
  const Picture picture = cut_scene(in_black(textbook_model("pentagon", 240)), 0.2).picture;
  const Model alone = patient_fit(picture, {.compute = {BackendKind::kCpu, 0, 1}}).model;
  for (const int threads : {2, 7})
    EXPECT_EQ(patient_fit(picture, {.compute = {BackendKind::kCpu, 0, threads}}).model, alone);
}

TEST(Fit, ASearchThatIsEndedEarlyIsTheStartOfTheWholeOne) {
  const Picture picture = render(in_black(textbook_model("fern", 240)));
  const auto leaders_within = [&](std::size_t most, double limit) {
    std::vector<Model> leaders;
    std::atomic<bool> stop = false;
    const auto follow = [&](const Progress& progress) {
      if (progress.improved && !stop) leaders.push_back(progress.best);
      stop = leaders.size() == most;
    };
    fit(picture, {.time_limit = limit, .on_progress = follow, .stop = &stop});
    return leaders;
  };
  std::vector<Model> whole = leaders_within(SIZE_MAX, 1e6);
  ASSERT_GT(whole.size(), 2U);
  whole.pop_back();
  EXPECT_EQ(leaders_within(whole.size(), 500), whole);
}

TEST(Fit, AStripTwoPixelsWideIsNeverExact) {
  Picture strip = blank_picture(2, 3000, {255, 255, 255});
  for (int y = 100; y < 2900; ++y) strip.at(y % 2, y) = {};
  const FitResult result = patient_fit(strip);
  EXPECT_FALSE(result.exact);
  EXPECT_THAT(result.advice, testing::Not(testing::IsEmpty()));
}

TEST(Fit, APictureTooLargeForItsLimitIsReducedButKeepsItsView) {
  const Model truth = in_black(textbook_model("sierpinski", 2000));
  const FitRecord record =
      record_fit(render(truth, {2'000'000}), {.time_limit = 1e-9, .init = truth});
  EXPECT_EQ(record.original.mask.width, 1000);
  EXPECT_EQ(record.result.model.view.width, 2000);
  EXPECT_GT(attractor_likeness(record.result.model, truth), 0.99);
}

TEST(Fit, AStemOfFewPointsGetsAMapOfItsOwn) {
  Model truth = textbook_model("fern", 400);
  for (Map& map : truth.maps) {
    const double area = std::abs(determinant(map.transform));
    map.probability = area > 0.5 ? 0.85 : (area > 0.05 ? 0.07 : 0.01);
  }
  Random random(2);
  FitOptions options;
  const Picture picture =
      picture_to_fit(density_of(scattered_points(truth, 6000, 0, random)), options);
  const Code found = patient_fit(picture, options).model.maps;
  ASSERT_EQ(found.size(), 4U);
  // Without the stem, the leaflets stretch to cover it.
  for (const Map& map : truth.maps) {
    const auto gap = [&](const Map& own) {
      const Affine d = shifted(own.transform, -1, map.transform);
      return std::max({std::abs(d.a), std::abs(d.b), std::abs(d.c), std::abs(d.d)});
    };
    EXPECT_LT(gap(std::ranges::min(found, {}, gap)), map.probability > 0.05 ? 0.05 : 0.1);
  }
}

TEST(Fit, PointsComeBackInTheirOwnPlaneWithTheirShareOfStrays) {
  Model truth = in_black(textbook_model("sierpinski", 400));
  const Affine stretch = scaling(1, 100);
  Random random(4);
  std::vector<Point> points = scattered_points(truth, 6000, 0.05, random);
  for (Point& point : points) point = stretch * point;
  FitOptions options;
  const Picture picture = picture_to_fit(density_of(points), options);
  const FitResult result = patient_fit(picture, options);
  EXPECT_TRUE(result.exact);
  EXPECT_NEAR(result.strays, 0.04, 0.015);
  EXPECT_THAT(verdict_text(result), HasSubstr("of the points stray"));
  Model found = truth;
  found.maps = conjugate(result.model.maps, inverse(stretch));
  EXPECT_EQ(found.maps.size(), 3U);
  EXPECT_GT(attractor_likeness(found, truth), 0.95);
}

TEST(Fit, ASilhouetteGetsAnApproximationWithTheMapsAllowed) {
  const FitResult result = patient_fit(lettering("S", 130, 20), {.maps = MapRange{10, 10}});
  EXPECT_FALSE(result.exact);
  EXPECT_EQ(result.model.maps.size(), 10U);
  EXPECT_GT(result.measures.iou, 0.85);
}

TEST(Fit, MoreMapsThanNeededLeaveTheAttractorAlone) {
  const Model truth = in_black(textbook_model("sierpinski", 200));
  const Model found = patient_fit(render(truth), {.maps = MapRange{5, 5}}).model;
  EXPECT_EQ(found.maps.size(), 5U);
  EXPECT_GT(attractor_likeness(found, truth), 0.995);
}

TEST(Fit, GoesOnFromAnInitialModelInAnyFrame) {
  const Model truth = textbook_model("fern", 300);
  Model start = truth;
  start.maps[1].transform.a += 0.02;
  start.view = {0, 0, 1, 1, 9, 7};
  for (const char* refiner : {"mads", "luus-jaakola"}) {
    expect_recovered(
        patient_fit(render(truth),
                    {.init = start, .parameters = {{"proposals", "off"}, {"refine", refiner}}}),
        truth);
  }
}

TEST(Fit, StoppingOrRunningOutOfTimeKeepsTheBestSoFar) {
  const Picture picture = render(textbook_model("sierpinski", 200));
  std::atomic<bool> stop = false;
  const FitResult stopped = patient_fit(
      picture,
      {.on_progress = [&](const Progress& progress) { stop = progress.iou > 0.8; }, .stop = &stop});
  EXPECT_EQ(stopped.ending, Ending::kStopped);
  EXPECT_GT(stopped.measures.iou, 0.8);
  const FitResult hurried = fit(picture, {.time_limit = 1e-9});
  EXPECT_EQ(hurried.ending, Ending::kTimeLimit);
  EXPECT_FALSE(hurried.exact);
  EXPECT_FALSE(hurried.model.maps.empty());
}

TEST(Fit, TheSmallestFiguresGiveASoundModel) {
  for (const int length : {1, 2, 30}) {
    Picture picture = blank_picture(32, 5, {255, 255, 255});
    std::fill_n(&picture.at(1, 2), length, Pixel{});
    const FitResult result = patient_fit(picture);
    EXPECT_GT(result.measures.f_score, 0.8) << length;
    EXPECT_NO_THROW(parse_model(format_json(result.model)));
  }
}

TEST(Fit, BadOptionsAreNamed) {
  const auto refusal = [](const FitOptions& options) {
    return refusal_of([&] { fit(lettering("A", 40, 4), options); });
  };
  EXPECT_THAT(refusal({.maps = MapRange{5, 3}}), HasSubstr("--maps"));
  EXPECT_THAT(refusal({.parameters = {{"alpha", "2"}}}),
              HasSubstr("--alpha must be a number from 0 to 1, not '2'"));
  EXPECT_THAT(refusal({.parameters = {{"speed", "2"}}}), HasSubstr("no parameter 'speed'"));
}

TEST(Fit, ASearcherThatIsLeftOutProposesNothing) {
  const Picture picture = render(pythagoras_tree(40, 4, 200));
  const auto kind_without = [&](const char* parts) {
    return kind_of(
        fit(picture, {.time_limit = 1e6, .parameters = {{"without", parts}}, .effort = 0.3}).model);
  };
  EXPECT_EQ(kind_without("rules, annealer"), Kind::kTree);
  EXPECT_NE(kind_without("plants,trees"), Kind::kTree);
  EXPECT_THAT(refusal_of([&] { kind_without("tree"); }), HasSubstr("--without must be"));
}

}  // namespace
}  // namespace ifsfit::test
