// Whole fits of pictures that are cut, cluttered or hold several figures.
#include "ifsfit/render.hpp"
#include "ifsfit/report.hpp"
#include "imageio/decoders.hpp"
#include "search/outline/ranking.hpp"
#include "support/codes.hpp"
#include "support/harness.hpp"
#include "support/misses.hpp"
#include "support/scenes.hpp"

namespace ifsfit::test {
namespace {

TEST(Readings, ACutPictureGivesTheWholeAttractor) {
  const Scene scene = cut_scene(in_black(textbook_model("pentagon", 400)), 0.2);
  const FitRecord record = record_fit(scene.picture, {.time_limit = 1e6});
  EXPECT_TRUE(record.result.exact && record.result.cut);
  EXPECT_EQ(record.result.model.maps.size(), 5U);
  EXPECT_GT(attractor_likeness(widened_to(record.result.model, scene.truth.view), scene.truth),
            0.99);
  EXPECT_THAT(report_page(record), HasSubstr("only a part of the attractor"));
}

TEST(Readings, TheLargestFigureIsFittedAndTheOthersAreOffered) {
  Picture page = blank_picture(620, 320, {255, 255, 255});
  paste(page, render(in_black(textbook_model("sierpinski", 260))), 10, 30);
  paste(page, render(in_black(textbook_model("pentagon", 280))), 330, 20);
  EXPECT_EQ(count_figures(page), 2);
  const FitResult largest = fit(page, {.time_limit = 1e6});
  EXPECT_THAT(verdict_text(largest),
              testing::ContainsRegex("^Exact code: 5 maps.*largest of 2 figures"));
  EXPECT_THAT(verdict_text(fit(page, {.ink = {.figure = 2}})), HasSubstr("Exact code: 3 maps"));
  EXPECT_THAT(refusal_of([&] { fit(page, {.ink = {.figure = 3}}); }),
              HasSubstr("the picture holds 2"));
}

TEST(Readings, AGridBehindTheFigureIsNoPartOfIt) {
  const Model truth = in_black(textbook_model("sierpinski", 300));
  Picture picture = render(truth);
  for (int y = 0; y < picture.height; ++y) {
    for (int x = 0; x < picture.width; ++x) {
      if ((x % 40 == 17 || y % 40 == 17) && picture.at(x, y).r == 255)
        picture.at(x, y) = {150, 150, 190};
    }
  }
  const FitResult result = fit(picture, {.time_limit = 1e6});
  EXPECT_EQ(result.model.maps.size(), 3U);
  EXPECT_GT(attractor_likeness(result.model, truth), 0.99);
}

TEST(Readings, ATexturedGroundIsNoPhotograph) {
  const Model truth = in_black(textbook_model("sierpinski", 300));
  Random random(1);
  const FitResult result = fit(on_texture(render(truth), random), {.time_limit = 1e6});
  EXPECT_TRUE(result.exact);
  EXPECT_GT(attractor_likeness(result.model, truth), 0.99);
}

TEST(Readings, AWindowInATransparentMarginIsNotTheInk) {
  Picture page = blank_picture(400, 380, {0, 0, 0, 0});
  paste(page, blank_picture(340, 340, {0, 0, 0, 60}), 34, 26);
  paste(page, render(in_black(textbook_model("sierpinski", 320))), 40, 30);
  EXPECT_THAT(verdict_text(fit(page, {.time_limit = 1e6})), HasSubstr("Exact code: 3 maps"));
}

TEST(Readings, AdviceOnAMaskDoesNotAskForOne) {
  const Picture picture = bent(render(in_black(textbook_model("sierpinski", 200))), 0.02);
  const Picture mask = mask_picture(find_figure(picture).mask);
  const FitResult result = fit(picture, {.time_limit = 1e6, .ink = {.mask = mask}});
  EXPECT_FALSE(result.exact);
  EXPECT_GT(result.measures.f_score, 0.8);
  EXPECT_THAT(result.advice,
              testing::AllOf(HasSubstr("is not drawn"), testing::Not(HasSubstr("--mask"))));
}

TEST(Readings, TheBackgroundOfAWholeFigureIsNotTakenForACutOne) {
  // With equal probabilities the large middle map is left pale, so that the inverse looks dense.
  std::vector<Affine> maps{rotation(std::numbers::pi / 6) * scaling(0.57735, 0.57735)};
  for (int arm = 0; arm < 6; ++arm)
    maps.push_back(translation(rotation(arm * std::numbers::pi / 3) * Point{0, 1}) *
                   scaling(1.0 / 3, 1.0 / 3));
  Model snowflake;
  snowflake.maps = code_from(maps);
  snowflake.view = {-1.7, -1.7, 1.7, 1.7, 900, 900};
  for (Map& map : snowflake.maps) map.probability = 1.0 / 7;
  const Picture picture = render(in_black(snowflake), {1'000'000});
  const FitRecord record = record_fit(picture, {.time_limit = 1e6});
  EXPECT_FALSE(record.result.cut);
  EXPECT_EQ(record.original.mask.at(0, 0), 0);
  EXPECT_GT(attractor_likeness(record.result.model, snowflake), 0.98);
}

TEST(Readings, TwoMapsThatEachKeepNearlyTheWholeFigureAreSymmetries) {
  const Affine curl = rotation(0.4) * scaling(0.95, 0.95);
  const Affine twig = translation({1, 0}) * scaling(0.2, 0.2);
  EXPECT_FALSE(holds_symmetry(code_from(std::array{curl, twig})));
  EXPECT_TRUE(holds_symmetry(code_from(std::array{curl, scaling(0.95, -0.95), twig})));
}

TEST(Readings, MoreThan32MapsAreFoundAndNoneIsASymmetry) {
  std::vector<Affine> tiles;
  for (int row = 0; row < 7; ++row) {
    for (int column = 0; column < 7; ++column) {
      if (row % 2 == 0 || column % 2 == 0)
        tiles.push_back({1.0 / 7, 0, 0, 1.0 / 7, column / 7.0, row / 7.0});
    }
  }
  const Model truth =
      in_black({{-0.05, -0.05, 1.05, 1.05, 540, 540}, {255, 255, 255}, code_from(tiles)});
  const Model found = fit(render(truth), {.time_limit = 1e6}).model;
  EXPECT_EQ(found.maps.size(), 40U);
  for (const Map& map : found.maps)
    EXPECT_NEAR(singular_values(map.transform).larger, 1.0 / 7, 0.01);
}

TEST(Readings, AFailureSaysWhatStayedUnexplained) {
  const FitResult result = fit(lettering("K", 48, 8), {.time_limit = 1e6, .maps = MapRange{2, 2}});
  EXPECT_FALSE(result.exact);
  EXPECT_THAT(result.advice, testing::ContainsRegex("[1-9][0-9.]*% of the.*--maps"));
}

}  // namespace
}  // namespace ifsfit::test
