#include "support/program.hpp"

#include "imageio/decoders.hpp"
#include "support/degrade.hpp"

namespace ifsfit::test {
namespace {

using testing::ContainsRegex;
using testing::Not;
using testing::StartsWith;

TEST_F(ProgramTest, FitWritesEveryFileAndPrintsTheCode) {
  const Outcome outcome = shell(
      "cp tree.png 'дерево 木.JPG'; \"$ifsfit\" fit 'дерево 木.JPG' -o 'new/my out' --frames");
  ASSERT_EQ(outcome.status, 0) << outcome.err;
  EXPECT_THAT(outcome.out, ContainsRegex("#1b7837.*IoU 0\\.[89].*Exact code: 3 maps"));
  EXPECT_THAT(outcome.err, StartsWith("ifsfit: using "));
  for (const char* name : {"model.json", "model.ifs", "model.flame"})
    EXPECT_EQ(load_model(folder / "new/my out" / name).maps.size(), 3U);
  for (const char* name :
       {"reconstruction.png", "overlay.png", "collage.png", "mask.png", "frames/0001.png"})
    EXPECT_EQ(load_picture(folder / "new/my out" / name).height, 160);
  EXPECT_GT(json_of("compare tree.png 'new/my out/reconstruction.png'")["f_score"], 0.99);
  EXPECT_EQ(json_of("compare tree.png 'new/my out/mask.png'")["mismatches"], 0);
  EXPECT_THAT(text("new/my out/history.csv"),
              StartsWith("iteration,maps,mismatches,mismatches_per_active,intersection,union,"));
  const auto result = nlohmann::json::parse(text("new/my out/result.json"));
  EXPECT_EQ(result["exact"], true);
  EXPECT_EQ(result["settings"]["refine"], "mads");
  EXPECT_GT(result["stages"].size(), 8U);
}

TEST_F(ProgramTest, ItsOwnMaskAndModelCanBeGivenBack) {
  ASSERT_EQ(run("fit tree.png -o out").status, 0);
  EXPECT_EQ(
      json_of(
          "fit tree.png -o out --mask out/mask.png --init out/model.json --proposals off")["exact"],
      true);
}

TEST_F(ProgramTest, BadInputGetsOneLineAndLeavesEarlierResults) {
  save_png(blank_picture(9, 9), folder / "blank.png");
  shell(
      "head -c 200 tree.png > cut.png; : > empty.png; echo words > text.png; mkdir out; echo "
      "earlier > out/model.json");
  for (const auto& [arguments, cause] : std::vector<std::pair<std::string, std::string>>{
           {"fit absent.png -o out", "absent.png: cannot read it: No such file"},
           {"fit cut.png -o out", "cut.png: the file is truncated"},
           {"fit empty.png -o out", "empty.png: the file is empty"},
           {"fit text.png -o out", "text.png: this is not a PNG"},
           {"fit blank.png -o out", "blank.png: the picture is blank"},
           {"fit out -o out", "out: cannot read it: Is a directory"},
           {"fit $'a\\nb' -o out", "a?b: cannot read"},
           {"fit tree.png -o tree.png/out", "cannot make this folder"},
           {"fit tree.png", "--output is required"},
           {"fit tree.png -o out --maps 9999", "--maps must be N or MIN-MAX"},
           {"fit tree.png -o out --time-limit nan", "--time-limit must be a number"},
           {"fit tree.png -o out --seed -1", "--seed must be a whole number"},
           {"fit tree.png -o out --backend gpu", "--backend must be auto|cpu|cuda|reference"},
           {"fit tree.png -o out --fast", "--fast"},
           {"fit tree.png -o out --init tree.png", "tree.png: this is not a model"},
           {"render out/model.json -o x.png", "out/model.json: line 1"},
           {"pifs decode tree.png -o x.png", "tree.png: this is not a file from"},
           {"pifs encode tree.png -o tree.png", "this is an input"},
           {"", "name a command"}}) {
    const Outcome outcome = run(arguments);
    EXPECT_EQ(outcome.status, 2) << arguments;
    EXPECT_THAT(outcome.err, HasSubstr(cause));
    EXPECT_EQ(std::ranges::count(outcome.err, '\n'), 1) << outcome.err;
  }
  EXPECT_EQ(text("out/model.json"), "earlier\n");
}

TEST_F(ProgramTest, AskingForAGpuThatIsNotThereSaysWhy) {
  const Outcome outcome =
      shell("CUDA_VISIBLE_DEVICES=-1 \"$ifsfit\" fit tree.png -o out --backend cuda");
  EXPECT_EQ(outcome.status, 1);
  EXPECT_THAT(outcome.err, ContainsRegex("driver|without CUDA"));
}

TEST_F(ProgramTest, TheBestModelIsSavedAsItGoesAndCtrlCKeepsIt) {
  const Outcome outcome = shell(
      R"(set -m; "$ifsfit" fit tree.png -o out --preset paper --points 20000 --iterations 99999999 &
      until [ -f out/draft.json ] || ! kill -0 $!; do sleep 0.05; done; kill -INT $!; wait $!)");
  EXPECT_EQ(outcome.status, 130);
  EXPECT_THAT(text("out/result.json"), HasSubstr("\"interrupted\""));
  EXPECT_FALSE(load_model(folder / "out/model.json").maps.empty());
  EXPECT_FALSE(exists("out/draft.json"));
}

TEST_F(ProgramTest, AnInputThatNeverEndsIsRefusedAtTheTimeLimit) {
  const Outcome outcome =
      shell(R"(mkfifo slow.png; "$ifsfit" fit slow.png -o out --time-limit 0.01)");
  EXPECT_EQ(outcome.status, 2);
  EXPECT_THAT(outcome.err, HasSubstr("slow.png: it could not be read within the time limit"));
}

TEST_F(ProgramTest, CtrlCEndsTheReadingOfAnInput) {
  const Outcome outcome = shell(R"(set -m; mkfifo slow.png; "$ifsfit" fit slow.png -o out &
      exec 3>slow.png; kill -INT $!; wait $!)");
  EXPECT_EQ(outcome.status, 130);
  EXPECT_THAT(outcome.err, HasSubstr("interrupted while it was being read"));
}

TEST_F(ProgramTest, TheExampleTreeIsFittedAndGrown) {
  const Outcome outcome = shell(R"("$ifsfit" render )" IFSFIT_SOURCE_DIR
                                R"(/examples/tree.json -o given.png --size 400x400 --depth 5 &&
      "$ifsfit" fit given.png -o out --kind tree && "$ifsfit" render out/model.json -o grown.png --depth all)");
  ASSERT_EQ(outcome.status, 0) << outcome.err;
  EXPECT_THAT(outcome.out, HasSubstr("2 branches on a square, 5 levels deep"));
  EXPECT_THAT(outcome.err, HasSubstr("model.ifs is left out: this format cannot hold the trunk"));
  const auto result = nlohmann::json::parse(text("out/result.json"));
  EXPECT_EQ(result["kind"], "tree");
  EXPECT_EQ(result["trunk"]["depth"], 5);
  EXPECT_LT(json_of("compare grown.png given.png")["iou"], 0.7);
  ASSERT_EQ(run("convert out/model.json model.ifs").status, 0);
  EXPECT_THAT(run("render model.ifs -o a.png --depth 3").err,
              HasSubstr("model.ifs: the model has no trunk"));
}

TEST_F(ProgramTest, AConfigFileSetsFlagsAndTheCommandLineWins) {
  write_file(folder / "run.toml",
             "\xEF\xBB\xBF# mine\r\nPreset = \"bat\"\r\niterations = 3 # few\r\npulse_rate = "
             "0.5\r\nseed = 8\r\npoints=5000\r\n");
  const auto result = json_of("fit tree.png -o out --config run.toml --seed 9");
  EXPECT_EQ(result["settings"]["preset"], "bat");
  EXPECT_EQ(result["settings"]["pulse-rate"], 0.5);
  EXPECT_EQ(result["iterations"], 3);
  EXPECT_EQ(result["seed"], 9);
  write_file(folder / "run.toml", "\nalpha = 0,7\n");
  EXPECT_THAT(run("fit tree.png -o out --config run.toml").err,
              HasSubstr("run.toml: line 2: --alpha must be"));
}

TEST_F(ProgramTest, ConvertRenderAndCompareAgree) {
  save_model(textbook_model("christmas", 160), folder / "a.json");
  ASSERT_EQ(shell("\"$ifsfit\" convert a.json b.flame && \"$ifsfit\" convert b.flame c.ifs && "
                  "\"$ifsfit\" render c.ifs -o c.png --size 160x160")
                .status,
            0);
  EXPECT_EQ(json_of("compare tree.png c.png")["mismatches"], 0);
  const auto measures = json_of("compare tree.png a.json");
  EXPECT_GT(measures["iou"], 0.95);
  EXPECT_LT(measures["hausdorff"], 1.5);
}

TEST_F(ProgramTest, LoadsNoLibraryFromTheCurrentFolder) {
  write_file(folder / "libz.so.1", "not a library");
  const Outcome outcome = run("--version");
  EXPECT_EQ(outcome.status, 0) << outcome.err;
}

TEST_F(ProgramTest, DevicesAndBenchFindThatTheBackEndsAgree) {
  EXPECT_THAT(run("devices --check").out, ContainsRegex("\ncpu [^\n]*agrees with reference"));
  const auto bench = json_of("bench --only register --population 2");
  EXPECT_EQ(bench["agree"], true);
  EXPECT_EQ(bench["results"][1]["backend"], "cpu");
  EXPECT_GT(bench["results"][1]["per_second"], 0);
}

TEST_F(ProgramTest, SscfReportsEachMap) {
  const auto brief = json_of("sscf tree.png -o out --optimizer mcs --iterations 2 --runs 2");
  const auto long_run = json_of("sscf tree.png -o out --optimizer mcs --iterations 150 --runs 2");
  ASSERT_EQ(long_run["nser"].size(), long_run["maps"].size());
  for (std::size_t map = 0; map < 3; ++map) {
    const auto& errors = long_run["nser"].at(map);
    const std::array<double, 2> runs = errors["runs"];
    EXPECT_EQ(errors["best"], std::min(runs[0], runs[1]));
    EXPECT_NEAR(errors["mean"], (runs[0] + runs[1]) / 2, 1e-12);
    EXPECT_LT(errors["mean"], brief["nser"][map]["mean"]);
  }
}

TEST_F(ProgramTest, EachFigureOfAPageGetsItsOwnFolder) {
  Picture page = blank_picture(620, 320, {255, 255, 255});
  paste(page, render(in_black(textbook_model("sierpinski", 260))), 10, 30);
  paste(page, render(in_black(textbook_model("pentagon", 280))), 330, 20);
  save_png(page, folder / "page.png");
  ASSERT_EQ(run("fit page.png -o out --figure all").status, 0);
  EXPECT_EQ(load_model(folder / "out/figure-1/model.json").maps.size(), 5U);
  EXPECT_EQ(load_model(folder / "out/figure-2/model.json").maps.size(), 3U);
  EXPECT_FALSE(exists("out/figure-3"));
}

TEST_F(ProgramTest, HelpKeepsTheMethodsParametersForHelpAll) {
  const std::string brief = run("fit --help").out;
  EXPECT_THAT(brief, HasSubstr("--time-limit"));
  EXPECT_THAT(brief, testing::Not(HasSubstr("--loudness")));
  EXPECT_THAT(run("fit --help-all").out, HasSubstr("--loudness"));
}

TEST_F(ProgramTest, PointsAreKnownByTheirContent) {
  std::string table;
  for (const Point point : sample_points(textbook_model("sierpinski", 100), 20'000))
    table += std::to_string(point.x) + " " + std::to_string(point.y) + "\n";
  write_file(folder / "points.dat", table);
  EXPECT_THAT(run("fit points.dat -o out").out, HasSubstr("Exact code: 3 maps"));
}

TEST_F(ProgramTest, CtrlCEndsARenderAndLeavesNoFile) {
  const Outcome outcome = shell(R"(set -m; "$ifsfit" convert ')" IFSFIT_SOURCE_DIR
                                R"(/examples/blend.flame' a.json
      "$ifsfit" render a.json -o a.png --points 100000000000 --threads 2 &
      until (( $(awk '{ print $14 }' /proc/$!/stat) > 30 )) || ! kill -0 $!; do sleep 0.05; done
      kill -INT $!; wait $!)");
  EXPECT_EQ(outcome.status, 130) << outcome.err;
  EXPECT_FALSE(exists("a.png"));
}

TEST_F(ProgramTest, BatchGoesOnPastABadPictureAndSkipsFinishedWork) {
  shell("mkdir in; cp tree.png in/; cp tree.png '=1+<b>.png'; echo no > in/bad.png");
  const std::string batch = "batch in '=1+<b>.png' -o out --runs 2";
  const Outcome first = run(batch);
  EXPECT_EQ(first.status, 1);
  EXPECT_THAT(first.out, StartsWith("4 fitted, 0 already done, 2 failed"));
  EXPECT_THAT(
      text("out/summary.csv"),
      ContainsRegex(
          "\"in/bad.png\",0,0,,,,,,,\"in/bad.png: this is not.*\n\"'=1\\+<b>.png\",2,2,0\\.[89]"));
  EXPECT_THAT(text("out/index.html"), HasSubstr("href=\"./%3D1%2B%3Cb%3E/seed-2/report.html\""));
  EXPECT_THAT(text("out/index.html"), Not(HasSubstr("<b>")));
  save_png(render(textbook_model("levy", 120)), folder / "in/tree.png");
  EXPECT_THAT(run(batch).out, StartsWith("2 fitted, 2 already done"));
}

TEST_F(ProgramTest, BatchStillReadsVersion1Results) {
  std::filesystem::copy(fixture("batch-v1"), folder / "out",
                        std::filesystem::copy_options::recursive);
  EXPECT_THAT(run("batch out/card.png -o out").out, StartsWith("0 fitted, 1 already done"));
}

TEST_F(ProgramTest, TheCodecsRoundTripThroughFiles) {
  EXPECT_LE(json_of("pifs encode tree.png -o a.pifs --bpp 1")["bpp"], 1);
  ASSERT_EQ(
      run("pifs decode a.pifs -o a.png --scale 2 --start stripes --iterations 2 --frames").status,
      0);
  EXPECT_EQ(load_picture(folder / "a-02.png").width, 320);
  save_png(lettering("Q", 200, 16), folder / "q.png");
  EXPECT_GT(json_of("contour encode q.png q.png -o q.ifsc -k 16")["iou"], 0.98);
  ASSERT_EQ(run("contour decode q.ifsc -o q.svg --rotate -30 --translate -2,3").status, 0);
  EXPECT_THAT(text("q-2.svg"), HasSubstr("fill-rule=\"evenodd\""));
}

TEST_F(ProgramTest, RaceWritesATableAndAChart) {
  const Outcome outcome =
      run("race tree.png -o out --presets default,bat --time-limit 20 --iterations 20 --runs 2");
  EXPECT_THAT(outcome.out, ContainsRegex("\\| default \\| 2 of 2.*\\| bat \\| 0 of 2"))
      << outcome.err;
  EXPECT_THAT(text("out/errors.csv"), HasSubstr("\nbat,2,"));
  EXPECT_EQ(load_picture(folder / "out/chart.svg").width, 1000);
  EXPECT_THAT(text("out/report.html") + text("out/table.md"), ContainsRegex("<td>bat.*\\| bat"));
  // Another race may follow in the same folder.
  EXPECT_EQ(run("race tree.png -o out --presets bat --time-limit 10 --iterations 5").status, 0);
}

TEST_F(ProgramTest, BenchReportsWithAChartAndNamesTheHardware) {
  const auto bench = json_of("bench --only descend --population 4 --report bench.html");
  EXPECT_EQ(bench["agree"], true);
  EXPECT_THAT(text("bench.html"), ContainsRegex("descend.*<svg|<svg.*descend"));
  EXPECT_THAT(text("bench.html"), HasSubstr("thread"));
}

TEST_F(ProgramTest, TrafficIsCountedAndNoDrawingComesDown) {
  const auto traffic = json_of("fit tree.png -o out --backend cpu")["traffic"];
  EXPECT_GT(traffic["calls"], 10);
  EXPECT_GT(traffic["bytes_up"], traffic["bytes_down"]);
  EXPECT_LT(traffic["bytes_down"], 1 << 20);
}

TEST_F(ProgramTest, RenderShadesOnlyWhenAsked) {
  save_model(textbook_model("christmas", 160), folder / "a.json");
  ASSERT_EQ(
      shell(
          R"("$ifsfit" render a.json -o flat.png && "$ifsfit" render a.json -o shaded.png --ramp black:white)")
          .status,
      0);
  EXPECT_TRUE(load_picture(folder / "flat.png") == load_picture(folder / "tree.png"));
  EXPECT_EQ(load_picture(folder / "shaded.png").at(0, 0), Pixel{});
}

}  // namespace
}  // namespace ifsfit::test
