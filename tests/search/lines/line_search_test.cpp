// Islands, filling curves and plants, from their pictures.
#include "ifsfit/description.hpp"
#include "ifsfit/fit.hpp"
#include "model/extent.hpp"
#include "search/lines/trace.hpp"
#include "support/curves.hpp"
#include "support/misses.hpp"
#include "support/program.hpp"
#include "support/workbench.hpp"

#include <numbers>
#include <opencv2/imgproc.hpp>

namespace ifsfit::test {
namespace {

TEST(TraceLine, FollowsALoopOnceAndAnOpenLineFromEndToEnd) {
  for (const int degrees : {360, 270}) {
    cv::Mat1b ink = cv::Mat1b::zeros(300, 300);
    cv::ellipse(ink, {150, 150}, {120, 120}, 0, 0, degrees, 1, 2);
    const Tracing tracing = trace_line(ink);
    ASSERT_FALSE(tracing.traces.empty());
    EXPECT_EQ(tracing.traces.front().is_loop(), degrees == 360);
    EXPECT_NEAR(tracing.traces.front().length(), 120 * degrees * std::numbers::pi / 180, 15);
  }
}

TEST(TraceLine, FindsNoneInScatteredInk) {
  cv::Mat1b ink = cv::Mat1b::zeros(300, 300);
  for (const int x : {50, 150, 250}) cv::line(ink, {x, 20}, {x, 280}, 1);
  EXPECT_TRUE(trace_line(ink).traces.empty());
}

TEST_F(ProgramTest, ASnowflakeIsThreeCopiesOfKochsCurveAndItsLSystemDrawsItAgain) {
  write_file(folder / "given.l", format_lsystem(system_named("snowflake")));
  ASSERT_EQ(run("render given.l -o given.png").status, 0);
  EXPECT_THAT(
      run("fit given.png -o out").out,
      testing::AllOf(HasSubstr("3 copies of a curve of 4 maps of ratio 1/3, at stage 4"),
                     HasSubstr("F+F--F+F"), HasSubstr("dimension is 1.262"), HasSubstr("Exact")));
  ASSERT_EQ(run("render out/model.l -o again.png").status, 0);
  EXPECT_GT(json_of("compare given.png again.png")["f_score"], 0.99);
}

TEST(LineSearch, AStretchedOrShearedLineKeepsItsLSystemAndNamesTheStretch) {
  for (const auto& [name, frame, words] :
       {std::tuple("snowflake", scaling(1, 0.95), "stretched 1.05"),
        {"quadratic", scaling(1, 0.985), "stretched 1.01"},
        {"hilbert", Affine{1, 0.1, 0, 0.62, 0, 0}, "stretched 1.6"}}) {
    SCOPED_TRACE(name);
    const Model upright = line_model(system_named(name), 600);
    Model truth = conjugate(upright, frame);
    truth.view = framing_view(truth);
    const FitResult result = fit(stage_picture(truth), {.time_limit = 1e6, .effort = 0.3});
    EXPECT_TRUE(result.exact);
    EXPECT_EQ(summary_text(result.model), summary_text(upright));
    EXPECT_THAT(result.book.value_or(BookForm{}).text, HasSubstr(words));
    EXPECT_THAT(lsystem_text(result.model), HasSubstr("Axiom"));
  }
}

TEST(LineSearch, AnOpenCurveIsNoIslandOfItsFirstRound) {
  const Model koch = line_model({"koch", 6, "F", {{'F', "F+F--F+F"}}, 3}, 600);
  EXPECT_EQ(summary_text(fit(stage_picture(koch), {}).model),
            "stage 3 of 4 maps of ratio 1/3 on a line");
}

TEST(LineSearch, AFaintAndBrokenHilbertCurveIsFound) {
  const Model truth = line_model(system_named("hilbert"), 500);
  Picture picture = stage_picture(truth);
  Random random(2);
  for (Pixel& pixel : picture.pixels) {
    const auto grey = static_cast<std::uint8_t>(random.chance(0.1) ? 255 : 170 + pixel.r / 3);
    pixel = {grey, grey, grey};
  }
  const FitResult result = fit(picture, {});
  EXPECT_TRUE(result.exact);
  EXPECT_EQ(kind_of(result.model), Kind::kFilling);
  EXPECT_GT(growth_likeness(result.model, truth), 0.95);
}

TEST(LineSearch, APlantsTrunkEndsWhereItsCopiesStart) {
  const Model found = fit(stage_picture(line_model(system_named("fan"), 600, 1.5)), {}).model;
  ASSERT_TRUE(found.is_tree());
  const std::vector<TrunkPart> parts = found.trunk.value_or(Trunk{}).parts;
  const double pixel = 1 / plane_to_pixels(found.view).a;
  const Point foot = parts.front().points.front();
  double nearest = 1e9;
  for (const Map& map : found.maps)
    nearest = std::min(nearest, length(map.transform * foot - parts.back().points.back()));
  EXPECT_LT(nearest, 2 * pixel);
}

TEST(LineSearch, AJaggedTreeHasNoGapAtItsForks) {
  const Model truth = model_of({"", 4, "\\90X", {{'X', "D[\\25@.7X]/40@.6X"}}, 8});
  Model small = truth;
  small.view = resized(truth.view, 300, 300);
  Picture picture = render(small);
  for (Pixel& pixel : picture.pixels) pixel = pixel.g < 200 ? Pixel{0, 0, 0} : Pixel{255, 255, 255};
  const FitResult result = fit(picture, {.time_limit = 1e6, .kind = Kind::kTree});
  EXPECT_THAT(result.book.value_or(BookForm{}).text,
              testing::ContainsRegex("1(.0+)?\\)\n.*1(.0+)?\\)\n"));
  EXPECT_THAT(lsystem_text(result.model), HasSubstr("X"));
}

TEST(LineSearch, AnIslandIsFoundWhereverItsTraceStarts) {
  for (const double turn : {0.0, 0.4, 1.1}) {
    const Model truth = line_model({"", 5, "F-F-F-F-F", {{'F', "F+F--F+F"}}, 3}, 500, turn);
    EXPECT_EQ(fit(stage_picture(truth), {.effort = 0.2}).model.placements.size(), 5U) << turn;
  }
}

TEST(LineSearch, ADragonThatTouchesItselfAndAnIslandOfManyPiecesAreFound) {
  for (const auto& [system, maps] : std::vector<std::pair<LSystem, std::size_t>>{
           {{"dragon", 8, "FX", {{'F', ""}, {'X', "-FX++FY-"}, {'Y', "+FX--FY+"}}, 12}, 2},
           {{"many", 4, "F-F-F-F", {{'F', "F+FF-FF-F-F+F+FF-F-F+F+FF+FF-F"}}, 2}, 18}}) {
    const Picture picture =
        render_lsystem(Engine({.backend = BackendKind::kCpu}), system, 600, 600);
    const FitResult result = fit(picture, {.time_limit = 1e6, .effort = 0.3});
    EXPECT_TRUE(result.exact) << system.name;
    EXPECT_EQ(result.model.maps.size(), maps) << system.name;
    EXPECT_EQ(result.model.trunk.value_or(Trunk{}).depth, system.depth) << system.name;
  }
}

TEST(LineSearch, APlantWithThornsIsNotThePlainOne) {
  const Model plain = line_model(system_named("fan"), 600, 1.5);
  Model thorny = plain;
  const std::vector<Point> stem = plain.trunk->parts.front().points;
  const Affine on_stem = line_map(stem.front(), stem.back());
  thorny.trunk->parts.push_back(
      {PartKind::kStroke,
       {on_stem * Point{0.6, 0.2}, on_stem * Point{0.4, 0}, on_stem * Point{0.6, -0.2}}});
  const FitResult found = fit(stage_picture(plain), {.time_limit = 1e6, .effort = 0.1});
  ASSERT_TRUE(found.exact && found.model.is_tree());
  EXPECT_FALSE(Workbench(stage_picture(thorny)).verdict(found.model).has_exact_shape());
}

TEST(LineSearch, ABentSnowflakeIsNotTheStraightOne) {
  const Picture straight = stage_picture(line_model(system_named("snowflake"), 600));
  const FitOptions options{.time_limit = 1e6, .effort = 0.1};
  const FitResult found = fit(straight, options);
  ASSERT_TRUE(found.exact && found.model.placements.size() == 3);
  EXPECT_FALSE(Workbench(bent(straight, 0.015)).verdict(found.model).has_exact_shape());
  EXPECT_FALSE(fit(bent(straight, 0.015), options).exact);
}

}  // namespace
}  // namespace ifsfit::test
