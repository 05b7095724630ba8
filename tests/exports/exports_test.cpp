// An export must draw what `render` draws, for every kind of model and in every viewer.
#include "ifsfit/book.hpp"
#include "ifsfit/description.hpp"
#include "ifsfit/figure.hpp"
#include "ifsfit/formats.hpp"
#include "model/extent.hpp"
#include "support/kinds.hpp"
#include "support/program.hpp"
#include "support/systems.hpp"

namespace ifsfit::test {
namespace {

constexpr int kExportSide = 300;

Model concave_tree() {
  Model model = pythagoras_tree(40, 3, kExportSide);
  model.trunk = {
      .parts = {{PartKind::kPolygon, {{0, 0}, {1, 0}, {1, 1}, {0.8, 0.2}, {0.2, 0.2}, {0, 1}}}},
      .depth = 3,
      .color = {150, 70, 0}};
  return model;
}

/// No map of one triangle follows a map of the other.
Model two_triangles() {
  Model model = parse_model(
      ".5 0 0 .5 0 0\n.5 0 0 .5 .5 0\n.5 0 0 .5 0 .5\n.5 0 0 .5 1 1\n.5 0 0 .5 .6 1\n.5 0 0 .5 1 "
      ".6");
  model.rule = Rule(3, {1, 1, 1, 0, 0, 0});
  model.rule.resize(6, {0, 0, 0, 1, 1, 1});
  model.view.width = model.view.height = kExportSide;
  return model;
}

class Exports : public ProgramTest {
 protected:
  /// `draw` makes theirs.png of given.json, which has `side` pixels each way.
  void expect_our_pictures(const std::string& draw, int side = kExportSide) const {
    Random random(1);
    std::vector<Model> models = models_of_every_kind(side, random);
    models.insert(models.end(), {textbook_model("fern", side), two_triangles(), concave_tree(),
                                 pruned_tree(side), placed_curves(side)});
    for (Model& model : models) {
      model.view.width = model.view.height = side;
      save_model(model, folder / "given.json");
      const Outcome outcome = shell(draw);
      ASSERT_EQ(outcome.status, 0) << outcome.err;
      const auto measures =
          compare(all_ink(render(model), side), all_ink(load_picture(folder / "theirs.png"), side));
      EXPECT_GT(measures.f_score, 0.98) << summary_text(model);
      EXPECT_GT(measures.iou, 0.6) << summary_text(model);
      EXPECT_LT(measures.color_error, 0.15) << summary_text(model);
    }
  }

 private:
  /// A browser's window may reach below the picture.
  static Figure all_ink(Picture picture, int height) {
    picture.height = height;
    picture.pixels.resize(static_cast<std::size_t>(picture.width) * height);
    Figure figure{picture, {picture.width, picture.height, {}}};
    for (const Pixel pixel : picture.pixels)
      figure.mask.values.push_back(pixel.r + pixel.g + pixel.b < 660 ? 1 : 0);
    return figure;
  }
};

TEST_F(Exports, LibrsvgDrawsOurPicture) {
  // Our reader of SVG is librsvg, at this size.
  expect_our_pictures(R"("$ifsfit" convert given.json theirs.svg && mv theirs.svg theirs.png)",
                      1000);
}

TEST_F(Exports, ChromiumDrawsOurPicture) {
  NEEDS(has("chromium"), "chromium");
  expect_our_pictures(
      R"("$ifsfit" convert given.json given.svg && chromium --headless --no-sandbox --disable-gpu )"
      R"(--disable-background-networking --host-resolver-rules='MAP * ~NOTFOUND' --user-data-dir=profile )"
      R"(--hide-scrollbars --window-size=600,800 --screenshot=theirs.png "file://$PWD/given.svg")",
      600);
}

TEST_F(Exports, TheScriptDrawsOurPicture) {
  NEEDS(has("python3"), "python3");
  expect_our_pictures(R"("$ifsfit" convert given.json draw.py && python3 draw.py theirs.png)");
}

TEST_F(Exports, AnSvgThatWouldBeTooLargeIsRefused) {
  save_model(textbook_model("sierpinski", 300), folder / "given.json");
  const Outcome outcome = run("convert given.json deep.svg --depth 20");
  EXPECT_EQ(outcome.status, 2);
  EXPECT_THAT(outcome.err, testing::AllOf(HasSubstr("deep.svg"), HasSubstr("20 MB")));
  EXPECT_FALSE(exists("deep.svg"));
}

TEST_F(Exports, AFormatWithoutAToneSaysSo) {
  for (const std::string name : {"out.svg", "out.py", "out.ifs", "out.csv"})
    EXPECT_THAT(run("convert '" IFSFIT_SOURCE_DIR "/examples/overlap.json' " + name).err,
                HasSubstr("tone"))
        << name;
}

TEST(Latex, GivesProbabilitiesAndAngles) {
  EXPECT_THAT(format_latex(parse_model("1/2 -1/2 1/2 1/2 0 0 .7\n-1/2 -1/2 1/2 -1/2 1 0 .3")),
              testing::AllOf(HasSubstr("p_{1} = 0.70"), HasSubstr(R"(r = \frac{\sqrt{2}}{2})"),
                             HasSubstr(R"(\theta = 135^\circ)")));
}

}  // namespace
}  // namespace ifsfit::test
