// Tables of coefficients as people type and export them.
#include <fmt/core.h>

#include "ifsfit/book.hpp"
#include "ifsfit/formats.hpp"
#include "ifsfit/render.hpp"
#include "support/codes.hpp"
#include "support/harness.hpp"

namespace ifsfit::test {
namespace {

TEST(Tables, NoNameCostsAMap) {
  for (const std::string name :
       {"a;b", "#2", "\"one, two\"", "\"two\r\nlines\"", R"("say ""no"" ; # now")"}) {
    const std::string row = "0.5,0,0,0.5,0,0";
    for (const std::string& text :
         {fmt::format("name,a,b,c,d,e,f\nx,{0}\n{1},{0}\ny,{0}\n", row, name),
          fmt::format("a,b,c,d,e,f,name\n{0},x\n{0},{1}\n{0},y\n", row, name)})
      EXPECT_EQ(parse_model(text).maps.size(), 3U) << text;
  }
}

TEST(Tables, RatiosAndAnglesAreReadAsCoursesPrintThem) {
  EXPECT_THAT(transforms_of(parse_model("r s θ φ e f\n.5 .25 90 90 1 0\n-.5 .5 0 0 0 1").maps),
              testing::ElementsAre(Affine{0, -0.25, 0.5, 0, 1, 0}, Affine{-0.5, 0, 0, 0.5, 0, 1}));
}

TEST(Tables, OurOwnPrintedTableIsRead) {
  for (const std::string& name : textbook_names()) {
    const BookForm book = book_form(textbook_model(name, 100));
    const Code again = parse_model(book.text).maps;
    ASSERT_EQ(again.size(), book.model.maps.size()) << book.text;
    for (std::size_t map = 0; map < again.size(); ++map)
      EXPECT_LT(
          length(again[map].transform * Point{1, 2} - book.model.maps[map].transform * Point{1, 2}),
          0.01)
          << book.text;
  }
}

TEST(Tables, AnEmptyCellIsNamed) {
  EXPECT_THAT(refusal_of([] { parse_model("a,b,c,d,e,f\n,0,0,.5,0,0\n.5,0,0,.5,1,0\n"); }),
              testing::ContainsRegex("line 2.*column 'a'.*empty"));
}

TEST(Tables, EveryLayoutGivesTheSameCode) {
  const Code expected{{{0.5, 0, 0, 0.25, 0, 0}, 0.25, default_color(0)},
                      {{0, -0.5, 0.75, 0, 1, 0.5}, 0.75, default_color(1)}};
  for (const char* text :
       {"0.5 0 0 0.25 0 0 0.25\n0 -0.5 0.75 0 1 0.5 0.75",
        "a,b,c,d,e,f,p\n0.5,0,0,0.25,0,0,0.25\n0,-0.5,0.75,0,1,0.5,0.75\n",
        "My "
        "code\n\nmap\ta\tb\tc\td\te\tf\tp\nw1\t1/2\t0\t0\t1/4\t0\t0\t25%\nw2\t0\t-1/2\t3/"
        "4\t0\t1\t1/2\t75%\n",
        "A;B;C;D;E;F;P\r\n0,5;0;0;0,25;0;0;0,25\r\n0;-0,5;0,75;0;1;0,5;0,75\r\n;;;;;;\r\n",
        "\"p\",\"a\",\"b\",\"e\",\"c\",\"d\",\"f\"\n.25,.5,0,0,0,.25,0\n.75,0,-.5,1,.75,0,.5\n",
        "| a | b | c | d | e | f | p |\n|---|---|---|---|---|---|---|\n| .5 | 0 | 0 | .25 | 0 | 0 "
        "| .25 |\n| 0 | -.5 | .75 | 0 | 1 | .5 | .75 |\n",
        "1 .5 0 0 .25 0 0 .25\n2 0 -.5 .75 0 1 .5 .75\n",
        "```\n.5 0 0 .25 0 0 .25\n0 -.5 .75 0 1 .5 .75\n```\n",
        "a .5 0\nb 0 -.5\nc 0 .75\nd .25 0\ne 0 1\nf 0 .5\np .25 .75\n"}) {
    SCOPED_TRACE(text);
    EXPECT_EQ(parse_model(text).maps, expected);
  }
}

TEST(Tables, AnAmbiguousOneGetsAMessage) {
  const auto refusal = [](const char* text) { return refusal_of([&] { parse_model(text); }); };
  EXPECT_THAT(refusal("0,5;0;0;0.5;0;0\n0,5;0;0;0,5;1;0"), HasSubstr("ambiguous"));
  EXPECT_THAT(refusal("a,b,c,d,e\n.5,0,0,.5,0"), HasSubstr("named 'f'"));
  EXPECT_THAT(refusal(".5 0\n0 -.5\n0 .75\n.25 0\n0 1\n0 .5"), HasSubstr("label the rows"));
}

TEST(Tables, ABadCellIsNamedAndNeverSkipped) {
  const auto refusal = [](const std::string& rows) {
    return refusal_of([&] { parse_model("a,b,c,d,e,f\n" + rows); });
  };
  EXPECT_THAT(refusal("#REF!,0,0,.5,0,0\n.5,0,0,.5,1,0"), HasSubstr("line 2: '#REF!'"));
  EXPECT_THAT(refusal(".5,0,0,.5,0,0\n.5,(2),0,.5,1,0"),
              HasSubstr("line 3: '(2)' is not a number"));
  EXPECT_THAT(refusal(".5,0,0,.5,0,0\n.5,0,,.5,1,0"), HasSubstr("line 3: column 'c' is empty"));
  EXPECT_THAT(refusal("?,?,?,.5,0,0\n.5,0,0,.5,1,0"),
              HasSubstr("line 2: column 'a' is empty, or holds no number"));
}

TEST(Tables, CsvKeepsEveryMap) {
  const Model fern = textbook_model("fern", 100);
  EXPECT_EQ(parse_model(format_model(fern, ModelFormat::kCsv)).maps, fern.maps);
}

TEST(Tables, ASystemThatContractsOnlyOnAverageIsDrawn) {
  const Picture picture = render(parse_model("0 -1.2 1.2 0 0 0 .4\n.3 0 0 .3 1 0 .6"));
  EXPECT_GT(std::ranges::count_if(picture.pixels, [](Pixel pixel) { return pixel.r != 255; }),
            2000);
}

}  // namespace
}  // namespace ifsfit::test
