#include "model/formats/formats.hpp"

#include "support/codes.hpp"
#include "support/harness.hpp"

namespace ifsfit::test {
namespace {

const std::string kEntry =
    "tri { ; three maps\n .5 0 0 .5 0 0 .3\n .5 0 0 .5 .5 0 .3\n 0 -.5 .5 0 .25 .5 .4\n}\n";

std::string refusal(const std::string& text, const std::string& entry = {}) {
  return refusal_of([&] { parse_model(text, entry); });
}

std::string repeated(const std::string& text, int times) {
  std::string all;
  while (times-- > 0) all += text;
  return all;
}

std::string replaced(std::string text, const std::string& from, const std::string& to) {
  for (std::size_t at = text.find(from); at != std::string::npos;
       at = text.find(from, at + to.size()))
    text.replace(at, from.size(), to);
  return text;
}

std::vector<std::string> all_formats(const Model& model) {
  return {format_json(model), format_fractint(model, "a {b}"), format_flame(model, "<a>")};
}

TEST(ModelFile, Version1Opens) {
  const Model model = load_model(fixture("model-v1.json"));
  EXPECT_EQ(model.view, (View{-0.5, 0, 1.5, 1, 64, 32}));
  EXPECT_EQ(model.background, (Color{250, 240, 230}));
  ASSERT_EQ(model.maps.size(), 2U);
  EXPECT_EQ(model.maps[1], (Map{{-0.5, -0.5, 0.5, -0.5, 1, 0}, 0.75, {1, 2, 3}}));
}

TEST(Formats, KeepEveryCoefficientAndProbability) {
  Random random(1);
  for (int round = 0; round < 20; ++round) {
    const Model model = random_model(random.between(2, 12), 100, random);
    const std::vector<std::string> texts = all_formats(model);
    EXPECT_EQ(parse_model(texts[0]), model);
    EXPECT_EQ(parse_model(texts[1]).maps, model.maps);
    const Model flame = parse_model(texts[2]);
    EXPECT_EQ(flame.maps, model.maps);
    EXPECT_EQ(flame.background, model.background);
    EXPECT_NEAR(flame.view.y1, model.view.y1, 1e-9);
  }
}

TEST(Formats, AByteOfAnotherEncodingIsRefusedInANumber) {
  // Windows writes these bytes for a dash, a no-break space and a degree sign.
  for (const char* table : {"\x96.5 0 0 .5 0 0\n.5 0 0 .5 1 0",
                            "a,b,c,d,e,f,p\n.5,0,0,.5,0,0,.7\xA0\n.5,0,0,.5,1,0,.3\xA0",
                            "ratio,turn,e,f\n.5,30\xB0,0,0\n.5,45\xB0,1,0"})
    EXPECT_THAT(refusal_of([&] { parse_model(table); }), HasSubstr("save the file as UTF-8"));
}

TEST(Formats, IgnoreHowTheTextWasSaved) {
  for (const std::string& text : all_formats(textbook_model("fern", 100))) {
    std::string little = "\xFF\xFE";
    std::string big = "\xFE\xFF";
    std::string upper;
    for (const char letter : text) {
      little += {letter, '\0'};
      big += {'\0', letter};
      upper += static_cast<char>(std::toupper(letter));
    }
    for (const std::string& variant :
         {"\xEF\xBB\xBF" + text, little, big, upper, replaced(text, "\n", "\r\n") + "\x1A",
          replaced(text, "\n", "\r"), "\n\n" + text}) {
      EXPECT_EQ(parse_model(variant).maps, parse_model(text).maps);
    }
  }
}

TEST(Formats, DamagedTextIsRefusedOrGivesASoundModel) {
  Random random(2);
  int refused = 0;
  for (const std::string& text :
       {format_json(parse_model(kEntry)), kEntry,
        format_flame(parse_model(kEntry), "a").substr(0, 700) + "/></flame>"}) {
    for (int round = 0; round < 400; ++round) {
      Model model;
      if (refusal_of([&] { model = parse_model(mutated(text, random)); }) != "(accepted)") {
        ++refused;
        continue;
      }
      EXPECT_EQ(parse_model(format_json(model)).maps.size(), model.maps.size());
    }
  }
  EXPECT_GT(refused, 500);
}

TEST(Fractint, ReadsWhatPeopleWrite) {
  const Code expected = parse_model(kEntry).maps;
  EXPECT_EQ(expected[2], (Map{{0, -0.5, 0.5, 0, 0.25, 0.5}, 0.4, default_color(2)}));
  for (const std::string& text :
       {"; caf\xE9 }\n" + kEntry, replaced(kEntry, "tri {", "tri\n{"),
        replaced(kEntry, " .3", "\n.3"), replaced(kEntry, ".4", "-.4"),
        replaced(replaced(kEntry, "tri {", ""), "}", ""), replaced(kEntry, " 0", ", 0"),
        "comment { not numbers }\n" + kEntry}) {
    EXPECT_EQ(parse_model(text).maps, expected) << text;
  }
  EXPECT_EQ(parse_model("solid(3D) { 1 2 3 }\n" + kEntry, "TRI").maps, expected);
}

TEST(Fractint, SevenRowsOfSixAreSevenMaps) {
  const Code code = parse_model(repeated(".3 0 0 .3 1 2\n", 7)).maps;
  ASSERT_EQ(code.size(), 7U);
  EXPECT_NEAR(code[6].probability, 1.0 / 7, 1e-12);
}

TEST(Fractint, RefusesWithPlaceAndCause) {
  EXPECT_THAT(refusal(kEntry + "solid (3D) {\n}", "solid"),
              HasSubstr("line 6: 'solid (3D)' is a 3D entry"));
  EXPECT_THAT(refusal(kEntry, "square"),
              testing::ContainsRegex("no entry has .* 'square'; it has 1 'tri'"));
  EXPECT_THAT(refusal(replaced(kEntry, ".25", "nan")),
              HasSubstr("line 4: 'nan' is not a finite number"));
  EXPECT_THAT(refusal(replaced(kEntry, ".", "0,")), HasSubstr("write 0.5, not 0,5"));
  EXPECT_THAT(refusal(replaced(kEntry, " .4", "")), HasSubstr("line 4: the numbers up to here"));
  EXPECT_THAT(refusal(replaced(kEntry, "}", "")), HasSubstr("line 1: this entry has no closing"));
  EXPECT_THAT(refusal(replaced(kEntry, "-.5", "-9000")), HasSubstr("unbounded"));
  EXPECT_THAT(refusal(repeated(".1 0 0 .1 0 0 1\n", 4097)),
              HasSubstr("line 4097: there are more than 4096 maps"));
}

TEST(Json, RefusesWithPlaceAndCause) {
  const std::string text = content_of(fixture("model-v1.json"));
  EXPECT_THAT(refusal(replaced(text, "version\": 1", "version\": 99")),
              HasSubstr("format_version is 99"));
  EXPECT_THAT(refusal(replaced(text, "0.75", "\"most\"")), HasSubstr("maps[1].p must be a number"));
  EXPECT_THAT(refusal(replaced(text, "0.75", "NaN")), HasSubstr("line 7"));
  EXPECT_THAT(refusal(replaced(text, "[1, 2, 3]", "[1, 2, 300]")),
              HasSubstr("maps[1].color[2] must be a whole number"));
  EXPECT_THAT(refusal(replaced(text, "64", "64000000")), HasSubstr("100 megapixels"));
  EXPECT_THAT(refusal(repeated("[", 100'000)), HasSubstr("nested more than"));
  EXPECT_THAT(refusal("```json\n" + text), HasSubstr("line 1, column 1"));
  EXPECT_EQ(parse_model("// Mine\n" + text), parse_model(text));
}

TEST(Flame, PointsDownAndFoldsInItsPostTransform) {
  const Model model = parse_model(
      R"(<flames><flame name="a"/><flame name="B" size="200 100" scale="50" center="1 2">
      <xform weight="2" linear="0.5" julia="0" coefs="1 0.2 0.4 0.6 2 4" post="1 0 0 1 1 1"/></flame></flames>)",
      "b");
  EXPECT_EQ(model.maps[0].transform, (Affine{0.5, -0.2, -0.1, 0.3, 2, -3}));
  EXPECT_EQ(model.view, (View{-1, -3, 3, -1, 200, 100}));
}

TEST(Flame, RefusesWithPlaceAndCause) {
  EXPECT_THAT(refusal("<flame>\n<xform swirl=\"1\" coefs=\".5 0 0 .5 0 0\"/></flame>"),
              HasSubstr("line 2: the variation 'swirl'"));
  EXPECT_THAT(refusal("<flame>\n\n<finalxform/></flame>"),
              HasSubstr("line 3: <finalxform> has no"));
  EXPECT_THAT(refusal("<flame>\n<xform"), HasSubstr("line 2: broken XML"));
  EXPECT_THAT(refusal(repeated("<a>", 50'000) + repeated("</a>", 50'000)),
              HasSubstr("nested more than"));
}

TEST(ModelFile, AHugeOneIsRefusedUnread) {
  const ScratchFolder folder;
  write_file(folder / "big.ifs", kEntry);
  std::filesystem::resize_file(folder / "big.ifs", kMaxModelFileBytes + 1);
  EXPECT_THAT(refusal_of([&] { load_model(folder / "big.ifs"); }),
              HasSubstr("big.ifs: the file is over 16 MB"));
}

}  // namespace
}  // namespace ifsfit::test
