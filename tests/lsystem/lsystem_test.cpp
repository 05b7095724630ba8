// L-systems: their files, their drawings, and the way to maps and back.
#include "ifsfit/lsystem.hpp"

#include <numbers>

#include "ifsfit/description.hpp"
#include "ifsfit/figure.hpp"
#include "ifsfit/formats.hpp"
#include "lsystem/turtle.hpp"
#include "support/curves.hpp"
#include "support/program.hpp"

namespace ifsfit::test {
namespace {

LSystem system_in(const std::string& text, const std::string& entry = {}) {
  return parse_lsystem(text, entry).value_or(LSystem{});
}

/// Where each line ends, in hundredths.
std::vector<std::pair<double, double>> line_ends_of(const std::string& axiom) {
  std::vector<std::pair<double, double>> ends;
  const Rewriting system(LSystem{"", 4, axiom, {}});
  system.draw(system.axiom, 0, [&](Point /*from*/, Point to, int /*color*/) {
    ends.emplace_back(std::round(100 * to.x), std::round(100 * to.y));
  });
  return ends;
}

Figure turtle_figure(const LSystem& system) {
  return find_figure(render_lsystem(Engine({.backend = BackendKind::kCpu}), system, 500, 500), {});
}

TEST(Turtle, ObeysEachOfFractintsCommands) {
  using Ends = std::vector<std::pair<double, double>>;
  EXPECT_EQ(line_ends_of("F+F-gF"), (Ends{{100, 0}, {100, 100}, {300, 100}}));
  EXPECT_EQ(line_ends_of("[+F]F|F"), (Ends{{0, 100}, {100, 0}, {0, 0}}));
  EXPECT_EQ(line_ends_of("!+F"), (Ends{{0, -100}}));
  EXPECT_EQ(line_ends_of("@.5F@I.25F@Q.25F"), (Ends{{50, 0}, {250, 0}, {350, 0}}));
  EXPECT_EQ(line_ends_of("+\\60D/60MD"), (Ends{{50, 87}, {250, 87}}));
}

TEST(LSystemFile, IsReadAsPeopleWriteIt) {
  const std::string text =
      "; two\r\nFirst { angle 6 ; sixths\r\n AXIOM f--f--f\r\n f=f+f--f+f\r\n}\r\nSecond {\nAngle "
      "4\nAxiom X\nX=F+\nX=X\n}\n";
  EXPECT_EQ(system_in(text).turns, 6);
  EXPECT_EQ(parse_model(text).placements.size(), 3U);
  EXPECT_EQ(system_in(text, "SECOND").productions.at('X'), "F+X");
  EXPECT_THAT(refusal_of([&] { system_in(text, "third"); }), HasSubstr("Second"));
  EXPECT_FALSE(parse_lsystem("fern {\n.5 0 0 .5 0 0 1\n}"));
}

TEST(LSystemFile, SurvivesARoundTrip) {
  const LSystem hilbert = system_named("hilbert");
  const LSystem again = system_in(format_lsystem(hilbert));
  EXPECT_EQ(std::tie(again.turns, again.axiom, again.productions, again.depth),
            std::tie(hilbert.turns, hilbert.axiom, hilbert.productions, hilbert.depth));
  EXPECT_EQ(format_lsystem(system_in(content_of(fixture("model-v1.l")))),
            content_of(fixture("model-v1.l")));
}

TEST(LSystemFile, FaultsAreNamed) {
  const auto refusal = [](const std::string& body) {
    return refusal_of([&] { turtle_figure(system_in("a {\n" + body + "\n}")); });
  };
  EXPECT_THAT(refusal("Axiom F+F"), HasSubstr("no Angle"));
  EXPECT_THAT(refusal("Angle 4\nAxiom F]"), HasSubstr("']'"));
  EXPECT_THAT(refusal("Angle 4\nAxiom @F"), HasSubstr("needs a number"));
  EXPECT_THAT(refusal("Angle 4\nAxiom G"), HasSubstr("draws"));
}

TEST(LSystemFile, MutationsAreDrawnOrRefused) {
  Random random(4);
  const std::string text = format_lsystem({"a", 6, "F-X", {{'F', "F+[F]@.5-F"}, {'X', "!F|X"}}, 2});
  int accepted = 0;
  for (int trial = 0; trial < 300; ++trial)
    accepted += refusal_of([&] { parse_model(mutated(text, random)); }) == "(accepted)" ? 1 : 0;
  EXPECT_LT(accepted, 300);
}

TEST(LSystemMaps, AreOfTheRightKindAndDimension) {
  for (const auto& [name, kind, maps, dimension] :
       std::vector<std::tuple<std::string, Kind, std::size_t, double>>{
           {"snowflake", Kind::kIsland, 4, std::log(4) / std::log(3)},
           {"quadratic", Kind::kIsland, 8, 1.5},
           {"hilbert", Kind::kFilling, 4, 2},
           {"moore", Kind::kIsland, 4, 2},
           {"gosper", Kind::kStage, 7, 2},
           {"weed", Kind::kStage, 5, std::log(5) / std::log(3)},
           {"sprig", Kind::kTree, 3, std::log(3) / std::numbers::ln2}}) {
    const Model model = model_of(system_named(name));
    EXPECT_EQ(kind_of(model), kind) << name;
    EXPECT_EQ(model.maps.size(), maps) << name;
    EXPECT_NEAR(dimension_of(model).value, dimension, 1e-3) << name;
  }
}

TEST(LSystemMaps, GiveASystemThatDrawsTheSameAgain) {
  for (const auto* systems : {&island_systems(), &filling_systems(), &plant_systems()}) {
    for (const LSystem& system : *systems) {
      const LSystem again = lsystem_of(model_of(system)).value_or(LSystem{});
      ASSERT_NE(again.axiom, "") << system.name;
      EXPECT_GT(compare(turtle_figure(system), turtle_figure(again)).f_score, 0.98)
          << format_lsystem(again);
    }
  }
}

TEST(LSystemMaps, AreSpeltAsABookWould) {
  EXPECT_THAT(lsystem_text(model_of(system_named("snowflake"))),
              testing::AllOf(HasSubstr("F--F--F"), HasSubstr("F+F--F+F"), HasSubstr("60°")));
  EXPECT_EQ(lsystem_text(textbook_model("fern", 100)), "");
}

TEST(LSystemMaps, ADrawingWithoutCopiesHasNone) {
  EXPECT_THAT(refusal_of([] {
                model_of({"spiral", 4, "X", {{'X', "F+@1.1X"}}});
              }),
              HasSubstr("no maps were found"));
}

TEST_F(ProgramTest, AnLSystemIsDrawnToADepthAndRefusedAtOnceIfItWouldGrowTooLong) {
  write_file(folder / "given.l", format_lsystem(system_named("snowflake")));
  ASSERT_EQ(run("render given.l -o one.png --depth 1").status, 0);
  ASSERT_EQ(run("render given.l -o four.png").status, 0);
  EXPECT_LT(json_of("compare one.png four.png")["f_score"], 0.7);
  const Outcome outcome = run("render given.l -o huge.png --depth 40");
  EXPECT_EQ(outcome.status, 2);
  EXPECT_THAT(outcome.err, testing::AllOf(HasSubstr("given.l"), HasSubstr("16 million")));
  EXPECT_FALSE(exists("huge.png"));
}

TEST_F(ProgramTest, FormatsThatCannotHoldAnIslandSaySo) {
  write_file(folder / "given.l", format_lsystem(system_named("moore")));
  EXPECT_EQ(run("convert given.l out.json").err, "");
  EXPECT_THAT(text("out.json"), HasSubstr("\"format_version\": 3"));
  for (const std::string name : {"out.ifs", "out.csv", "out.flame"})
    EXPECT_THAT(run("convert out.json " + name).err, HasSubstr("placements")) << name;
  save_model(textbook_model("fern", 100), folder / "fern.json");
  EXPECT_EQ(run("convert fern.json fern.l").status, 2);
}

TEST(ModelVersion3, OpensWhole) {
  const Model model = load_model(fixture("model-v3-island.json"));
  EXPECT_EQ(model.placements.size(), 4U);
  EXPECT_TRUE(model.trunk && model.trunk->joining && model.trunk->joining->is_closed);
  EXPECT_EQ(format_model(model), content_of(fixture("model-v3-island.json")));
}

}  // namespace
}  // namespace ifsfit::test
