// Closed forms and standard errors, from pictures.
#include <numbers>

#include "ifsfit/density.hpp"
#include "ifsfit/description.hpp"
#include "ifsfit/fit.hpp"
#include "ifsfit/formats.hpp"
#include "ifsfit/lsystem.hpp"
#include "ifsfit/render.hpp"
#include "model/extent.hpp"
#include "support/codes.hpp"
#include "support/harness.hpp"
#include "support/misses.hpp"
#include "support/systems.hpp"

namespace ifsfit::test {
namespace {

FitResult fit_of_drawing(const Model& model, bool tidy = true) {
  return fit(render(in_black(model)), {.time_limit = 1e6, .tidy = tidy});
}

FitResult fit_of_points(const Model& model, int count, Random& random, bool tidy = true) {
  FitOptions options{.time_limit = 1e6, .tidy = tidy};
  const Picture picture =
      picture_to_fit(density_of(scattered_points(model, count, 0, random)), options);
  return fit(picture, options);
}

std::string book_text(const FitResult& result) { return result.book.value_or(BookForm{}).text; }

TEST(Tidying, AGasketGetsThreePlainHalves) {
  const FitResult result = fit_of_drawing(textbook_model("sierpinski", 400));
  ASSERT_EQ(result.model.maps.size(), 3U);
  for (const Map& map : result.model.maps) {
    const Affine& m = map.transform;
    EXPECT_THAT((std::array{m.a, m.b, m.c, m.d}),
                testing::Pointwise(testing::DoubleNear(1e-12), std::array{0.5, 0.0, 0.0, 0.5}));
  }
  EXPECT_THAT(book_text(result), HasSubstr("1/2"));
}

TEST(Tidying, SoDoesAShearedOneAndItsShiftsAreTheBooks) {
  Model sheared = conjugate(textbook_model("sierpinski", 400), {1, 0.13, 0.04, 0.9, 0, 0});
  sheared.view = framing_view(sheared);
  EXPECT_THAT(book_text(fit_of_drawing(sheared)),
              testing::AllOf(HasSubstr("(1/4, √3/4)"), HasSubstr("stretched"),
                             testing::Not(HasSubstr("yes"))));
}

TEST(Tidying, SoDoAFewPointsOfOne) {
  Random random(4);
  const FitResult result = fit_of_points(textbook_model("sierpinski", 400), 800, random);
  ASSERT_EQ(result.model.maps.size(), 3U);
  for (const Map& map : result.model.maps) {
    const Affine& m = map.transform;
    EXPECT_THAT((std::array{m.a, m.b, m.c, m.d}),
                testing::Pointwise(testing::DoubleNear(1e-12), std::array{0.5, 0.0, 0.0, 0.5}));
  }
}

TEST(Tidying, ItCanBeSwitchedOff) {
  const FitResult raw = fit_of_drawing(textbook_model("sierpinski", 400), false);
  EXPECT_THAT(std::abs(std::abs(determinant(raw.model.maps.at(0).transform)) - 0.25),
              testing::AllOf(testing::Gt(1e-9), testing::Lt(2e-3)));
}

TEST(Tidying, AStretchedCurveKeepsItsRootAndNamesTheStretch) {
  Model levy = textbook_model("levy", 500);
  levy.view.height = 380;
  const FitResult result = fit_of_drawing(levy);
  ASSERT_EQ(result.model.maps.size(), 2U);
  for (const Map& map : result.model.maps)
    EXPECT_NEAR(std::abs(determinant(map.transform)), 0.5, 1e-12);
  EXPECT_THAT(book_text(result), testing::AllOf(HasSubstr("45°"), HasSubstr("stretch")));
}

TEST(Tidying, ARatioNearAHalfStaysAsItIs) {
  Model near = parse_model(".494 0 0 .494 0 0\n.494 0 0 .494 1 0\n.494 0 0 .494 .5 .866");
  near.view = resized(near.view, 600, 600);
  const FitResult result = fit_of_drawing(near);
  for (const Map& map : result.model.maps)
    EXPECT_NEAR(std::sqrt(std::abs(determinant(map.transform))), 0.494, 0.001);
}

TEST(Tidying, SlantingMirrorsAreNoReasonToStretchAFigure) {
  const Model mirrored = parse_model("0 .5 .5 0 .5 0\n0 -.5 -.5 0 .5 .5\n.5 0 0 .5 .25 .5");
  const FitResult result = fit(render(in_black(mirrored)), {.time_limit = 1e6, .init = mirrored});
  EXPECT_THAT(book_text(result), testing::Not(testing::ContainsRegex("stretched|yes")));
  EXPECT_TRUE(result.book && result.book->is_closed);
}

TEST(Tidying, CantorsSetOnALineHasSimilaritiesAndItsTrueDimension) {
  const LSystem dust{"", 6, "F", {{'F', "FGF"}, {'G', "GGG"}}, 7};
  const FitResult result = fit(
      render_lsystem(Engine({.backend = BackendKind::kCpu}), dust, 600, 600), {.time_limit = 1e6});
  EXPECT_TRUE(result.exact);
  EXPECT_NEAR(result.dimension.value, std::numbers::ln2 / std::log(3), 0.002);
}

TEST(Tidying, TheFernHasTwoDecimals) {
  EXPECT_THAT(book_text(fit(render(textbook_model("fern", 600)), {.time_limit = 1e6})),
              testing::ContainsRegex("0.85 +0.04 +-0.04 +0.85 .* 0.00 +0.16 "));
}

FitResult fit_in_frame(Model model, const Affine& frame) {
  model = conjugate(model, frame);
  model.view = resized(framing_view(model), 700, 700);
  return fit_of_drawing(model);
}

TEST(Tidying, SoHasAStretchedOrAShearedOne) {
  for (const Affine& frame : {scaling(1.37, 1), Affine{1, 0.23, 0, 1, 0, 0}}) {
    EXPECT_THAT(book_text(fit_in_frame(textbook_model("fern", 600), frame)),
                testing::AllOf(testing::ContainsRegex("0.850* +0.040* +-0.040* +0.85"),
                               testing::ContainsRegex("-0.150* +0.280* +0.260* +0.24"),
                               HasSubstr("stretched")));
  }
}

TEST(Tidying, AShearedCarpetOfUnevenMapsGetsItsGridAndNoMirrors) {
  const Model carpet = parse_model("1/3 0 0 1/2 0 0\n1/3 0 0 1/2 1/3 1/2\n1/3 0 0 1/2 2/3 0");
  EXPECT_THAT(
      book_text(fit_in_frame(carpet, {1, 0.23, 0.1, 0.9, 0, 0})),
      testing::AllOf(HasSubstr("1/3  0  0  1/2  (1/3, 1/2)"), testing::Not(HasSubstr("-1/3"))));
}

TEST(Tidying, WholeDegreesAreLikelierThanRareFractionsOfTheCircle) {
  EXPECT_THAT(book_text(fit(render(pythagoras_tree(43, 6, 600)), {.time_limit = 1e6})),
              testing::AllOf(testing::ContainsRegex(" 43(.0)?°.*-47(.0)?°"),
                             testing::Not(HasSubstr("turned"))));
}

TEST(Tidying, ATreeAndARuleAreTidiedToo) {
  for (const auto& [model, area] : {std::pair(pythagoras_tree(45, 6, 500), 0.5),
                                    std::pair(ruled_ring(5, 0.5, {0}, 500), 0.25)}) {
    const FitResult result = fit(render(model), {.time_limit = 1e6});
    EXPECT_EQ(kind_of(result.model), kind_of(model));
    for (const Map& map : result.model.maps)
      EXPECT_NEAR(std::abs(determinant(map.transform)), area, 1e-12);
  }
}

/// For each coefficient, its distance from the truth in standard errors.
std::vector<double> deviations(const FitResult& result, const Model& truth) {
  const Affine to_found = inverse(plane_to_pixels(result.model.view)) * plane_to_pixels(truth.view);
  std::vector<double> all;
  for (const Map& map : conjugate(truth.maps, to_found)) {
    std::vector<double> nearest(6, INFINITY);
    double least = INFINITY;
    for (std::size_t own = 0; own < result.errors.maps.size(); ++own) {
      const Affine& t = map.transform;
      const Affine& m = result.model.maps[own].transform;
      std::vector gaps{m.a - t.a, m.b - t.b, m.c - t.c, m.d - t.d, m.e - t.e, m.f - t.f};
      for (double& gap : gaps) gap = std::abs(gap);
      if (std::ranges::max(gaps) >= least) continue;
      least = std::ranges::max(gaps);
      std::ranges::transform(gaps, result.errors.maps[own].errors, nearest.begin(), std::divides());
    }
    all.insert(all.end(), nearest.begin(), nearest.end());
  }
  return all;
}

TEST(StandardErrors, TwoOfThemHoldTheTruthAboutAsOftenAsTheyShould) {
  Random random(5);
  std::vector<double> all;
  for (int code = 0; code < 14; ++code) {
    const Model truth = random_model(3 + code % 3, 300 + 100 * (code % 4), random);
    const FitResult result =
        fit(render(code % 2 == 0 ? truth : in_black(truth)), {.time_limit = 1e6, .tidy = false});
    std::ranges::copy(deviations(result, truth), std::back_inserter(all));
  }
  const auto share_within = [&](double errors) {
    return static_cast<double>(std::ranges::count_if(all, [&](double z) { return z < errors; })) /
           static_cast<double>(all.size());
  };
  EXPECT_NEAR(share_within(2), 0.95, 0.04);
  EXPECT_LT(share_within(0.5), 0.65) << "errors must not be merely large";
}

TEST(StandardErrors, ThoseOfASampleAreOfTheRightSize) {
  Random random(5);
  Model truth = random_model(3, 400, random);
  const FitResult result = fit_of_points(truth, 5000, random, false);
  truth.view = result.model.view;  // Points keep their own coordinates.
  const std::vector<double> all = deviations(result, truth);
  EXPECT_THAT(std::ranges::max(all), testing::AllOf(testing::Gt(0.6), testing::Lt(4)));
}

/// The errors of a model that is known.
StandardErrors errors_of_given(const Model& truth) {
  return fit(render(truth), {.time_limit = 1e-9, .init = truth, .tidy = false}).errors;
}

TEST(StandardErrors, ATrunksCornersAreKnownToAPartOfAPixel) {
  const Model truth = pythagoras_tree(40, 5, 400);
  const std::vector<Point> corners = errors_of_given(truth).corners;
  ASSERT_EQ(corners.size(), 4U);
  for (const Point corner : corners)
    EXPECT_THAT(length(corner) * plane_to_pixels(truth.view).a,
                testing::AllOf(testing::Gt(0.005), testing::Lt(1)));
}

TEST(StandardErrors, ALargerPictureFixesThePlacementsBetter) {
  const auto largest_with = [](int size) {
    const std::vector<Uncertainty> placements = errors_of_given(placed_curves(size)).placements;
    EXPECT_EQ(placements.size(), 3U);
    EXPECT_EQ(std::ranges::max(placements.at(0).errors), 0);
    return std::ranges::max(placements.at(1).errors);
  };
  const double small = largest_with(200);
  EXPECT_LT(small, 0.01);
  EXPECT_THAT(largest_with(600), testing::AllOf(testing::Gt(0), testing::Lt(small / 2)));
}

TEST(StandardErrors, AMapThatHardlyShowsIsVaguer) {
  const FitResult result = fit(render(textbook_model("fern", 600)), {.time_limit = 1e6});
  ASSERT_EQ(result.errors.maps.size(), 4U);
  const auto largest = [&](int map) { return std::ranges::max(result.errors.maps[map].errors); };
  EXPECT_GT(largest(3), 5 * largest(0));
  EXPECT_FALSE(result.errors.maps[0].is_vague);
}

}  // namespace
}  // namespace ifsfit::test
