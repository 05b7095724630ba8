// Likenesses, their echoes, photographs, and effort.
#include <opencv2/imgproc.hpp>

#include "ifsfit/formats.hpp"
#include "ifsfit/report.hpp"
#include "imageio/decoders.hpp"
#include "picture/backdrop.hpp"
#include "picture/comparison.hpp"
#include "support/codes.hpp"
#include "support/harness.hpp"
#include "support/misses.hpp"

namespace ifsfit::test {
namespace {

using testing::HasSubstr;

constexpr int kBadgeSide = 120;

/// A yellow disc with a blue cap and a red spot.
Picture badge(Pixel paper) {
  Picture picture = blank_picture(kBadgeSide, kBadgeSide, paper);
  for (int y = 0; y < kBadgeSide; ++y) {
    for (int x = 0; x < kBadgeSide; ++x) {
      if (std::hypot(x - 60, y - 60) < 50)
        picture.at(x, y) = x + 2 * y < 130 ? Pixel{30, 60, 200} : Pixel{240, 190, 20};
      if (std::hypot(x - 72, y - 76) < 16) picture.at(x, y) = {200, 20, 30};
    }
  }
  return picture;
}

FitOptions with_effort(double effort) {
  return {.time_limit = 1e6, .maps = MapRange{2, 12}, .effort = effort};
}

TEST(Painting, AFigureWithNoCodeGetsALikenessInItsColours) {
  const Picture picture = badge({255, 255, 255});
  const FitResult result = fit(picture, with_effort(0.2));
  EXPECT_FALSE(result.exact);
  ASSERT_TRUE(result.decibels && result.model.blend);
  EXPECT_GT(*result.decibels, 20);
  EXPECT_THAT(result.advice, HasSubstr("--effort"));
  EXPECT_NEAR(decibels_between(picture, render(result.model), {255, 255, 255},
                               {0, 0, kBadgeSide, kBadgeSide}),
              *result.decibels, 0.3);
  const View& view = result.model.view;
  const Point centre{(view.x0 + view.x1) / 2, (view.y0 + view.y1) / 2};
  const Point half = (view.x1 - view.x0) / 8 * Point{1, 1};
  const Picture zoom = render(zoomed(result.model, centre - half, centre + half));
  const auto pale = std::ranges::count_if(zoom.pixels, [](Pixel pixel) {
    return std::min({pixel.r, pixel.g, pixel.b}) > 100;
  });
  EXPECT_LT(pale, std::ssize(zoom.pixels) / 10) << "a zoom keeps the strength of the colours";
}

TEST(Painting, TransparencyIsCoverage) {
  const FitResult result = fit(badge({9, 200, 9, 0}), with_effort(0.2));
  ASSERT_TRUE(result.decibels);
  EXPECT_GT(*result.decibels, 20);
  EXPECT_GT(result.measures.iou, 0.85);
}

TEST(Painting, APhotographIsAllFigure) {
  Random random(1);
  const FitResult result =
      fit(on_texture(blank_picture(300, 300, {255, 255, 255}), random), with_effort(0.05));
  EXPECT_FALSE(result.exact);
  EXPECT_TRUE(result.decibels);
  EXPECT_THAT(result.advice, HasSubstr("ifsfit pifs"));
}

/// A thick letter T with a round foot, in one colour.
Picture letter() {
  Picture picture = blank_picture(160, 160, {255, 255, 255});
  cv::rectangle(as_matrix(picture), {20, 15, 120, 35}, {20, 40, 110, 255}, cv::FILLED);
  cv::line(as_matrix(picture), {80, 40}, {70, 130}, {20, 40, 110, 255}, 32);
  return picture;
}

TEST(Painting, ALetterGetsManyMapsAndItsPaperStaysBare) {
  const Picture picture = letter();
  const FitResult result = fit(picture, {.time_limit = 1e6, .effort = 0.1});
  EXPECT_EQ(result.model.maps.size(), 256U);
  EXPECT_GT(result.decibels.value_or(0), 27);
  cv::Mat1b near;
  cv::dilate(as_matrix(find_figure(picture).mask), near, cv::Mat(), {-1, -1}, 3);
  const Picture drawn = render(result.model, {.transparent = true});
  for (std::size_t at = 0; at < drawn.pixels.size(); ++at)
    ASSERT_TRUE(near(static_cast<int>(at)) != 0 || drawn.pixels[at].a < 40) << at;
}

TEST(Painting, LineArtGetsALikenessOnceTheSearchHasFailed) {
  Picture picture = blank_picture(200, 200, {255, 255, 255});
  Random random(3);
  const auto anywhere = [&] { return cv::Point(random.between(10, 190), random.between(10, 190)); };
  for (int stroke = 0; stroke < 9; ++stroke) {
    const cv::Point from = anywhere();
    cv::line(as_matrix(picture), from, anywhere(), {0, 0, 0, 255}, 2);
    cv::circle(as_matrix(picture), from, 8, {0, 0, 0, 255}, 2);
  }
  const FitResult result = fit(picture, {.time_limit = 1e6, .effort = 0.1});
  EXPECT_TRUE(result.decibels) << verdict_text(result);
  EXPECT_GT(result.measures.f_score, 0.9);
}

TEST(Painting, AShortCodeThatIsNearlyRightBeatsALikeness) {
  Picture picture = render(in_black(textbook_model("sierpinski", 240)));
  // A quarter of its blocks fade, which no code explains and a likeness follows.
  Random random(2);
  for (int y = 0; y < 240; y += 15) {
    for (int x = 0; x < 240; x += 15) {
      if (random.chance(0.25))
        as_matrix(picture)(cv::Rect(x, y, 15, 15)) = cv::Vec4b(255, 255, 255, 255);
    }
  }
  const FitResult result = fit(picture, {.time_limit = 1e6, .effort = 0.2});
  EXPECT_FALSE(result.exact || result.decibels);
  EXPECT_LE(result.model.maps.size(), 12U);
}

TEST(Painting, ThousandsOfMapsAreSavedButNotListed) {
  const FitRecord record = record_fit(
      badge({255, 255, 255}), {.time_limit = 1e6, .maps = MapRange{4096, 4096}, .effort = 0.01});
  const Model saved = parse_model(format_model(record.result.model));
  EXPECT_EQ(saved.maps.size(), 4096U);
  EXPECT_NEAR(decibels_between(record.original.picture, render(saved), {255, 255, 255},
                               {0, 0, kBadgeSide, kBadgeSide}),
              record.result.decibels.value_or(0), 0.05);
  EXPECT_GT(record.result.decibels.value_or(0), 27);
  EXPECT_THAT(report_page(record), HasSubstr("Only the 64 likeliest maps"));
  // No map shows through as another in a drawing without a blend.
  Model flat = in_black(saved);
  flat.tone.reset();
  flat.blend.reset();
  flat.maps.back() = {translation({2, 2}) * scaling(0.01, 0.01), 0.1, {255, 0, 0}};
  flat.view = {1.9, 1.9, 2.1, 2.1, 40, 40};
  EXPECT_THAT(render(flat).pixels, testing::Contains(Pixel{255, 0, 0}));
}

TEST(Echo, SetsWhatACopyKeepsAndOnPaperLeavesTheCopiesApart) {
  const FitResult result = fit(letter(), {.time_limit = 1e6,
                                          .maps = MapRange{80, 80},
                                          .effort = 0.1,
                                          .similarities = true,
                                          .echo = 0.5});
  double area = 0;
  for (const Map& map : result.model.maps) {
    const auto [larger, smaller] = singular_values(map.transform);
    EXPECT_NEAR(larger, smaller, 1e-6);
    area += larger * smaller;
  }
  EXPECT_THAT(area, testing::AllOf(testing::Gt(0.6), testing::Lt(1)));
  EXPECT_THAT(
      result.model.blend.value_or(Blend{}).pulls,
      testing::AllOf(testing::SizeIs(80), testing::Each(testing::Field(&Pull::speed, 0.5))));
}

TEST(Echo, IsRefusedOutOfRangeOrWithAKind) {
  EXPECT_THAT(refusal_of([] { fit(letter(), {.echo = 1.5}); }), HasSubstr("--echo"));
  EXPECT_THAT(refusal_of([] { fit(letter(), {.kind = Kind::kTree, .echo = 0.5}); }),
              HasSubstr("--kind"));
}

TEST(Effort, MoreOfItGivesACloserLikeness) {
  const Picture picture = badge({255, 255, 255});
  EXPECT_GT(fit(picture, with_effort(0.4)).decibels.value(),
            fit(picture, with_effort(0.02)).decibels.value() + 0.2);
}

TEST(Effort, AnExactPictureEndsWithoutTheTimeLimit) {
  const FitResult result = fit(render(textbook_model("sierpinski", 200)), with_effort(kMaxEffort));
  EXPECT_TRUE(result.exact);
  EXPECT_NE(result.ending, Ending::kTimeLimit);
}

TEST(Effort, MustBePositive) {
  for (const double effort : {0.0, -1.0, std::nan("")})
    EXPECT_THAT(refusal_of([&] {
                  fit(badge({255, 255, 255}), with_effort(effort));
                }),
                HasSubstr("--effort"));
}

}  // namespace
}  // namespace ifsfit::test
