// A file draws what its model draws, or else its writer says what is lost.
#include "ifsfit/book.hpp"
#include "ifsfit/description.hpp"
#include "ifsfit/figure.hpp"
#include "ifsfit/report.hpp"
#include "model/extent.hpp"
#include "support/curves.hpp"
#include "support/kinds.hpp"
#include "support/program.hpp"
#include "support/scenes.hpp"
#include "support/systems.hpp"

namespace ifsfit::test {
namespace {

using testing::ElementsAre;
using testing::IsEmpty;

/// By the program's own comparison of pictures, and not by the check that is under test.
double likeness_of(const Picture& one, const Picture& other) {
  return compare(find_figure(one, {.threshold = 20}), find_figure(other, {.threshold = 20}))
      .f_score;
}

Picture framed_picture(Model model) {
  model.view = resized(framing_view(model), 500, 500);
  model.background = {255, 255, 255};
  if (model.trunk) model.trunk->pen = 0;
  return render(in_black(model));
}

Picture turtles_picture(const LSystem& system) {
  return render_lsystem(Engine({.backend = BackendKind::kCpu}), system, 500, 500);
}

class ReadBack : public testing::TestWithParam<int> {
 protected:
  Random random{static_cast<std::uint64_t>(GetParam())};
  ScratchFolder folder;
};

TEST_P(ReadBack, AFileDrawsItsModelUnlessAWarningSaysOtherwise) {
  for (const Model& colored : models_of_every_kind(200, random)) {
    const Model model = in_black(colored);
    for (const std::string name : {"a.json", "a.ifs", "a.csv", "a.flame"}) {
      const bool holds = name == "a.json" || kind_of(model) == Kind::kAttractor ||
                         (kind_of(model) == Kind::kRule && name == "a.flame");
      EXPECT_EQ(export_model(model, folder / name).empty(), holds) << name << summary_text(model);
      if (!holds) continue;
      EXPECT_GT(likeness_of(framed_picture(model), framed_picture(load_model(folder / name))), 0.99)
          << name << summary_text(model);
    }
  }
}

TEST_P(ReadBack, ALineDrawingGoesToItsMapsAndBack) {
  for (int shape = 0; shape < 5; ++shape) {
    const LSystem system = random_lsystem(shape, random);
    SCOPED_TRACE(format_lsystem(system));
    EXPECT_THAT(export_lsystem(system, folder / "a.json"), IsEmpty());
    EXPECT_GT(likeness_of(turtles_picture(system), framed_picture(load_model(folder / "a.json"))),
              0.99);
    const Model turned = line_model(system, 200, random.between(0, 359) * std::numbers::pi / 180);
    EXPECT_THAT(export_model(turned, folder / "a.l"), IsEmpty());
    EXPECT_GT(likeness_of(turtles_picture(load_lsystem(folder / "a.l").value_or(LSystem{})),
                          framed_picture(turned)),
              0.98);
  }
}

INSTANTIATE_TEST_SUITE_P(Seeds, ReadBack, testing::Range(1, 5));

TEST(ReadBackOfCurves, AStepBesideEachLetterLeavesTheCurveOpenAndWhole) {
  const ScratchFolder folder;
  for (const LSystem& system :
       {LSystem{"arrowhead", 6, "YF", {{'X', "YF+XF+Y"}, {'Y', "XF-YF-X"}}, 4},
        LSystem{"dragon", 4, "FX", {{'X', "X+YF+"}, {'Y', "-FX-Y"}}, 5}}) {
    EXPECT_THAT(export_lsystem(system, folder / "a.json"), IsEmpty()) << system.name;
    EXPECT_GT(likeness_of(turtles_picture(system), framed_picture(model_of(system))), 0.995);
  }
}

TEST(ReadBackOfCurves, LostColoursAreNamedAndGapsRefused) {
  const ScratchFolder folder;
  LSystem system = system_named("snowflake");
  system.axiom = "C2" + system.axiom;
  EXPECT_THAT(export_lsystem(system, folder / "a.json"), IsEmpty());
  system.axiom = "C1F--C2F--C3F";
  EXPECT_THAT(export_lsystem(system, folder / "a.json"), ElementsAre(HasSubstr("colours")));
  EXPECT_THAT(export_lsystem(system, folder / "a.l"), IsEmpty());

  // The copies of this start shape do not meet, as a turtle's lines would.
  Model gapped = line_model({"levy", 8, "F", {{'F', "+F--F+"}}, 4}, 200);
  std::vector<Point>& line = gapped.trunk->parts.front().points;
  line.back() = 0.5 * (line.front() + line.back());
  EXPECT_THAT(refusal_of([&] { export_model(gapped, folder / "b.l"); }), HasSubstr("no L-system"));
  EXPECT_EQ(lsystem_text(gapped), "");
}

/// A solid square of tiles, whose colours blend.
Model painted_square() {
  Model model{.view = {0, 0, 1, 1, 100, 100}, .tone = Tone{.parameter = 2.5, .white = 0.5}};
  Random random(3);
  for (int tile = 0; tile < 64; ++tile) {
    const auto channel = [&] { return static_cast<std::uint8_t>(random.below(256)); };
    model.maps.push_back({{0.125, 0, 0, 0.125, tile % 8 / 8.0, std::floor(tile / 8.0) / 8},
                          1.0 / 64,
                          {channel(), channel(), channel()}});
  }
  model.blend = {std::vector(64, Pull{0.7}), {}};
  return model;
}

TEST(ReadBackOfColours, APaintingIsRefusedByAFormatThatDrawsItFlat) {
  const ScratchFolder folder;
  EXPECT_THAT(refusal_of([&] { export_model(painted_square(), folder / "a.svg"); }),
              HasSubstr("cannot hold the tone"));
  EXPECT_FALSE(exists(folder / "a.svg"));
  EXPECT_THAT(export_model(painted_square(), folder / "a.ifs"),
              ElementsAre(HasSubstr("another figure"), HasSubstr("more than 63 maps")));
}

TEST(ReadBackOfColours, AFlameHoldsAToneButNoRamp) {
  const ScratchFolder folder;
  Model gasket = textbook_model("sierpinski", 200);
  std::swap(gasket.maps[0].color, gasket.maps[1].color);
  EXPECT_THAT(export_model(gasket, folder / "a.flame"), IsEmpty());
  EXPECT_THAT(export_model(gasket, folder / "a.ifs"), ElementsAre(HasSubstr("the maps' colours")));
  Random random(2);
  const Model dense = overlapping_model(3, 200, random);
  EXPECT_THAT(
      export_model(shaded_scene(dense, ToneCurve::kLog, "viridis").truth, folder / "a.flame"),
      ElementsAre(HasSubstr("the ramp")));
}

TEST_F(ProgramTest, AFitLeavesOutTheFormatsThatWouldDrawAnotherFigure) {
  save_png(render(line_model(system_named("snowflake"), 400)), folder / "flake.png");
  ASSERT_EQ(run("fit tree.png -o out").status, 0);
  EXPECT_TRUE(exists("out/model.ifs") && exists("out/model.flame"));
  const Outcome outcome = run("fit flake.png -o out");
  EXPECT_THAT(outcome.err,
              HasSubstr("model.ifs is left out: this format cannot hold the placements"));
  EXPECT_FALSE(exists("out/model.ifs") || exists("out/model.flame"));
  EXPECT_TRUE(exists("out/model.l"));
  EXPECT_THAT(text("out/report.html"), testing::Not(HasSubstr("model.ifs")));
}

}  // namespace
}  // namespace ifsfit::test
