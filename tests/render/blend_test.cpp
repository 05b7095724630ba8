// Blended colours, and what else the back end's drawing offers.
#include "ifsfit/formats.hpp"
#include "ifsfit/render.hpp"
#include "ifsfit/shading.hpp"
#include "support/codes.hpp"
#include "support/harness.hpp"
#include "support/scenes.hpp"
#include "support/systems.hpp"

namespace ifsfit::test {
namespace {

/// The unit square, in which a point's share of red is its x if the speeds are 1/2.
Model square_from_blue_to_red(std::vector<Color> palette) {
  Model square = parse_model(".5 0 0 .5 0 0\n.5 0 0 .5 0 .5\n.5 0 0 .5 .5 0\n.5 0 0 .5 .5 .5");
  square.view = {0, 0, 1, 1, 64, 64};
  Blend blend{{}, std::move(palette)};
  for (Map& map : square.maps) {
    map.color = map.transform.e > 0 ? Color{255, 0, 0} : Color{0, 0, 255};
    blend.pulls.push_back({.speed = 0.5, .place = 2 * map.transform.e});
  }
  square.blend = blend;
  return square;
}

TEST(BlendedDrawing, RedGreenAndBlueFollowTheAddress) {
  const Picture picture = render(square_from_blue_to_red({}));
  for (int x = 0; x < 64; x += 7) {
    EXPECT_NEAR(picture.at(x, 20).r, 255 * (x + 0.5) / 64, 3) << x;
    EXPECT_NEAR(picture.at(x, 20).b, 255 * (63.5 - x) / 64, 3) << x;
  }
}

TEST(BlendedDrawing, APlaceIsBlendedBeforeItIsLookedUp) {
  const Picture picture = render(square_from_blue_to_red({{0, 0, 0}, {0, 255, 0}, {0, 0, 0}}));
  EXPECT_GT(picture.at(32, 20).g, 240);
  EXPECT_NEAR(picture.at(16, 20).g, 131, 5);
  EXPECT_LT(picture.at(63, 20).g, 15);
}

TEST(BlendedDrawing, AZoomKeepsTheColoursOfTheWhole) {
  const Model corner = zoomed(square_from_blue_to_red({}), {0.75, 0.3}, {0.7501, 0.3001});
  EXPECT_NEAR(render(corner).at(30, 30).r, 191, 3);
}

TEST(BlendedDrawing, AZoomIntoAFlameDoesNotBleachIt) {
  Model square = square_from_blue_to_red({{200, 100, 50}, {200, 100, 50}});
  square.tone = load_model(IFSFIT_SOURCE_DIR "/examples/blend.flame").tone;
  // The density is even, so every pixel is nearly as bright as the brightest.
  const Pixel middle = render(zoomed(square, {0.2, 0.2}, {0.4, 0.4})).at(30, 30);
  EXPECT_THAT(middle.r, testing::AllOf(testing::Gt(160), testing::Lt(250)));
}

TEST(BlendedDrawing, ATreeChangesItsColourWithDepth) {
  Model tree = pythagoras_tree(45, 3, 200);
  if (tree.trunk) tree.trunk->color = {240, 0, 0};
  for (Map& map : tree.maps) map.color = {0, 0, 0};
  tree.blend = Blend{{{.speed = 0.5}, {.speed = 0.5}}, {}};
  const Picture picture = render(tree);
  for (const std::uint8_t red : {240, 120, 60, 30})
    EXPECT_GT(std::ranges::count(picture.pixels, Pixel{red, 0, 0}), 200) << int{red};
}

TEST(BlendedDrawing, ATransparentPictureLeavesOutOnlyTheBackground) {
  const Model gasket = textbook_model("sierpinski", 64);
  const Picture solid = render(gasket);
  const Picture clear = render(Engine(), gasket, {.transparent = true});
  for (std::size_t at = 0; at < solid.pixels.size(); ++at) {
    const bool is_paper = solid.pixels[at] == Pixel{255, 255, 255};
    ASSERT_TRUE(is_paper ? clear.pixels[at].a == 0 : clear.pixels[at] == solid.pixels[at]) << at;
  }
}

TEST(BlendedDrawing, OnePixelHoldsAllPointsWithoutOverflow) {
  Model square = square_from_blue_to_red({});
  square.view = resized(square.view, 1, 1);
  EXPECT_NEAR(render(square, {100'000'000}).at(0, 0).r, 127.5, 2);
}

TEST(BlendedDrawing, WalkersInVectorsDrawWhatSingleOnesDo) {
  Random random(6);
  for (const int maps : {2, 5, 8, 9}) {
    for (int colouring = 0; colouring < 3; ++colouring) {
      Model model = blended_model(maps, 80, colouring == 1, random);
      if (colouring == 2) model.blend.reset();
      model.tone = Tone{.ramp = colouring == 2 ? named_ramps().at("grey") : std::vector<Color>{}};
      const View& view = model.view;
      for (const Model& shown :
           {model, zoomed(model, {view.x0, view.y0}, {(view.x0 + view.x1) / 2, view.y1})}) {
        EXPECT_TRUE(render(Engine({BackendKind::kCpu}), shown, {.points = 100'000}) ==
                    render(Engine({BackendKind::kReference}), shown, {.points = 100'000}))
            << maps << " maps, colouring " << colouring;
      }
    }
  }
}

TEST(BlendedDrawing, AFlameIsTheSameOnEveryBackEnd) {
  Model flame = load_model(IFSFIT_SOURCE_DIR "/examples/blend.flame");
  flame.view = resized(flame.view, 90, 90);
  double done = 0;
  const auto on = [&](BackendKind kind) {
    return render(Engine({kind}), flame,
                  {.points = 300'000, .on_progress = [&](double share) { done = share; }});
  };
  EXPECT_TRUE(on(BackendKind::kCpu) == on(BackendKind::kReference));
  EXPECT_GT(done, 0);
}

}  // namespace
}  // namespace ifsfit::test
