// The program with others: a browser, flam3 and MPI. Each test is skipped where its partner is
// missing.
#include "support/program.hpp"
#include "support/systems.hpp"

namespace ifsfit::test {
namespace {

/// Opens out/report.html with this script at its end, and prints what the script saw.
std::string browsing(const std::string& script) {
  return "cat out/report.html '" + fixture(script).string() +
         "' > driven.html; chromium --headless --no-sandbox --disable-gpu "
         "--disable-background-networking --host-resolver-rules='MAP * ~NOTFOUND' "
         "--user-data-dir=profile --dump-dom \"file://$PWD/driven.html\" | grep -o 'SEEN .*'";
}

TEST_F(ProgramTest, TheReportsViewerDrawsATreeAndARuleAsTheProgramDoes) {
  if (!has("chromium")) GTEST_SKIP() << "needs chromium";
  for (const Model& model : {pythagoras_tree(40, 5, 600), ruled_ring(4, 0.5, {0}, 600)}) {
    save_model(model, folder / "given.json");
    ASSERT_EQ(
        shell(
            R"("$ifsfit" render given.json -o given.png && "$ifsfit" fit given.png -o out --init given.json)")
            .status,
        0);
    EXPECT_THAT(shell(browsing("compare-viewer.html")).out, HasSubstr("SEEN alike"));
  }
}

TEST_F(ProgramTest, Flam3PlaysOurRuleTheRightWayRound) {
  if (!has("flam3-render")) GTEST_SKIP() << "needs flam3-utils";
  const Model ruled = ruled_ring(4, 0.5, {1}, 300);
  save_model(ruled, folder / "ruled.flame");
  save_png(render(ruled), folder / "ours.png");
  ASSERT_EQ(shell("in=ruled.flame out=theirs.png flam3-render").status, 0);
  EXPECT_GT(json_of("compare ours.png theirs.png")["f_score"], 0.97);
}

TEST_F(ProgramTest, TheReportWorksInABrowserAndKeepsANameAsText) {
  if (!has("chromium")) GTEST_SKIP() << "needs chromium";
  ASSERT_EQ(
      shell(
          R"(name='<script>document.title="ran"<img src=x>.png'; cp tree.png "$name"; "$ifsfit" fit "$name" -o out)")
          .status,
      0);
  EXPECT_THAT(text("out/report.html"), testing::Not(testing::ContainsRegex("(src|href)=\"[^d]")));
  const Outcome page = shell(browsing("drive-report.html"));
  EXPECT_THAT(
      page.out,
      HasSubstr(
          R"(SEEN {"scripts":3,"name":true,"rows":4,"drawn":true,"zoom":"4×","zoomed":true,"stepped":true,"charts":4})"))
      << page.err;
}

TEST_F(ProgramTest, Flam3DrawsOurFlameTheRightWayUp) {
  if (!has("flam3-render")) GTEST_SKIP() << "needs flam3-utils";
  const Model fern = textbook_model("fern", 300);
  save_model(fern, folder / "fern.flame");
  save_png(render(fern), folder / "ours.png");
  ASSERT_EQ(shell("in=fern.flame out=theirs.png flam3-render").status, 0);
  const auto measures = json_of("compare ours.png theirs.png");
  EXPECT_GT(measures["f_score"], 0.97);
  EXPECT_LT(measures["color_error"], 0.1);
}

TEST_F(ProgramTest, TwoMpiRanksGiveTheResultsOfOneProcess) {
  if (!has("mpirun") ||
      !std::filesystem::exists(
          std::filesystem::path(IFSFIT_PROGRAM).replace_filename("libifsfit_mpi.so")))
    GTEST_SKIP() << "needs Open MPI";
  const Outcome spread = shell(
      "mpirun --allow-run-as-root --oversubscribe --mca btl self,vader --mca oob_tcp_if_include lo "
      "-n 2 \"$ifsfit\" batch tree.png -o spread --runs 3");
  EXPECT_THAT(spread.out, testing::StartsWith("3 fitted")) << spread.err;
  ASSERT_EQ(run("batch tree.png -o alone --runs 3").status, 0);
  for (const std::string seed : {"1", "2", "3"})
    EXPECT_EQ(text("spread/tree/seed-" + seed + "/model.json"),
              text("alone/tree/seed-" + seed + "/model.json"));
  EXPECT_EQ(shell("cut -d, -f1-8 spread/summary.csv").out,
            shell("cut -d, -f1-8 alone/summary.csv").out);
}

}  // namespace
}  // namespace ifsfit::test
