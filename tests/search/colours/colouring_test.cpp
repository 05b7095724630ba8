// Whole fits of pictures whose colours blend, and of some whose colours only seem to.
#include "cpu/host_backends.hpp"
#include "ifsfit/fit.hpp"
#include "ifsfit/render.hpp"
#include "picture/comparison.hpp"
#include "search/colours/blend_fit.hpp"
#include "support/harness.hpp"
#include "support/misses.hpp"
#include "support/scenes.hpp"
#include "support/systems.hpp"

namespace ifsfit::test {
namespace {

FitResult fit_without_haste(const Picture& picture) { return fit(picture, {.time_limit = 1e6}); }

TEST(Colouring, FindsABlendOfEitherKind) {
  for (const bool along_palette : {false, true}) {
    Random random(3);
    const Picture picture = render(blended_model(3, 400, along_palette, random));
    const FitResult result = fit_without_haste(picture);
    EXPECT_TRUE(result.exact);
    EXPECT_EQ(result.shades, Shades::kBlended);
    EXPECT_EQ(result.model.maps.size(), 3U);
    EXPECT_EQ(!result.model.blend.value_or(Blend{}).palette.empty(), along_palette);
    EXPECT_LT(blurred_difference(picture, render(result.model)), 8) << along_palette;
  }
}

TEST(Colouring, FlatColoursAndAGradientAreNoBlend) {
  const Model fern = textbook_model("fern", 300);
  EXPECT_FALSE(fit_without_haste(render(fern)).model.blend);
  const FitResult shaded = fit_without_haste(with_gradient(render(in_black(fern))));
  EXPECT_TRUE(shaded.exact);
  EXPECT_FALSE(shaded.model.blend);
}

TEST(Colouring, StepsMayEndInFlatColours) {
  const Model gasket = textbook_model("sierpinski", 300);
  const Picture picture = render(gasket);
  const Patches patches(gasket, figure_against(picture, gasket.background, {0, 0, 300, 300}),
                        *make_cpu_backend());
  int flat = 0;
  for (const double speed : {0.75, 0.8, 0.85, 0.9, 0.95}) {
    const BlendFit fit = refined(patches, {std::vector<Pull>(3, {.speed = speed})});
    for (const Pull& pull : fit.pulls) EXPECT_GT(pull.speed, 0.99) << speed;
    flat += fit.is_flat() ? 1 : 0;
  }
  EXPECT_GT(flat, 0);
}

TEST(Colouring, ATreeGetsItsColoursByDepth) {
  Model tree = pythagoras_tree(38, 6, 400);
  if (tree.trunk) tree.trunk->color = {130, 60, 10};
  for (Map& map : tree.maps) map.color = {20, 170, 60};
  tree.blend = Blend{{{.speed = 0.3}, {.speed = 0.3}}, {}};
  const Picture picture = render(tree);
  const FitResult result = fit_without_haste(picture);
  EXPECT_EQ(result.shades, Shades::kBlended);
  EXPECT_LT(blurred_difference(picture, render(result.model)), 6);
}

TEST(Colouring, ADensityInTheAlphaChannelGivesTheProbabilities) {
  Random random(3);
  const Scene scene = shaded_scene(overlapping_model(3, 256, random), ToneCurve::kLinear, "grey");
  Picture clear{scene.picture.width, scene.picture.height, {}};
  for (const Pixel pixel : scene.picture.pixels) clear.pixels.push_back({255, 140, 0, pixel.r});
  const MapErrors errors = map_errors(fit_without_haste(clear).model, scene.truth);
  EXPECT_LT(errors.pixels, 2);
  EXPECT_LT(errors.probability, 0.03);
}

}  // namespace
}  // namespace ifsfit::test
