// Whole fits of pictures that hold no code, or that hold one among other things.
#include <opencv2/imgproc.hpp>

#include "ifsfit/report.hpp"
#include "imageio/decoders.hpp"
#include "model/extent.hpp"
#include "picture/backdrop.hpp"
#include "support/curves.hpp"
#include "support/harness.hpp"
#include "support/scenes.hpp"

namespace ifsfit::test {
namespace {

constexpr Pixel kWhitePaper{255, 255, 255};

FitResult unhurried_fit(const Picture& picture, FitOptions options = {}) {
  options.time_limit = 1e6;
  return fit(picture, options);
}

TEST(NoCode, AFlagIsPaintedWhole) {
  Picture flag = blank_picture(120, 80, {250, 250, 250});
  as_matrix(flag).colRange(0, 40) = cv::Vec4b(0, 130, 60, 255);
  as_matrix(flag).colRange(80, 120) = cv::Vec4b(240, 120, 0, 255);
  const FitResult result = unhurried_fit(flag, {.maps = MapRange{8, 8}, .effort = 0.2});
  EXPECT_FALSE(result.exact_shape);
  EXPECT_EQ(result.measures.active, 120 * 80);
  EXPECT_GT(result.decibels.value_or(0), 20);
}

TEST(NoCode, ALineIsTooCoarseToTell) {
  Picture picture = blank_picture(96, 96, kWhitePaper);
  cv::line(as_matrix(picture), {40, 92}, {52, 3}, {0, 0, 0, 255});
  const FitResult result = unhurried_fit(picture, {.maps = MapRange{2, 64}, .effort = 0.1});
  EXPECT_FALSE(result.exact_shape);
  EXPECT_THAT(result.advice, HasSubstr("too coarse"));
}

TEST(Clutter, ATurtleAtTheEndOfItsLineIsPassedOver) {
  const Model truth = line_model({"koch", 6, "F", {{'F', "F+F--F+F"}}, 3}, 500);
  Picture picture = render(truth);
  const Point end = plane_to_pixels(truth.view) * truth.trunk->parts.front().points.back();
  cv::circle(as_matrix(picture), {cvRound(end.x), cvRound(end.y)}, 8, {0, 0, 0, 255}, cv::FILLED);
  const FitResult result = unhurried_fit(picture);
  EXPECT_TRUE(result.exact);
  EXPECT_GT(growth_likeness(result.model, truth), 0.95);
  EXPECT_THAT(verdict_text(result), HasSubstr("clutter"));
}

TEST(Clutter, TheSquaresThatStandForTransparencyAreNoInk) {
  const Model truth = textbook_model("sierpinski", 200);
  Picture picture = render(truth);
  for (int at = 0; at < 200 * 200; ++at) {
    if (picture.pixels[at] == kWhitePaper && (at % 200 / 8 + at / 200 / 8) % 2 == 0)
      picture.pixels[at] = {204, 204, 204};
  }
  const FitRecord record = record_fit(picture, {.time_limit = 1e6});
  EXPECT_TRUE(record.result.exact);
  EXPECT_GT(attractor_likeness(record.result.model, truth), 0.99);
  EXPECT_EQ(record.original.picture, picture);
}

TEST(Clutter, APanelInATransparentMarginIsThePaperOfItsLines) {
  Model truth = in_black(textbook_model("sierpinski", 300));
  for (Map& map : truth.maps) map.color = {255, 255, 255};
  truth.background = {0, 0, 0};
  Picture picture = blank_picture(380, 300, {0, 0, 0, 0});
  paste(picture, render(truth), 40, 0);
  EXPECT_TRUE(unhurried_fit(picture).exact);
}

TEST(LostPart, AStemThatWasErasedAsARuledLineComesBack) {
  const Model truth = line_model(system_named("fan"), 400, std::numbers::pi / 2);
  Picture picture = render(truth);
  // A shadow to the right and below makes the picture look like a plot.
  as_matrix(picture).colRange(394, 397) = cv::Vec4b(90, 90, 90, 255);
  as_matrix(picture).rowRange(394, 397) = cv::Vec4b(90, 90, 90, 255);
  const FitResult result = unhurried_fit(picture);
  EXPECT_TRUE(result.exact);
  EXPECT_GT(growth_likeness(result.model, truth), 0.97);
}

TEST(SimplerKinds, ATreeMayHaveOneBranch) {
  Model truth{.maps = {{rotation(0.5) * scaling(0.72, 0.72), 1}},
              .trunk = Trunk{.parts = {{PartKind::kOutline, {{1, 0}, {-0.5, 0.87}, {-0.5, -0.87}}}},
                             .depth = 8,
                             .pen = 0.012}};
  truth.view = resized(framing_view(truth), 300, 300);
  const FitResult result = unhurried_fit(render(truth));
  EXPECT_TRUE(result.exact);
  EXPECT_TRUE(result.model.is_tree());
  EXPECT_EQ(result.model.maps.size(), 1U);
  EXPECT_GT(result.measures.f_score, 0.99);
}

TEST(SimplerKinds, TheSoftEdgesOfALineAreNoDensity) {
  const Model truth = line_model({"flake", 6, "F--F--F", {{'F', "F+F--F+F"}}, 3}, 1200);
  Model thick = truth;
  thick.trunk->pen *= 3;
  const Picture large = render(thick);
  cv::Mat4b solid;
  cv::threshold(as_matrix(large), solid, 127, 255, cv::THRESH_BINARY);
  Picture picture = blank_picture(300, 300);
  cv::resize(solid, as_matrix(picture), {300, 300}, 0, 0, cv::INTER_AREA);
  const FitResult result = unhurried_fit(picture);
  EXPECT_TRUE(result.exact);
  EXPECT_EQ(kind_of(result.model), Kind::kIsland);
}

TEST(SimplerKinds, ACurveThatRetracesItsLinesIsFoundAtItsOwnStage) {
  const FitResult result =
      unhurried_fit(render(line_model({"levy", 8, "F", {{'F', "+F--F+"}}, 6}, 400)), {.seed = 2});
  EXPECT_TRUE(result.exact);
  EXPECT_EQ(result.model.maps.size(), 2U);
  EXPECT_EQ(result.model.trunk.value_or(Trunk{}).depth, 6);
}

TEST(Probabilities, OfSolidInkAreTheMapsAreas) {
  const Scene scene = stage_scene(in_black(textbook_model("sierpinski", 700)), 7, true);
  for (const Map& map : unhurried_fit(scene.picture, {.kind = Kind::kAttractor}).model.maps)
    EXPECT_NEAR(map.probability, 1.0 / 3, 0.005);
}

}  // namespace
}  // namespace ifsfit::test
