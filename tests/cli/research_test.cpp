// What a paper or a handout takes from the program.
#include <set>

#include "ifsfit/description.hpp"
#include "ifsfit/report.hpp"
#include "model/extent.hpp"
#include "search/advice.hpp"
#include "support/degrade.hpp"
#include "support/program.hpp"
#include "support/scenes.hpp"
#include "support/workbench.hpp"

namespace ifsfit::test {
namespace {

TEST_F(ProgramTest, SimilaritiesAreAllThatTheFlagAllows) {
  save_png(render(textbook_model("fern", 200)), folder / "fern.png");
  EXPECT_THAT(run("fit fern.png -o out --similarities --maps 2-64 --effort 0.05").out,
              HasSubstr("--similarities forbids"));
  for (const Map& map : load_model(folder / "out/model.json").maps)
    EXPECT_NEAR(shape_of(map.transform).smaller_scale, shape_of(map.transform).larger_scale, 1e-6);
  save_png(render(textbook_model("levy", 200)), folder / "levy.png");
  EXPECT_EQ(json_of("fit levy.png -o out --similarities")["exact"], true);
}

TEST_F(ProgramTest, ABatchRanksByVerdictAndGivesDimensionsInEveryTable) {
  save_png(render(textbook_model("sierpinski", 300), {20'000}), folder / "z_|gasket%.png");
  save_png(lettering("S", 120, 20), folder / "a.png");
  ASSERT_EQ(run("batch a.png 'z_|gasket%.png' -o out --maps 3 --effort 0.05").status, 0);
  EXPECT_THAT(text("out/summary.md"),
              testing::ContainsRegex(
                  R"(z\\_\\\|gasket%.png \| exact \| 3 .* 1\.585 .*a.png \| approximate)"));
  EXPECT_THAT(text("out/summary.tex"), HasSubstr(R"(z\_\textbar{}gasket\%.png & exact & 3)"));
  EXPECT_THAT(text("out/summary.csv"), testing::EndsWith(",1.585,1\n"));
}

TEST_F(ProgramTest, TheCollageOfABlackFigureHasAColourForEachCopy) {
  save_png(render(in_black(textbook_model("pentagon", 200))), folder / "black.png");
  EXPECT_EQ(json_of("fit black.png -o out")["dimension"]["words"], "1.672");
  std::set<std::array<int, 3>> colors;
  for (const Pixel pixel : load_picture(folder / "out/collage.png").pixels)
    colors.insert({pixel.r / 64, pixel.g / 64, pixel.b / 64});
  EXPECT_EQ(colors.size(), 6U) << "with the paper";
}

TEST_F(ProgramTest, AFitStaysInTheCoordinatesOfTheModelThatItGoesOnFrom) {
  const Model given =
      conjugate(textbook_model("christmas", 160), translation({40, -7}) * scaling(5, 5));
  save_model({framing_view(given), given.background, given.maps}, folder / "given.json");
  ASSERT_EQ(run("fit tree.png -o out --init given.json").status, 0);
  EXPECT_LT(length(attractor_box(load_model(folder / "out/model.json").maps).low -
                   attractor_box(given.maps).low),
            0.1);
}

TEST_F(ProgramTest, AViewKeepsItsShapeUnlessASizeIsGivenAndTheBackgroundCanBeChosen) {
  save_model(textbook_model("sierpinski", 200), folder / "a.json");
  ASSERT_EQ(run("render a.json -o wide.png --view -4,-1,4,1 --background 10,20,30").status, 0);
  const Picture wide = load_picture(folder / "wide.png");
  EXPECT_EQ(std::pair(wide.width, wide.height), std::pair(200, 50));
  EXPECT_EQ(wide.at(0, 0), (Pixel{10, 20, 30}));
  ASSERT_EQ(run("render a.json -o tall.png --view -4,-1,4,1 --size 50x90").status, 0);
  EXPECT_EQ(load_picture(folder / "tall.png").height, 90);
}

TEST(Words, AnExactShapeIsNoApproximationAndLinesAreNotJudgedByTheirIou) {
  FitResult result{.model = textbook_model("levy", 100)};
  result.exact_shape = true;
  result.measures = {.active = 100, .mismatches = 108, .iou = 0.3, .f_score = 0.999};
  EXPECT_THAT(verdict_text(result), testing::StartsWith("Exact shape"));
  EXPECT_THAT(closeness_text(result), testing::AllOf(testing::StartsWith("F 0.999"),
                                                     testing::Not(HasSubstr("of the ink"))));
  result.measures.iou = 0.85;  // As that of a pen one pixel wide.
  EXPECT_THAT(closeness_text(result), testing::StartsWith("F 0.999"));
}

TEST(Words, AdviceNamesNoFlagThatCannotHelp) {
  const Picture letter = lettering("S", 120, 20);
  FitRecord record = record_fit(letter, {.maps = MapRange{3, 3}, .effort = 0.05});
  EXPECT_THAT(record.result.advice, HasSubstr("more --maps"));
  record.result.model.maps.resize(64, record.result.model.maps.front());
  EXPECT_THAT(advice_for(record, *Workbench(letter).reading, {}),
              testing::Not(testing::ContainsRegex("--maps|--crop")));
}

}  // namespace
}  // namespace ifsfit::test
