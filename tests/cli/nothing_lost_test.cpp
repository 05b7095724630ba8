// No command harms its input, or leaves results that belong to different pictures.
#include "ifsfit/formats.hpp"
#include "support/program.hpp"

namespace ifsfit::test {
namespace {

TEST_F(ProgramTest, NoCommandOverwritesItsInputUnderAnyName) {
  const std::string entries =
      "one {\n.5 0 0 .5 0 0 .5\n.5 0 0 .5 1 1 .5\n}\ntwo {\n.4 0 0 .4 0 0 1\n}\n";
  write_file(folder / "two.ifs", entries);
  ASSERT_EQ(
      shell(
          R"(ln -s two.ifs link.ifs; mkdir out; cp two.ifs out/model.ifs; cp tree.png out/overlay.png; cp tree.png out/collage.png
      "$ifsfit" render two.ifs -o drawn.png; "$ifsfit" pifs encode tree.png -o coded.png; cksum *.* out/* > sums)")
          .status,
      0);
  for (const char* arguments :
       {"convert two.ifs two.ifs", "convert link.ifs out/../two.ifs",
        "render drawn.png -o drawn.png", "fit out/overlay.png -o out", "fit out/collage.png -o out",
        "fit tree.png -o out --init out/model.ifs", "pifs decode coded.png -o coded.png",
        "contour encode tree.png -o tree.png"}) {
    EXPECT_EQ(run(arguments).status, 2) << arguments;
    EXPECT_EQ(shell("cksum *.* out/*").out, text("sums")) << arguments;
  }
}

TEST_F(ProgramTest, AFitKeepsTheMaskAndTheModelThatItWasGivenFromItsOwnFolder) {
  ASSERT_EQ(run("fit tree.png -o out").status, 0);
  const std::string model = text("out/model.json");
  ASSERT_EQ(run("fit tree.png -o out --init out/model.json --seed 2").status, 0);
  EXPECT_EQ(text("out/init.json"), model);
  write_file(folder / "out/mask.png", text("tree.png"));
  ASSERT_EQ(run("fit out/mask.png -o out").status, 0);
  EXPECT_EQ(text("out/mask.png"), text("tree.png"));
}

TEST_F(ProgramTest, AKilledFitLeavesNoEarlierResultBesideItsModel) {
  ASSERT_EQ(run("fit tree.png -o out").status, 0);
  save_png(render(textbook_model("levy", 160)), folder / "other.png");
  shell(R"(cp out/model.json earlier.json
      "$ifsfit" fit other.png -o out --preset paper --points 20000 --iterations 99999999 &
      while cmp -s out/model.json earlier.json && kill -0 $!; do sleep 0.05; done; kill -KILL $!; wait)");
  EXPECT_NE(text("out/model.json"), text("earlier.json"));
  EXPECT_EQ(shell("ls out").out, "model.json\n");
}

TEST(ModelFiles, AMistypedKeyIsNamed) {
  const ModelFile file = parse_model_file(
      R"({"format_version": 2, "rules": [[1]], "maps": [{"a": 0.5, "b": 0, "c": 0, "d": 0.5, "e": 0, "f": 0, "colour": [1, 2, 3]}]})");
  EXPECT_THAT(file.warnings,
              testing::ElementsAre(testing::AllOf(HasSubstr("rules"), HasSubstr("colour"))));
}

TEST(ModelFiles, ARuleThatTrapsTheGameInAGrowingMapIsRefused) {
  Model model = parse_model("1.1 0 0 1.1 1 0 .1\n.2 0 0 .2 0 1 .9");
  model.rule = {{1, 0}, {1, 1}};
  EXPECT_THAT(refusal_of([&] { parse_model(format_model(model)); }), HasSubstr("unbounded"));
}

}  // namespace
}  // namespace ifsfit::test
