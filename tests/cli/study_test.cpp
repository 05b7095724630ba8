// Test sets, and batches that compare variants on them.
#include "ifsfit/text.hpp"
#include "support/program.hpp"

namespace ifsfit::test {
namespace {

class Study : public ProgramTest {
 protected:
  void SetUp() override {
    ProgramTest::SetUp();
    ASSERT_EQ(run("generate -o set --count 2 --size 128x96 --seed 5 --maps 3").status, 0);
    write_file(folder / "<small>.cfg", "preset = paper\nmesh = 48\npoints = 3000\n");
  }

  /// The cells of runs.csv under these headings, a row at a time.
  std::string columns(const std::string& batch, const std::vector<std::string>& headings) {
    std::string cells;
    const auto cut = [](const std::string& line) {
      std::vector<std::string> row(1);
      for (const char letter : line) letter == ',' ? row.emplace_back() : row.back() += letter;
      return row;
    };
    const std::string csv = text(batch + "/runs.csv");
    const std::vector<std::string_view> lines = split(csv, "\n");
    const std::vector<std::string> names = cut(std::string(lines.front()));
    for (const std::string_view line : std::span(lines).subspan(1)) {
      for (const std::string& heading : headings)
        cells += cut(std::string(line)).at(std::ranges::find(names, heading) - names.begin()) + " ";
      cells += "\n";
    }
    return cells;
  }

  void expect_refusal(const std::string& command, const std::string& cause) const {
    const Outcome outcome = run(command);
    EXPECT_EQ(outcome.status, 2) << command;
    EXPECT_THAT(outcome.err, HasSubstr(cause));
  }

  static constexpr const char* kVariants =
      " --variant default --variant '<small>.cfg' --evaluations 3000";
};

TEST_F(Study, ASetRepeatsAndReplacesALargerOne) {
  ASSERT_EQ(run("generate -o again --count 3 --size 128x96 --seed 5 --maps 3").status, 0);
  EXPECT_EQ(text("again/code-0002.png"), text("set/code-0002.png"));
  EXPECT_EQ(load_model(folder / "set/code-0002.png").maps.size(), 3U);
  ASSERT_EQ(run("generate -o again --count 1 --size 128x96 --seed 6").status, 0);
  EXPECT_NE(text("again/code-0001.png"), text("set/code-0001.png"));
  EXPECT_FALSE(exists("again/code-0002.png"));
}

TEST_F(Study, ScoresEachRunAgainstTheTruthAndResumes) {
  const std::string command = std::string("batch set -o out --runs 2") + kVariants;
  EXPECT_THAT(
      run(command).out,
      testing::AllOf(HasSubstr("| default | 4 of 4 | 100% | 40 to 100% |"), HasSubstr("8 fitted")));
  EXPECT_THAT(columns("out", {"variant", "seed", "recovered", "verdict_right", "ending"}),
              testing::StartsWith("\"default\" 1 1 1 finished \n\"default\" 2 1 1 finished \n"
                                  "\"<small>\" 1 0 1 evaluation_limit \n"));
  EXPECT_THAT(text("out/summary.tex"), HasSubstr(R"(\textless{}small\textgreater{} & 0 of 4)"));
  for (const char* name :
       {"index.html", "error-time.svg", "error-evaluations.svg", "solved-time.svg"})
    EXPECT_THAT(text(std::string("out/") + name), HasSubstr("&#60;small&#62;")) << name;

  const std::string runs = text("out/runs.csv") + text("out/errors.csv");
  EXPECT_THAT(run(command).out, HasSubstr("0 fitted, 8 already done"));
  EXPECT_EQ(text("out/runs.csv") + text("out/errors.csv"), runs);
  write_file(folder / "<small>.cfg", "preset = paper\nmesh = 32\npoints = 3000\n");
  expect_refusal(command, "another --mesh");
}

TEST_F(Study, ABudgetOfEvaluationsEndsAlikeOnAnyThreadsAndTheSearchNeverSeesTheTruth) {
  for (const char* name : {"code-0001.png", "code-0002.png"})
    save_png(load_picture(folder / "set" / name), folder / name);
  write_file(folder / "cut.cfg", "evaluations = 400\nwithout = covers\n");
  const std::string variants = std::string(kVariants) + " --variant cut.cfg";
  ASSERT_EQ(run("batch set -o one --threads 1" + variants).status, 0);
  ASSERT_EQ(run("batch code-0001.png code-0002.png -o many --threads 24" + variants).status, 0);
  EXPECT_EQ(columns("one", {"iou", "evaluations", "ending"}),
            columns("many", {"iou", "evaluations", "ending"}));
  EXPECT_THAT(columns("many", {"variant", "ending", "recovered"}),
              HasSubstr("\"cut\" evaluation_limit  \n"));
}

TEST_F(Study, ABadVariantIsRefusedBeforeAnyRun) {
  write_file(folder / "seeded.cfg", "seed = 4\n");
  write_file(folder / "default.cfg", "maps = 4\n");
  expect_refusal("batch set -o out --variant swarm", "--variant must be");
  expect_refusal("batch set -o out --variant seeded.cfg", "seeded.cfg: line 1");
  expect_refusal("batch set -o out --variant default --variant default.cfg", "a name of its own");
  EXPECT_FALSE(exists("out"));
}

}  // namespace
}  // namespace ifsfit::test
