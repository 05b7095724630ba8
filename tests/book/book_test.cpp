// Codes as a book prints them, and the files that take them away.
#include "ifsfit/book.hpp"

#include <numbers>

#include "book/numbers.hpp"
#include "ifsfit/formats.hpp"
#include "model/extent.hpp"
#include "support/program.hpp"
#include "support/systems.hpp"

namespace ifsfit::test {
namespace {

TEST(ClosedText, NamesFractionsAndRootsAndNothingNearThem) {
  EXPECT_EQ(closed_text(-1.0 / 3), "-1/3");
  EXPECT_EQ(closed_text(std::numbers::sqrt3 / 6), "√3/6");
  EXPECT_EQ(closed_text(2 - std::numbers::phi), "(3-√5)/2");
  EXPECT_EQ(closed_text(0.50003), std::nullopt);
}

TEST(ClosedText, OtherNumbersKeepTheDigitsThatAreKnown) {
  EXPECT_EQ(number_text(0.4937219, 0.002), "0.494");
  EXPECT_EQ(number_text(0.4937219, 0.00002), "0.49372");
}

TEST(ClosedText, AColumnHasEvenDigits) {
  EXPECT_THAT(column_texts(std::array{0.85, 0.04, -0.04, 0.2}, 1e-4),
              testing::ElementsAre("0.85", "0.04", "-0.04", "0.20"));
  EXPECT_THAT(column_texts(std::array{0.41234, 0.5, -0.00001}, 1e-3),
              testing::ElementsAre("0.412", "0.500", "0.000"));
  EXPECT_THAT(degree_texts(std::array{-47.0, 22.5}, 0.1), testing::ElementsAre("-47.0", "22.5"));
}

TEST(BookForm, NamesAStretchOfAnyStrength) {
  const Model dragon = parse_model("1/2 -1/2 1/2 1/2 0 0\n-1/2 -1/2 1/2 -1/2 1 0");
  for (const int stretch : {3, 100}) {
    EXPECT_THAT(
        book_form(conjugate(dragon, scaling(1, stretch))).text,
        testing::AllOf(HasSubstr("45°"), HasSubstr("135°"),
                       HasSubstr("stretched " + std::to_string(stretch) + " times in height")));
  }
}

TEST(BookForm, GivesUnevenMapsTheirOwnAxesThoughNoRatioHasAName) {
  const Model carpet = parse_model(
      ".41317 0 0 .28713 0 0\n.58683 0 0 .28713 .41317 .71287\n.58683 0 0 .42574 .41317 .28713");
  for (const Affine& frame : {rotation(0.37), Affine{1, 0.23, -0.1, 0.8, 0, 0}}) {
    for (const Map& map : book_form(conjugate(carpet, frame)).model.maps)
      EXPECT_EQ(std::hypot(map.transform.b, map.transform.c), 0);
  }
}

TEST(BookForm, MeasuresATreeByItsTrunkAndKeepsItUpright) {
  const Model tree = conjugate(load_model(IFSFIT_SOURCE_DIR "/examples/tree.json"),
                               translation({0.3172, -4.1}) * scaling(7.13, 7.13));
  const BookForm book = book_form(tree);
  EXPECT_THAT(book.text,
              testing::AllOf(HasSubstr("(0.00, 1.00)"), testing::Not(HasSubstr("turned"))));
  EXPECT_NEAR(book.model.maps.at(1).transform.f, 1.48, 1e-9);
}

TEST(BookForm, RoundsAColumnEvenlyByItsErrors) {
  const Model model = parse_model(".41234 0 12.3456 .31234 0 0\n.2 .00123 0 .6 .51234 43.21");
  const std::vector errors(2, Uncertainty{{0.001, 0.00001, 0.1, 0.001, 0.001, 0.1}});
  EXPECT_THAT(
      book_form(model, errors).text,
      testing::AllOf(HasSubstr("0.412  0.000  12.346  0.312 "), HasSubstr("(0.51, 43.21)")));
}

TEST(BookForm, UndoesTheFrameOfAPicture) {
  const Model gasket = parse_model("1/2 0 0 1/2 0 0\n1/2 0 0 1/2 1/2 0\n1/2 0 0 1/2 0 1/2");
  const Model moved = conjugate(gasket, translation({0.3172, -4.1}) * scaling(7.13, 7.13));
  const BookForm book = book_form(moved);
  EXPECT_TRUE(book.is_closed);
  EXPECT_EQ(book.text, book_form(gasket).text);
  for (std::size_t map = 0; map < 3; ++map) {
    const Affine back = conjugate(book.model.maps[map].transform, book.to_plane);
    EXPECT_LT(length(back * Point{1, 2} - moved.maps[map].transform * Point{1, 2}), 1e-6);
  }
  EXPECT_THAT(format_latex(moved), HasSubstr("frac{1}{2}"));
}

TEST_F(ProgramTest, ARenderedPictureCarriesItsModel) {
  save_model(pythagoras_tree(35, 4, 120), folder / "given.json");
  ASSERT_EQ(run("render given.json -o drawn.png").status, 0);
  ASSERT_EQ(run("convert drawn.png back.json").status, 0);
  EXPECT_EQ(text("back.json"), text("given.json"));
  ASSERT_EQ(run("render given.json -o deeper.png --depth 6").status, 0);
  EXPECT_EQ(load_model(folder / "deeper.png").trunk.value_or(Trunk{}).depth, 6);
  EXPECT_THAT(run("fit drawn.png -o out").err, HasSubstr("convert"));
  EXPECT_EQ(run("convert tree.png none.json").status, 2);
}

}  // namespace
}  // namespace ifsfit::test
