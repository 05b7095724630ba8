// Likenesses in colour, photographs, and effort.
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
