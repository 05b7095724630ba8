// Photographs of a page: at a slant, unevenly lit, blurred and grainy.
#include <opencv2/imgproc.hpp>

#include "ifsfit/files.hpp"
#include "ifsfit/formats.hpp"
#include "ifsfit/report.hpp"
#include "imageio/decoders.hpp"
#include "picture/backdrop.hpp"
#include "picture/page.hpp"
#include "support/harness.hpp"
#include "support/misses.hpp"
#include "support/scenes.hpp"

namespace ifsfit::test {
namespace {

const cv::Scalar kCream(230, 224, 205, 255), kDesk(110, 80, 50, 255);

/// A square picture, whose corners are seen at these places of 640 by 480 pixels.
Picture photographed(const Picture& page, const std::vector<cv::Point2f>& corners,
                     const cv::Scalar& around) {
  const auto side = static_cast<float>(page.width);
  Picture photograph = blank_picture(640, 480);
  cv::Mat4b pixels = as_matrix(photograph);
  cv::warpPerspective(
      as_matrix(page), pixels,
      cv::getPerspectiveTransform(
          std::vector<cv::Point2f>{{0, 0}, {side, 0}, {side, side}, {0, side}}, corners),
      pixels.size(), cv::INTER_LINEAR, cv::BORDER_CONSTANT, around);
  cv::GaussianBlur(pixels, pixels, {}, 0.6);
  Random random(1);
  for (int y = 0; y < pixels.rows; ++y) {
    for (int x = 0; x < pixels.cols; ++x) {
      for (int channel = 0; channel < 3; ++channel)
        pixels(y, x)[channel] = cv::saturate_cast<std::uint8_t>(
            pixels(y, x)[channel] * (1 - 0.0005 * x) + 3 * random.normal());
    }
  }
  return photograph;
}

Picture navy_gasket(double margin) {
  Model model = textbook_model("sierpinski", 500);
  for (Map& map : model.maps) map.color = {20, 30, 110};
  model.background = {230, 224, 205};
  const double wider = margin * (model.view.x1 - model.view.x0);
  model.view = {model.view.x0 - wider,
                model.view.y0 - wider,
                model.view.x1 + wider,
                model.view.y1 + wider,
                500,
                500};
  return render(model);
}

void expect_halves(const FitRecord& record, const Picture& photograph) {
  const FitResult& result = record.result;
  EXPECT_TRUE(result.exact);
  EXPECT_THAT(verdict_text(result), HasSubstr("3 maps of ratio 1/2, seen at a slant"));
  EXPECT_THAT(result.book.value_or(BookForm{}).text, testing::Not(HasSubstr("The picture shows")));
  for (const Map& map : result.model.maps) {
    const Affine& m = map.transform;
    EXPECT_THAT((std::array{m.a, m.b, m.c, m.d}),
                testing::Pointwise(testing::DoubleNear(1e-9), std::array{0.5, 0.0, 0.0, 0.5}));
    EXPECT_NEAR(map.probability, 1 / 3.0, 1e-9);
    EXPECT_GT(map.color.b, map.color.r + 50);
  }
  const Model saved = parse_model(format_model(result.model));
  EXPECT_EQ(saved.view, result.model.view);
  EXPECT_GT(compare(photograph, saved).f_score, 0.99);
  // The report shows the last milestone, over the flat page.
  const Model& shown = record.history.back().model;
  EXPECT_EQ(shown.maps, result.model.maps);
  EXPECT_GT(compare(record.original.picture, shown).f_score, 0.99);
  EXPECT_THAT(report_page(record), HasSubstr("as the camera would have seen it"));
  // What is drawn lies on the photograph's dark pixels.
  const Picture drawn = record.photograph.value_or(FitRecord::Photograph{}).reconstruction;
  ASSERT_EQ(drawn.pixels.size(), photograph.pixels.size());
  double ink = 0;
  double red = 0;
  for (std::size_t at = 0; at < drawn.pixels.size(); ++at) {
    if (drawn.pixels[at].r > 100) continue;
    ++ink;
    red += photograph.pixels[at].r;
  }
  EXPECT_LT(red / ink, 80);
}

TEST(Photograph, OfAPageOnADeskGivesTheCodeOnThePage) {
  Picture page = navy_gasket(0.12);
  for (const int line : {28, 52, 478})
    cv::putText(as_matrix(page), "A figure that is made of three copies of itself", {40, line},
                cv::FONT_HERSHEY_SIMPLEX, 0.55, {0, 0, 0, 255});
  const Picture photograph =
      photographed(page, {{150, 30}, {520, 60}, {580, 440}, {70, 460}}, kDesk);
  expect_halves(record_fit(photograph, {.time_limit = 1e6, .effort = 0.2}), photograph);
}

TEST(Photograph, WithNoEdgeOfThePageInSightGetsItsSlantFromTheMaps) {
  const Picture photograph =
      photographed(navy_gasket(0), {{130, 20}, {520, 30}, {570, 470}, {70, 460}}, kCream);
  expect_halves(record_fit(photograph, {.time_limit = 1e6, .effort = 0.2}), photograph);
}

TEST(Photograph, ItsTrialFitsCountAgainstTheBudget) {
  const Picture photograph =
      photographed(navy_gasket(0), {{130, 20}, {520, 30}, {570, 470}, {70, 460}}, kCream);
  const FitRecord record = record_fit(photograph, {.time_limit = 1e6, .evaluations = 2000});
  EXPECT_GE(record.history.front().evaluations, 1000);
  EXPECT_EQ(record.options.evaluations, 2000);
}

TEST(Photograph, AModelsSlantIsKeptAndItIsDrawnFlat) {
  const std::filesystem::path path = IFSFIT_SOURCE_DIR "/tests/fixtures/model-v5-slant.json";
  Model model = load_model(path);
  EXPECT_EQ(format_model(model), read_file(path, 1 << 20));
  EXPECT_TRUE(is_slanted(model.view));
  const Picture drawn = render(model);
  model.view.slant.reset();
  EXPECT_TRUE(drawn == render(model));
}

TEST(Photograph, NeitherADrawingNorATextureIsAPage) {
  Random random(1);
  const Picture drawing = render(textbook_model("levy", 400));
  EXPECT_FALSE(page_in(drawing));
  EXPECT_FALSE(page_in(with_gradient(drawing)));
  EXPECT_FALSE(page_in(on_texture(blank_picture(300, 300, {255, 255, 255}), random)));
}

}  // namespace
}  // namespace ifsfit::test
