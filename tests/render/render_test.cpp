#include "ifsfit/render.hpp"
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

TEST(Render, AViewBesideTheAttractorIsBlank) {
  Model model = textbook_model("sierpinski", 50);
  model.view = {5, 5, 6, 6, 50, 50};
  EXPECT_EQ(ink_pixels(render(model)), 0);
}

}  // namespace
}  // namespace ifsfit::test
