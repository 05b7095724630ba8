// Flames as other programs write them.
#include "ifsfit/formats.hpp"
#include "support/codes.hpp"
#include "support/harness.hpp"

namespace ifsfit::test {
namespace {

const std::string kRedAndBlue =
    R"(<color index="0" rgb="255 0 0"/><color index="255" rgb="0 0 255"/>)";

std::string flame_with(const std::string& first = R"(weight="1" linear="1")",
                       const std::string& rest = kRedAndBlue, const std::string& camera = "") {
  return R"(<flame name="One" size="200 100" scale="50" estimator_radius="0" )" + camera +
         R"(><xform color="0" color_speed="1" coefs=".5 0 0 .5 0 0" )" + first +
         R"(/><xform weight="1" color="1" color_speed="1" linear="1" coefs=".5 0 0 .5 1 0"/>)" +
         rest + "</flame>";
}

TEST(Flames, WhatChangesNothingIsAccepted) {
  const Model plain = parse_model(flame_with());
  for (const std::string& text :
       {flame_with(R"(weight="1" var1="0")"), flame_with(R"(weight="1" linear="1" chaos="1 1")"),
        flame_with(R"(weight="1" linear="1" editor_lock="3" note="mine")"),
        flame_with(R"(weight="1" linear="1")",
                   kRedAndBlue + R"(<finalxform linear="1" color_speed="0" coefs="1 0 0 1 0 0"/>)"),
        flame_with(R"(weight="1" linear="1")", kRedAndBlue + "<Note><![CDATA[a < b]]></Note>"),
        "<?xml version=\"1.0\"?><!DOCTYPE flames><flames>" + flame_with() + "</flames>"})
    EXPECT_EQ(parse_model(text), plain) << text;
}

TEST(Flames, AHiddenXformNeedsNoVariation) {
  const std::string hidden = R"(<xform weight="1" opacity="0" coefs="1 0 0 1 0 0" chaos="1 1 0"/>)";
  EXPECT_EQ(refusal_of(
                [&] { parse_model(flame_with(R"(weight="1" linear="1")", hidden + kRedAndBlue)); }),
            "(accepted)");
}

TEST(Flames, AnAttributeOfSeveralNumbersIsNamedWhenItIsLeftOut) {
  EXPECT_THAT(warnings_of(flame_with(R"(weight="1" linear="1" yzCoefs="0.5 0 0 0.5 0 1")")),
              testing::Contains(testing::ContainsRegex("yz[Cc]oefs")));
}

TEST(Flames, EveryFormOfPaletteIsRead) {
  const auto first_color = [](const std::string& palette) {
    return parse_model(flame_with(R"(weight="1" linear="1")", palette)).maps[0].color;
  };
  EXPECT_EQ(first_color(R"(<palette count="1" format="RGBA">102030FF</palette>)"),
            (Color{16, 32, 48}));
  EXPECT_EQ(first_color(R"(<colors count="1" data="00102030"/>)"), (Color{16, 32, 48}));
  EXPECT_EQ(first_color(R"(<color index="64" rgb="200 0 0"/><color index="192" rgb="0 0 100"/>)"),
            (Color{100, 0, 50}));
}

TEST(Flames, WhatIsLeftOutIsWarnedOf) {
  using testing::ElementsAre;
  EXPECT_THAT(warnings_of(flame_with()), ElementsAre());
  EXPECT_THAT(warnings_of(flame_with(R"(weight="1" linear="1")", "")),
              ElementsAre(HasSubstr("numbered palettes")));
  for (const std::string name : {"post_symmetry_type", "unheard_of"}) {
    const std::string text =
        flame_with(R"(weight="1" linear="1")", kRedAndBlue, name + R"(="POINT")");
    EXPECT_THAT(warnings_of(text), ElementsAre(HasSubstr(name)));
  }
}

TEST(Flames, AMissingWeightIs0AndChaosIsARule) {
  EXPECT_EQ(parse_model(flame_with(R"(linear="1")")).maps[0].probability, 0);
  EXPECT_EQ(parse_model(flame_with(R"(weight="1" linear="1" chaos="0")")).rule,
            (Rule{{0, 1}, {1, 1}}));
  EXPECT_THAT(refusal_of([] { parse_model(flame_with(R"(weight="1" linear="1" chaos="0 0")")); }),
              HasSubstr("line 1: in 'chaos', the rule's row 1 lets no map follow"));
}

TEST(Flames, TheCameraTurnsAndZooms) {
  const Model model =
      parse_model(flame_with(R"(weight="1" linear="1")", kRedAndBlue, R"(rotate="90" zoom="1")"));
  EXPECT_EQ(model.view, (View{-1, -0.5, 1, 0.5, 200, 100}));
  EXPECT_LT(length(Point{model.maps[1].transform.e, model.maps[1].transform.f} - Point{0, -1}),
            1e-9);
}

TEST(Flames, AnEntryIsChosenByNumberToo) {
  const std::string two =
      "<flames>" + flame_with() + flame_with(R"(weight="3" linear="1")") + "</flames>";
  EXPECT_EQ(parse_model(two, "2").maps[0].probability, 3);
}

TEST(Flames, ForFractintTheWeightsSumTo1) {
  const Model model = parse_model(flame_with());
  EXPECT_EQ(parse_model(format_model(model, ModelFormat::kFractint)).maps[0].probability, 0.5);
}

}  // namespace
}  // namespace ifsfit::test
