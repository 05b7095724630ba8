// Whole fits of densities and stages.
#include <opencv2/imgproc.hpp>

#include "ifsfit/density.hpp"
#include "ifsfit/formats.hpp"
#include "ifsfit/render.hpp"
#include "ifsfit/report.hpp"
#include "ifsfit/shading.hpp"
#include "support/harness.hpp"
#include "support/scenes.hpp"

namespace ifsfit::test {
namespace {

constexpr double kAmpleTime = 1e6;

Model overlapping(int maps, int size) {
  Random random(maps);
  return overlapping_model(maps, size, random);
}

void expect_same_maps(const FitResult& result, const Model& truth, double pixels) {
  EXPECT_TRUE(result.exact);
  EXPECT_EQ(result.model.maps.size(), truth.maps.size());
  const MapErrors errors = map_errors(result.model, truth);
  EXPECT_LT(errors.pixels, pixels);
  EXPECT_LT(errors.probability, 0.03);
}

double mean_difference(const Picture& first, const Picture& second) {
  double sum = 0;
  for (std::size_t at = 0; at < first.pixels.size(); ++at)
    sum += std::abs(first.pixels[at].g - second.pixels.at(at).g);
  return sum / static_cast<double>(first.pixels.size());
}

TEST(MeasureFit, FindsTheMapsTheirNumberAndTheTone) {
  for (const auto& [maps, curve, ramp] : {std::tuple(3, ToneCurve::kLog, "inferno"),
                                          {4, ToneCurve::kPower, "ink"},
                                          {2, ToneCurve::kLinear, "viridis"}}) {
    SCOPED_TRACE(ramp);
    const Scene scene = shaded_scene(overlapping(maps, 300), curve, ramp);
    const FitRecord record = record_fit(scene.picture, {.time_limit = kAmpleTime});
    expect_same_maps(record.result, scene.truth, 1);
    ASSERT_TRUE(record.result.model.tone);
    EXPECT_LT(mean_difference(scene.picture, record.reconstruction.figure.picture), 3);
  }
}

TEST(MeasureFit, ReadsARampThatResizingHasBlended) {
  Model truth = parse_model(
      ".62 .31 -.36 .54 .5 .5 .42\n.55 -.4 .46 .47 -.5 .5 .42\n.3 -.05 .03 .6 0 -.5 .16");
  truth.tone =
      Tone{.curve = ToneCurve::kLog, .parameter = 300, .ramp = named_ramps().at("inferno")};
  truth.view = resized(truth.view, 600, 600);
  const Picture large = render(truth, {.supersample = 1});
  Picture half = blank_picture(300, 300, {});
  cv::resize(
      cv::Mat4b(600, 600, reinterpret_cast<cv::Vec4b*>(const_cast<Pixel*>(large.pixels.data()))),
      cv::Mat4b(300, 300, reinterpret_cast<cv::Vec4b*>(half.pixels.data())), {300, 300}, 0, 0,
      cv::INTER_AREA);
  truth.view = resized(truth.view, 300, 300);
  const FitResult result = fit(half, {.time_limit = kAmpleTime});
  expect_same_maps(result, truth, 1);
  EXPECT_EQ(result.model.tone.value_or(Tone{}).ramp, named_ramps().at("inferno"));
}

TEST(MeasureFit, FindsAMapThatTheOutlineHides) {
  Model truth = parse_model(
      ".54 -.31 .31 .54 1 0 .3\n.54 -.31 .31 .54 -.5 .87 .3\n.54 -.31 .31 .54 -.5 -.87 .3\n.3 0 0 "
      ".3 0 0 .1");
  truth.tone =
      Tone{.curve = ToneCurve::kLog, .parameter = 300, .ramp = named_ramps().at("inferno")};
  const Picture picture = render(truth);
  for (const std::uint64_t seed : {1U, 2U}) {
    const FitResult result = fit(picture, {.seed = seed, .time_limit = kAmpleTime});
    EXPECT_TRUE(result.exact && result.model.tone) << seed;
    EXPECT_EQ(result.model.maps.size(), 4U) << seed;
    // The figure's threefold symmetry leaves the turns open, but not the sizes or the weights.
    for (const Map& map : result.model.maps) {
      const double ratio = std::sqrt(std::abs(determinant(map.transform)));
      EXPECT_NEAR(ratio, ratio < 0.45 ? 0.3 : 0.623, 0.02) << seed;
      EXPECT_NEAR(map.probability, ratio < 0.45 ? 0.1 : 0.3, 0.03) << seed;
    }
  }
}

TEST(MeasureFit, ClippedShadesAreTakenAsTheyAreOnlyIfAskedTo) {
  Scene scene = blurred_scene(overlapping(3, 128), 1);
  for (Pixel& pixel : scene.picture.pixels)
    pixel.r = pixel.g = pixel.b = static_cast<std::uint8_t>(std::min(255, 3 * pixel.r));
  const auto errors_with = [&](bool clipped) {
    const FitOptions options{.time_limit = kAmpleTime,
                             .maps = MapRange{3, 3},
                             .tone = {.curve = ToneCurve::kLinear, .clipped = clipped}};
    return map_errors(fit(scene.picture, options).model, scene.truth);
  };
  const MapErrors allowed_for = errors_with(true);
  EXPECT_LT(allowed_for.pixels, 2);
  EXPECT_LT(allowed_for.probability, errors_with(false).probability);
}

TEST(MeasureFit, FindsTheBlur) {
  const Scene scene = blurred_scene(overlapping(4, 128), 2);
  const FitResult result = fit(scene.picture, {.time_limit = kAmpleTime});
  expect_same_maps(result, scene.truth, 1);
  EXPECT_NEAR(result.model.tone.value_or(Tone{}).blur * plane_to_pixels(result.model.view).a, 2,
              0.25);
}

TEST(MeasureFit, GivesOneModelOnAnyBackEnd) {
  const Picture picture = blurred_scene(overlapping(2, 64), 1.5).picture;
  const auto on = [&](ComputeOptions compute) {
    return fit(picture, {.time_limit = kAmpleTime, .maps = MapRange{2, 2}, .compute = compute})
        .model;
  };
  EXPECT_EQ(on({BackendKind::kReference, 0, 1}), on({BackendKind::kCpu, 0, 2}));
}

TEST(MeasureFit, ShadingCanBeSwitchedOff) {
  const Picture picture =
      shaded_scene(textbook_model("dust", 160), ToneCurve::kLinear, "ink").picture;
  EXPECT_TRUE(fit(picture, {.tone = {.shaded = true}}).model.tone);
  EXPECT_FALSE(fit(picture, {.tone = {.shaded = false}}).model.tone);
}

TEST(MeasureFit, PointsKeepTheirCoordinates) {
  const Code truth = conjugate(overlapping(3, 1).maps, translation({500, -20}) * scaling(10, 10));
  const std::vector<Point> points = sample_points({.maps = truth}, 100'000);
  FitOptions options{.time_limit = kAmpleTime};
  const Picture picture = picture_to_fit(density_of(points), options);
  const FitResult result = fit(picture, options);
  expect_same_maps(result, {result.model.view, {}, truth}, 1.5);
}

TEST(StageFit, GivesTheMapsAndCountsTheRounds) {
  for (const auto& [name, rounds, filled] : {std::tuple("sierpinski", 3, true),
                                             {"carpet", 2, true},
                                             {"carpet", 3, true},
                                             {"pentagon", 2, false},
                                             {"pentagon", 3, false},
                                             {"hexagon", 2, false}}) {
    SCOPED_TRACE(name);
    const Scene scene = stage_scene(textbook_model(name, 400), rounds, filled);
    const FitResult result = fit(scene.picture, {.time_limit = kAmpleTime});
    EXPECT_THAT(verdict_text(result), HasSubstr(std::to_string(scene.truth.maps.size()) +
                                                " maps, drawn to stage " + std::to_string(rounds)));
    EXPECT_GT(attractor_likeness(result.model, scene.truth), 0.95);
  }
}

TEST(MeasureFit, CompositesGiveWayToTheirFactor) {
  // Its maps hardly shrink, so the three composites are drawn more finely than the two true maps.
  Model truth{.maps = {{{-0.486, 0.657, 0.635, 0.54, 0.464, -0.107}, 0.725},
                       {{-0.138, 0.323, 0.664, 0.578, 0.805, -0.331}, 0.275}}};
  truth.view = framing_view(truth);
  const Scene scene = shaded_scene(truth, ToneCurve::kLinear, "grey");
  Model start = scene.truth;
  const Map outer = start.maps.back();
  start.maps.pop_back();
  for (const Map& inner : scene.truth.maps)
    start.maps.push_back(
        {outer.transform * inner.transform, outer.probability * inner.probability});
  const FitResult result = fit(scene.picture, {.time_limit = kAmpleTime, .init = start});
  EXPECT_EQ(result.model.maps.size(), 2U);
}

TEST(StageFit, AnEarlyWrongCodeDoesNotHoldUpTheRightOne) {
  const Scene scene = stage_scene(textbook_model("sierpinski", 600), 3, true);
  for (std::uint64_t seed = 1; seed <= 6; ++seed) {
    const FitResult result = fit(scene.picture, {.seed = seed, .time_limit = kAmpleTime});
    // With turned maps, the same picture is also stage 4 of a kite.
    EXPECT_THAT(verdict_text(result), testing::ContainsRegex("3 maps, drawn to stage [34]"))
        << seed;
  }
}

}  // namespace
}  // namespace ifsfit::test
