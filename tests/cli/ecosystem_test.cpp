// The program with others: a browser, flam3 and MPI. Each test is skipped where its partner is
// missing.
#include <fmt/core.h>

#include "support/curves.hpp"
#include "support/program.hpp"
#include "support/scenes.hpp"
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

TEST_F(ProgramTest, TheReportsViewerDrawsEachKindAsTheProgramDoes) {
  NEEDS(has("chromium"), "chromium");
  for (const Model& model :
       {pythagoras_tree(40, 5, 600), ruled_ring(4, 0.5, {0}, 600),
        line_model(system_named("moore"), 600), pruned_tree(600), placed_curves(600)}) {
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
  NEEDS(has("flam3-render"), "flam3-utils");
  const Model ruled = ruled_ring(4, 0.5, {1}, 300);
  save_model(ruled, folder / "ruled.flame");
  save_png(render(ruled), folder / "ours.png");
  ASSERT_EQ(shell("in=ruled.flame out=theirs.png flam3-render").status, 0);
  EXPECT_GT(json_of("compare ours.png theirs.png")["f_score"], 0.97);
}

TEST_F(ProgramTest, Flam3DrawsOurJuliaSetTheRightWayUp) {
  NEEDS(has("flam3-render"), "flam3-utils");
  export_model({.view = {-1.5, -1.2, 1.7, 1.2, 480, 360}, .julia = Julia{-0.5, 0.4}},
               folder / "set.flame");
  ASSERT_EQ(shell("in=set.flame out=theirs.png flam3-render").status, 0);
  const auto found = json_of("fit theirs.png -o out --kind julia")["julia"]["c"];
  EXPECT_NEAR(found[0], -0.5, 0.01);
  EXPECT_NEAR(found[1], 0.4, 0.01);
}

TEST_F(ProgramTest, TheReportWorksInABrowserAndKeepsANameAsText) {
  NEEDS(has("chromium"), "chromium");
  ASSERT_EQ(
      shell(
          R"(name='<script>document.title="ran"<img src=x>.png'; cp tree.png "$name"; "$ifsfit" fit "$name" -o out)")
          .status,
      0);
  EXPECT_THAT(text("out/report.html"),
              testing::Not(testing::ContainsRegex("src=\"[^d]|href=\"[^dm]")));
  const Outcome page = shell(browsing("drive-report.html"));
  EXPECT_THAT(
      page.out,
      HasSubstr(
          R"(SEEN {"scripts":3,"name":true,"rows":4,"drawn":true,"zoom":"4×","zoomed":true,"stepped":true,"charts":4})"))
      << page.err;
}

TEST_F(ProgramTest, Flam3DrawsOurFlameTheRightWayUp) {
  NEEDS(has("flam3-render"), "flam3-utils");
  const Model fern = textbook_model("fern", 300);
  save_model(fern, folder / "fern.flame");
  save_png(render(fern), folder / "ours.png");
  ASSERT_EQ(shell("in=fern.flame out=theirs.png flam3-render").status, 0);
  const auto measures = json_of("compare ours.png theirs.png");
  EXPECT_GT(measures["f_score"], 0.97);
  EXPECT_LT(measures["color_error"], 0.1);
}

class Flam3 : public ProgramTest {
 protected:
  void SetUp() override { NEEDS(has("flam3-render"), "flam3-utils"); }

  Picture drawn_by_flam3(const std::string& flame) const {
    EXPECT_EQ(shell("isaac_seed=1 nthreads=1 in=" + flame + " out=theirs.png flam3-render").status,
              0);
    return load_picture(folder / "theirs.png");
  }

  /// The example, small, with these attributes on the flame and on its first map.
  void write_flame(const std::string& own, const std::string& of_map) const {
    const std::string example = content_of(IFSFIT_SOURCE_DIR "/examples/blend.flame");
    write_file(folder / "given.flame",
               R"(<flame size="240 240" scale="86" quality="200" estimator_radius="0" )" + own +
                   "><xform " + of_map + example.substr(example.find("<xform") + 6));
  }
};

TEST_F(Flam3, WeDrawAFlameAsItDoes) {
  for (const auto& [own, of_map] : std::vector<std::pair<std::string, std::string>>{
           {R"(brightness="1.6" gamma="2")", ""},
           {R"(brightness="4" gamma="3" vibrancy="0.4" background="0.1 0 0.2")", ""},
           {R"(brightness="3" gamma="2.5" supersample="2" filter="0.8")", R"(opacity="0.4")"},
           {R"(brightness="3" gamma="2.5" rotate="30")", R"(chaos="1 0.2 3")"}}) {
    write_flame(own, of_map);
    ASSERT_EQ(run("render given.flame -o ours.png").status, 0);
    EXPECT_LT(blurred_difference(drawn_by_flam3("given.flame"), load_picture(folder / "ours.png")),
              3)
        << own << of_map;
  }
}

TEST_F(Flam3, ItsDefaultsSymmetriesAndPaletteAlphaAreOurs) {
  for (const auto& [rest, alpha] :
       {std::pair("", 255), std::pair("", 70), std::pair(R"(<symmetry kind="-3"/>)", 255)}) {
    std::string flame =
        fmt::format(R"(<flame size="160 160" scale="50" quality="200" estimator_radius="0">
        <xform weight="1" linear="1" coefs=".5 0 0 .5 -.5 -.4" chaos="1 1{0}"/>
        <xform weight="2" linear="1" coefs=".4 .2 -.2 .4 .5 -.3" chaos="1 3{0}"/>{1})",
                    *rest == 0 ? "" : " 0 2 3", rest);
    for (int index = 0; index < 256; ++index)
      flame +=
          fmt::format(R"(<color index="{0}" rgba="{0} 90 {1} {2}"/>)", index, 255 - index, alpha);
    write_file(folder / "given.flame", flame + "</flame>");
    ASSERT_EQ(run("render given.flame -o ours.png").status, 0);
    EXPECT_LT(blurred_difference(drawn_by_flam3("given.flame"), load_picture(folder / "ours.png")),
              4)
        << rest << alpha;
  }
}

TEST_F(Flam3, ItsUsualScaleAndTheAlphaOfAHexadecimalPaletteAreOurs) {
  std::string flame = R"(<flame size="160 160" quality="200" estimator_radius="0">
      <xform weight="1" color="0" linear="1" coefs=".5 0 0 .5 -.5 -.4"/>
      <xform weight="1" color="1" linear="1" coefs=".5 0 0 .5 .5 -.4"/>
      <xform weight="1" color=".5" linear="1" coefs=".4 .2 -.2 .4 0 .5"/>
      <palette count="256" format="RGBA">)";
  for (int index = 0; index < 256; ++index)
    flame += fmt::format("{:02X}3020{:02X}", index / 2, 128);
  write_file(folder / "given.flame", flame + "</palette></flame>");
  ASSERT_EQ(run("render given.flame -o ours.png").status, 0);
  EXPECT_LT(blurred_difference(drawn_by_flam3("given.flame"), load_picture(folder / "ours.png")),
            4);
}

TEST_F(Flam3, ItDrawsOurFitAsThePictureThatWasFitted) {
  Random random(3);
  const Picture picture = render(blended_model(3, 300, true, random));
  save_png(picture, folder / "given.png");
  ASSERT_EQ(run("fit given.png -o out").status, 0);
  EXPECT_LT(blurred_difference(picture, drawn_by_flam3("out/model.flame")), 12);
}

TEST_F(Flam3, ItsPicturesCarryTheirFlames) {
  write_flame("", "");
  drawn_by_flam3("given.flame");
  EXPECT_EQ(load_model(folder / "theirs.png").maps, load_model(folder / "given.flame").maps);
}

TEST_F(ProgramTest, TwoMpiRanksGiveTheResultsOfOneProcess) {
  const auto plugin = std::filesystem::path(IFSFIT_PROGRAM).replace_filename("libifsfit_mpi.so");
  NEEDS(has("mpirun") && std::filesystem::exists(plugin), "Open MPI");
  const std::string mpirun =
      "mpirun --allow-run-as-root --oversubscribe --mca btl self,vader --mca oob_tcp_if_include lo "
      "-n 2 \"$ifsfit\" ";
  const Outcome spread = shell(mpirun + "batch tree.png -o spread --runs 3");
  EXPECT_THAT(spread.out, testing::StartsWith("3 fitted")) << spread.err;
  ASSERT_EQ(run("batch tree.png -o alone --runs 3").status, 0);
  for (const std::string seed : {"1", "2", "3"})
    EXPECT_EQ(text("spread/tree/seed-" + seed + "/model.json"),
              text("alone/tree/seed-" + seed + "/model.json"));
  EXPECT_EQ(shell("cut -d, -f1-8 spread/summary.csv").out,
            shell("cut -d, -f1-8 alone/summary.csv").out);

  const std::string study = " --variant default --variant bat --evaluations 500 --runs 2";
  shell(mpirun + "batch tree.png -o study" + study);
  ASSERT_EQ(run("batch tree.png -o own" + study).status, 0);
  EXPECT_EQ(shell("cut -d, -f1-10,12- study/runs.csv").out,
            shell("cut -d, -f1-10,12- own/runs.csv").out);
}

}  // namespace
}  // namespace ifsfit::test
