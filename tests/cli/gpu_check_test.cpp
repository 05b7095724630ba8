// The commands that test a card: with none, and with scripts that stand in for one.
#include "support/program.hpp"

namespace ifsfit::test {
namespace {

class GpuCheck : public ProgramTest {
 protected:
  /// Runs check-gpu beside an `ifsfit` that finds a card, unless `fault` ends it first. The
  /// sanitizer runs what it is given, and as racecheck it objects to the shared bitmap.
  Outcome check_with(const std::string& fault, const std::string& flags = "") const {
    write_file(folder / "ifsfit", "#!/bin/sh\n" + fault + R"sh(
case $1 in
  devices) echo '{"devices": [{"name": "cuda", "hardware": "<Card>"}]}' ;;
  bench) echo '{"results": [{"work": "'$3'", "backend": "cuda", "per_second": 9, "unit": "u",
    "population": 1, "size": 1, "over_reference": null, "over_cpu": 12.5, "agrees": true}]}' ;;
esac)sh");
    write_file(folder / "compute-sanitizer", R"sh(#!/bin/sh
case "$*" in
  *racecheck*"--kernel-name-exclude kns=plot_kernel"*) ;;
  *racecheck*) echo "Race reported in plot_kernel"; exit 1 ;;
esac
while [ "${1#--}" != "$1" ]; do shift 2; done
"$@")sh");
    return shell(
        "chmod +x ifsfit compute-sanitizer; cp \"$ifsfit\" check-gpu\n"
        "PATH=$PWD:$PATH ./check-gpu out " +
        flags);
  }

  nlohmann::json record() const { return nlohmann::json::parse(text("out/check-gpu.json")); }

  std::map<std::string, int> outcomes() const {
    std::map<std::string, int> counts;
    const nlohmann::json steps = record()["steps"];
    for (const auto& step : steps) ++counts[step["outcome"]];
    return counts;
  }
};

TEST_F(GpuCheck, WithoutACardEveryCheckThatNeedsOneFails) {
  for (const std::string command :
       {"devices --check --require-gpu", "bench --only color --require-gpu", "check-gpu out"}) {
    const Outcome outcome = shell("CUDA_VISIBLE_DEVICES=-1 \"$ifsfit\" " + command);
    EXPECT_EQ(outcome.status, 1) << command;
    EXPECT_THAT(outcome.err, HasSubstr("a GPU is required"));
  }
  EXPECT_EQ(record()["outcome"], "failed");
  EXPECT_THAT(text("out/check-gpu.html"), HasSubstr("a GPU is required"));
}

TEST_F(GpuCheck, PassesAndNamesTheHardware) {
  const Outcome outcome = check_with("");
  EXPECT_EQ(outcome.status, 0) << outcome.err;
  EXPECT_EQ(record()["outcome"], "passed");
  EXPECT_EQ(outcomes()["not installed"], 1);  // The agreement tests.
  EXPECT_THAT(text("out/check-gpu.html"),
              testing::AllOf(HasSubstr("&#60;Card"), HasSubstr("12.50"), HasSubstr("racecheck")));
}

TEST_F(GpuCheck, GoesOnAfterACrashAndFails) {
  EXPECT_EQ(check_with("[ \"$3\" = fit-tree ] && kill -SEGV $$").status, 1);
  EXPECT_EQ(record()["outcome"], "failed");
  EXPECT_EQ(outcomes()["failed"], 1);
  EXPECT_EQ(record()["steps"].back()["outcome"], "passed");
}

TEST_F(GpuCheck, AProgramThatIsThereButCannotStartFails) {
  for (const char* program :
       {"#!/bin/sh\necho 'libgtest.so: cannot open' >&2; exit 127", "#!/no/such/loader\n"}) {
    write_file(folder / "agreement-tests", program);
    shell("chmod +x agreement-tests");
    EXPECT_EQ(check_with("").status, 1) << program;
    EXPECT_EQ(outcomes()["failed"], 1);
    EXPECT_EQ(outcomes()["not installed"], 0);
  }
}

TEST_F(GpuCheck, KeepsTheFirstErrorOfAStepAndTheLast) {
  check_with(
      R"([ "$3" = fit ] && { seq 99999; (echo cause; seq 99999; echo effect) >&2; exit 1; })");
  EXPECT_THAT(text("out/check-gpu.html"), testing::AllOf(HasSubstr("cause"), HasSubstr("effect")));
}

TEST_F(GpuCheck, OneBackEndAloneAgreesWithNothing) {
  const std::string bench = "CUDA_VISIBLE_DEVICES=-1 \"$ifsfit\" bench --quick --only color";
  EXPECT_THAT(shell(bench).out, testing::EndsWith("  -\n"));
  EXPECT_TRUE(nlohmann::json::parse(shell(bench + " --json").out).at("agree").is_null());
}

TEST_F(GpuCheck, EndsAStepThatHangsAndHasWrittenAllBeforeIt) {
  EXPECT_EQ(
      check_with("[ \"$3\" = fit ] && cp out/check-gpu.json early && sleep 999", "--time-limit 8")
          .status,
      1);
  EXPECT_EQ(outcomes()["out of time"], 1);
  const auto early = nlohmann::json::parse(text("early"));
  EXPECT_EQ(early["outcome"], "unfinished");
  EXPECT_EQ(early["steps"].size(), 3);
}

TEST_F(GpuCheck, BenchSaysHowLongItTakesAndKeepsItsReportAfterCtrlC) {
  const Outcome outcome = shell(
      "\"$ifsfit\" bench --quick --report a.html &\n"
      "while [ ! -e a.html ] && kill -0 $!; do sleep 0.01; done; kill -INT $!; wait $!");
  EXPECT_EQ(outcome.status, 130);
  EXPECT_THAT(outcome.err, HasSubstr("this takes about"));
  EXPECT_THAT(text("a.html"), HasSubstr("<td>score"));
}

}  // namespace
}  // namespace ifsfit::test
