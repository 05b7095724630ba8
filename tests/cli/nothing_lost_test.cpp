// No command harms its input, a file of the user's or a finished result, or leaves results that
// belong to different pictures.
#include "ifsfit/batch.hpp"
#include "ifsfit/formats.hpp"
#include "ifsfit/output_folder.hpp"
#include "report/batch_summary.hpp"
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

class NothingLost : public ProgramTest {
 protected:
  std::string sums() const {
    return shell("find out -type f ! -name '.ifsfit-*' ! -name draft.json | sort | xargs cksum")
        .out;
  }

  void expect_refusal(const std::string& arguments, const std::string& cause) const {
    const std::string before = sums();
    const Outcome outcome = run(arguments);
    EXPECT_EQ(outcome.status, 2) << arguments;
    EXPECT_THAT(outcome.err, HasSubstr(cause)) << arguments;
    EXPECT_EQ(sums(), before) << arguments;
  }

  static constexpr const char* kEndless = " --preset paper --points 20000 --iterations 99999999";
};

TEST_F(NothingLost, AFileOfTheUsersInTheWayIsRefusedBeforeTheWorkStarts) {
  const std::string fit = std::string("fit tree.png -o out --frames") + kEndless;
  const std::string batch = std::string("batch tree.png -o out") + kEndless;
  for (const auto& [command, name] : std::vector<std::array<std::string, 2>>{
           {fit, "model.l"},
           {fit, "mask.png"},
           {fit, "result.json"},
           {fit, "draft.json"},
           {fit, "frames/0059.png"},
           {fit + " --figure all", "figure-1/model.json"},
           {batch, "summary.md"},
           {batch, "tree/seed-1/report.html"},
           {"race tree.png -o out --presets paper --time-limit 9999", "table.md"},
           {"sscf tree.png -o out --iterations 99999999", "overlay.png"},
           {"check-gpu out", "check-gpu.html"}}) {
    shell(fmt::format("rm -rf out; mkdir -p $(dirname out/{0}); echo mine > out/{0}", name));
    expect_refusal(command, name + ": this would be replaced");
    EXPECT_EQ(text("out/" + name), "mine\n");
  }
}

TEST_F(NothingLost, NumberedOutputsReplaceOnlyTheirOwnKind) {
  shell(R"(mkdir out; "$ifsfit" pifs encode tree.png -o a.pifs
      "$ifsfit" contour encode tree.png tree.png -o a.ifsc)");
  for (const auto& [command, name] :
       {std::pair("pifs decode a.pifs -o out/a.png --frames", "out/a-01.png"),
        {"contour decode a.ifsc -o out/b.svg", "out/b-2.svg"}}) {
    for (int time = 0; time < 2; ++time) EXPECT_EQ(run(command).status, 0);
    write_file(folder / name, "mine");
    expect_refusal(command, name);
  }
}

TEST_F(NothingLost, ASecondFitRemovesWhatTheFirstWroteAndNothingElse) {
  ASSERT_EQ(run("fit tree.png -o out --frames").status, 0);
  shell("echo mine | tee out/notes.txt out/frames/0059.png");
  ASSERT_EQ(run("fit tree.png -o out --seed 2").status, 0);
  EXPECT_EQ(shell("ls out/frames; cat out/notes.txt").out, "0059.png\nmine\n");
}

TEST_F(NothingLost, AnEditedFileIsTheUsers) {
  ASSERT_EQ(run("fit tree.png -o out").status, 0);
  shell("echo >> out/model.json");
  expect_refusal("fit tree.png -o out", "model.json");
  const std::string edited = text("out/model.json");
  EXPECT_EQ(run("fit tree.png -o out --init out/model.json").status, 0);
  EXPECT_EQ(text("out/init.json"), edited);
}

TEST_F(NothingLost, AFolderWithNoRecordIsKnownByItsResult) {
  for (const char* command : {"fit tree.png -o out", "batch tree.png -o out"}) {
    shell("rm -rf out");
    ASSERT_EQ(run(command).status, 0);
    shell("rm out/.ifsfit-files.json");
    EXPECT_EQ(run(command).status, 0) << command;
  }
  ASSERT_EQ(run("fit tree.png -o out").status, 0);
  shell("rm out/.ifsfit-files.json; echo mine > out/model.l");
  expect_refusal("fit tree.png -o out", "model.l");
  shell("rm out/model.l; touch -d '1 hour' out/model.ifs");
  expect_refusal("fit tree.png -o out", "model.ifs");
}

TEST_F(NothingLost, AFinishedResultOutlivesAFitThatIsBrokenOff) {
  ASSERT_EQ(run("fit tree.png -o out").status, 0);
  const std::string before = sums();
  for (const std::string signal : {"KILL", "INT"}) {
    shell(std::string(R"(set -m; rm -f out/draft.json; "$ifsfit" fit tree.png -o out)") + kEndless +
          " &\nuntil [ -f out/draft.json ] || ! kill -0 $!; do sleep 0.05; done; kill -" + signal +
          " $!; wait");
    EXPECT_EQ(sums(), before) << signal;
    EXPECT_FALSE(load_model(folder / "out/draft.json").maps.empty());
  }
  EXPECT_EQ(run("fit tree.png -o out --init out/draft.json").status, 0);
  EXPECT_FALSE(exists("out/draft.json"));
}

TEST_F(NothingLost, AFinishedResultOutlivesAFullDisk) {
  ASSERT_EQ(run("fit tree.png -o out").status, 0);
  const std::string before = sums();
  // The models fit this limit, and the report does not.
  const Outcome outcome =
      shell(R"(trap '' XFSZ; ulimit -f 16; "$ifsfit" fit tree.png -o out --seed 2)");
  EXPECT_EQ(outcome.status, 1);
  EXPECT_THAT(outcome.err, HasSubstr("cannot write it"));
  EXPECT_EQ(sums(), before);
  EXPECT_EQ(shell("ls -A out | grep tmp").out, "");
}

TEST_F(NothingLost, ABatchRefusesOtherSettings) {
  shell("cp tree.png other.png");
  ASSERT_EQ(run("batch tree.png -o out").status, 0);
  expect_refusal("batch tree.png -o out --preset bat", "another --preset");
  expect_refusal("batch tree.png -o out --seed 5 --tone log", "another --tone");
  expect_refusal("batch other.png -o out --swarm off", "another --swarm");
  EXPECT_THAT(run("batch other.png tree.png -o out").out, HasSubstr("1 fitted, 1 already done"));
}

TEST_F(NothingLost, ABatchOfPointsResumesThoughTheyBringSettingsOfTheirOwn) {
  const std::string batch = "batch '" + fixture("points.npy").string() + "' -o out --effort 0.05";
  ASSERT_EQ(run(batch).status, 0);
  EXPECT_THAT(run(batch).out, HasSubstr("0 fitted, 1 already done"));
}

TEST_F(NothingLost, AnInterruptedBatchGivesEachPicturesTrueState) {
  shell("cp tree.png other.png");
  ASSERT_EQ(run("batch tree.png -o out").status, 0);
  const std::atomic<bool> stop = true;
  const BatchResult result = run_batch({.inputs = {folder / "other.png", folder / "tree.png"},
                                        .output = folder / "out",
                                        .fit = {.stop = &stop}});
  EXPECT_EQ(std::tuple(result.fitted, result.skipped, result.failed), std::tuple(0, 1, 0));
  EXPECT_THAT(text("out/summary.md"),
              testing::ContainsRegex(R"(tree.png \| exact.*other.png \| not run)"));
}

TEST(BatchSummary, TheBestFiguresAreOfOneRun) {
  const BatchRuns batch{.pictures = {"a"},
                        .variants = {{}},
                        .runs = {{.seed = 1, .measures = {.iou = 0.9}, .maps = 9},
                                 {.seed = 2, .measures = {.iou = 0.7}, .maps = 3, .exact = true}}};
  EXPECT_THAT(summary_files(batch).at("summary.csv"),
              testing::ContainsRegex(",2,1,0.700000,[^,]*,[^,]*,3,2,"));
}

TEST_F(NothingLost, Version1OfTheRecordIsRead) {
  shell("mkdir out; echo ours > out/model.l; echo edit > out/model.ifs");
  std::filesystem::copy(fixture("files-v1.json"), folder / "out/.ifsfit-files.json");
  remove_files(folder / "out", std::vector<std::string>{"model.l", "model.ifs"});
  EXPECT_EQ(shell("ls out").out, "model.ifs\n");
}

TEST(ModelFiles, AMistypedKeyIsNamed) {
  const std::vector<std::string> warnings = warnings_of(
      R"({"format_version": 2, "rules": [[1]], "maps": [{"a": 0.5, "b": 0, "c": 0, "d": 0.5, "e": 0, "f": 0, "colour": [1, 2, 3]}]})");
  EXPECT_THAT(warnings,
              testing::ElementsAre(testing::AllOf(HasSubstr("rules"), HasSubstr("colour"))));
}

TEST(ModelFiles, ARuleThatTrapsTheGameInAGrowingMapIsRefused) {
  Model model = parse_model("1.1 0 0 1.1 1 0 .1\n.2 0 0 .2 0 1 .9");
  model.rule = {{1, 0}, {1, 1}};
  EXPECT_THAT(refusal_of([&] { parse_model(format_model(model)); }), HasSubstr("unbounded"));
}

}  // namespace
}  // namespace ifsfit::test
