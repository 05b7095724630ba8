#include "ifsfit/render.hpp"
#include "ifsfit/formats.hpp"
#include "support/codes.hpp"
#include "support/harness.hpp"

namespace ifsfit::test {
namespace {

int ink_pixels(const Picture& picture) {
  return static_cast<int>(std::ssize(picture.pixels) -
                          std::ranges::count(picture.pixels, Pixel{255, 255, 255}));
}

TEST(Render, PutsAPointInTheDocumentedPixel) {
  const Picture picture =
      render({{0, 0, 1, 1, 10, 4}, {255, 255, 255}, {{{0, 0, 0, 0, 0.35, 0.8}, 1, {9, 8, 7}}}});
  EXPECT_EQ(picture.at(3, 0), (Pixel{9, 8, 7}));
  EXPECT_EQ(ink_pixels(picture), 1);
}

TEST(Render, AZoomOnAFixedPointLooksLikeTheWhole) {
  Model model = textbook_model("sierpinski", 200);
  model.view = {-0.51, -0.02, 0.51, 1.003, 200, 200};
  const int whole = ink_pixels(render(model));
  for (const double zoom : {1024.0, 0x1p30}) {
    model.view = {-0.51 / zoom, 1 - 1.02 / zoom, 0.51 / zoom, 1 + 0.003 / zoom, 200, 200};
    EXPECT_NEAR(ink_pixels(render(model)), whole, whole / 50.0);
  }
}

TEST(Render, ALargePictureIsSmoothAndKeepsItsStrength) {
  const auto strength = [](const Picture& picture) {
    double sum = 0;
    for (const Pixel pixel : picture.pixels) sum += 255 - pixel.g;
    return sum / static_cast<double>(picture.pixels.size());
  };
  Model small = parse_model("1/3 0 0 1/3 0 0\n1/3 0 0 1/3 2 0\n1/3 0 0 1/3 0 2\n1/3 0 0 1/3 2 2");
  for (Map& map : small.maps) map.color = {0, 0, 0};
  small.view = resized(small.view, 1000, 1000);
  for (const std::optional<Tone>& tone : {std::optional<Tone>(), std::optional(Tone{})}) {
    small.tone = tone;
    Model large = small;
    large.view = resized(small.view, 2400, 2400);
    const Picture picture = render(large);
    EXPECT_NEAR(strength(picture) / strength(render(small, {4'000'000})), 1, 0.35);
    EXPECT_TRUE(
        std::ranges::any_of(picture.pixels, [](Pixel own) { return own.g > 40 && own.g < 215; }));
    // Points that are counted out stay single pixels.
    EXPECT_LT(strength(render(large, {4'000'000})), 0.7 * strength(picture));
  }
}

TEST(Render, AViewBesideTheAttractorIsBlank) {
  Model model = textbook_model("sierpinski", 50);
  model.view = {5, 5, 6, 6, 50, 50};
  EXPECT_EQ(ink_pixels(render(model)), 0);
}

}  // namespace
}  // namespace ifsfit::test
