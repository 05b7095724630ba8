// L-systems as people type them, and as books print them.
#include "ifsfit/lsystem.hpp"
#include "lsystem/turtle.hpp"
#include "support/curves.hpp"
#include "support/harness.hpp"

namespace ifsfit::test {
namespace {

/// The ends of all its lines.
std::vector<Point> path_of(const LSystem& system, int depth = 3) {
  std::vector<Point> path;
  const Rewriting rewriting(system);
  rewriting.draw(rewriting.axiom, depth, [&](Point from, Point to, int /*color*/) {
    path.insert(path.end(), {from, to});
  });
  return path;
}

LSystem typed(const std::string& text, std::string* warnings = nullptr) {
  const auto note = [&](const std::string& warning) {
    if (warnings != nullptr) *warnings += warning;
  };
  return parse_lsystem(text, {}, note).value_or(LSystem{});
}

bool draw_alike(const LSystem& one, const LSystem& other) {
  return std::ranges::equal(path_of(one), path_of(other), [](Point first, Point second) {
    return length(first - second) < 1e-6;
  });
}

TEST(TypedLSystem, IsReadInEachWayThatItIsPrinted) {
  for (const char* text : {
           "Axiom: F--F--F\nF → F+F--F+F\nAngle: 60°\nDepth: 4\n",
           "axiom = F--F--F\nF -> F+F--F+F\nangle = 60",
           "n=4, δ=60°\nω : F−−F−−F\np : F → F+F−−F+F",
           R"x(variables : F
constants : + −
start : F−−F−−F
rules : (F → F+F−−F+F)
Here, F means "draw forward", + means "turn left 60°".)x",
           "K {\nAngle 6\nAxiom F––F––F\nF → F+F––F+F\n}",
           "K {\nAngle 60°\nAxiom F--F--F\nF=F+F--F+F\n}",
           "{ Some \"prose\", and no name\n}\nK {\nAngle 6\nAxiom F--F--F\nF=F+F--F+F\n}",
       }) {
    std::string warnings;
    EXPECT_TRUE(draw_alike(typed(text, &warnings), system_named("snowflake"))) << text;
    EXPECT_EQ(warnings, "") << text;
  }
  EXPECT_EQ(typed("n=4, δ=60°\nω : F\nF → F+F").depth, 4);
}

TEST(TypedLSystem, ABooksLettersStepAsBooksMean) {
  EXPECT_TRUE(
      draw_alike(typed("axiom: F\nF → FfF\nf → fff"), {"", 4, "F", {{'F', "FGF"}, {'G', "GGG"}}}));
  EXPECT_TRUE(draw_alike(typed("start: A\nrules: (A → ABA), (B → BBB)\nA means \"draw forward\" "
                               "and B means \"move forward\""),
                         {"", 4, "F", {{'F', "FGF"}, {'G', "GGG"}}}));
  for (const char* text :
       {"start: A\nrules: (A → A+B++B-A--AA-B+), (B → -A+BB++B+A--A-B)\nangle: 60",
        "δ=60°\nω: Fl\np1: Fl → Fl+Fr++Fr-Fl--FlFl-Fr+\np2: Fr → -Fl+FrFr++Fr+Fl--Fl-Fr"})
    EXPECT_TRUE(draw_alike(typed(text), system_named("gosper"))) << text;
  EXPECT_TRUE(draw_alike(typed("axiom: C\nC → F[+C]-C\nangle: 25.7"),
                         {"", 4, "X", {{'X', "D[\\25.7X]/25.7X"}}}));
}

TEST(TypedLSystem, WhatCannotBeDrawnIsNamed) {
  EXPECT_THAT(refusal_of([] { typed("axiom: F\nF → F+F"); }), HasSubstr("no angle"));
  EXPECT_THAT(refusal_of([] { typed("axiom: F\nF → F&F"); }), HasSubstr("'&F'"));
  EXPECT_THAT(refusal_of([] { typed("axiom: F\nF → FF\nF → F"); }), HasSubstr("line 3"));
  EXPECT_THAT(refusal_of([] { typed("axiom: F\nFF → F"); }), HasSubstr("line 2"));
}

TEST(TypedLSystem, FractintsMeaningStaysAndALikelyMistakeIsNamed) {
  std::string warnings;
  EXPECT_EQ(typed("K {\nAngle 60\nAxiom F\nF=F+F\n}", &warnings).turns, 60);
  EXPECT_THAT(warnings, HasSubstr("write Angle 60°"));
  EXPECT_EQ(path_of(typed("K {\nAngle 4\nAxiom F\nF=FfF\n}", &warnings), 1).size(), 6U);
  EXPECT_THAT(warnings, HasSubstr("write G"));
  EXPECT_EQ(typed("K {\nAngle 4\nAxiom FX\nX=X+YF+, Y=-FX-Y\n}").productions.at('Y'), "-FX-Y");
  for (const char* axiom : {"F|F", "!F|F"})
    EXPECT_TRUE(draw_alike({"", 5, axiom, {}}, {"", 5, "F--F", {}}));
}

TEST(TypedLSystem, ADamagedEntryBarsNoOther) {
  const std::string text = "A {\nAngle 4\nAxiom F\nB {\nAngle 6\nAxiom F\n}\nC {\nAngle 8\n";
  EXPECT_EQ(parse_lsystem(text, "B").value_or(LSystem{}).turns, 6);
  EXPECT_THAT(refusal_of([&] { parse_lsystem(text, "A"); }), HasSubstr("line 4"));
  EXPECT_THAT(refusal_of([&] { parse_lsystem(text, "C"); }), HasSubstr("no closing"));
}

TEST(TypedLSystem, WhatWePrintIsReadBack) {
  for (const auto* systems : {&island_systems(), &filling_systems(), &plant_systems()}) {
    for (const LSystem& system : *systems) {
      const Model model = model_of(system);
      const std::vector<Point> saved = path_of(lsystem_of(model).value_or(LSystem{}));
      const std::vector<Point> printed = path_of(typed(lsystem_text(model)));
      ASSERT_EQ(printed.size(), saved.size()) << lsystem_text(model);
      // The printed form has no heading.
      const Affine turned = nearest_similarity(printed, saved);
      for (std::size_t at = 0; at < saved.size(); ++at)
        ASSERT_LT(length(turned * printed[at] - saved[at]), 0.02) << lsystem_text(model);
    }
  }
}

TEST(TypedLSystem, ALongProductionIsWrittenOnLinesThatFractintReads) {
  LSystem system{"long", 4, "D", {}};
  for (int step = 0; step < 30; ++step) system.productions['D'] += "\\12.3456789@IQ1.000001D";
  const std::string text = format_lsystem(system);
  for (const std::string_view line : split(text, "\n")) EXPECT_LT(line.size(), 160U);
  EXPECT_EQ(typed(text).productions, system.productions);
}

TEST(TypedLSystem, MutationsOfAPrintedOneAreReadOrRefused) {
  Random random(5);
  int accepted = 0;
  for (int trial = 0; trial < 200; ++trial) {
    const std::string text =
        mutated("n=2, δ=25°\nstart: X\nrules: (X → F[+X]@.5-(9)X), (F → Ff)", random);
    accepted += refusal_of([&] { parse_model(text); }) == "(accepted)" ? 1 : 0;
  }
  EXPECT_LT(accepted, 200);
}

}  // namespace
}  // namespace ifsfit::test
