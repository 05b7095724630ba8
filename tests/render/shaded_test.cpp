#include "ifsfit/engine.hpp"
#include "ifsfit/formats.hpp"
#include "ifsfit/render.hpp"
#include "ifsfit/shading.hpp"
#include "support/codes.hpp"
#include "support/harness.hpp"

namespace ifsfit::test {
namespace {

/// The unit square's quarters, with 40%, 30%, 20% and 10% of the points, in a pixel each.
Model quarters(ToneCurve curve, double parameter) {
  return {{0, 0, 1, 1, 2, 2},
          {},
          {{{0.5, 0, 0, 0.5, 0, 0.5}, 0.4},
           {{0.5, 0, 0, 0.5, 0.5, 0.5}, 0.3},
           {{0.5, 0, 0, 0.5, 0, 0}, 0.2},
           {{0.5, 0, 0, 0.5, 0.5, 0}, 0.1}},
          Tone{curve, parameter, 1.2, 0, named_ramps().at("grey")}};
}

TEST(ShadedRender, FollowsTheCurveAndClipsAtWhite) {
  for (const auto& [curve, parameter, level_at_a_third] : {std::tuple(ToneCurve::kLinear, 1.0, 85),
                                                           {ToneCurve::kPower, 0.5, 147},
                                                           {ToneCurve::kLog, 9.0, 154}}) {
    const Picture picture = render(quarters(curve, parameter), {400'000, 1});
    EXPECT_EQ(picture.at(0, 0).g, 255);
    EXPECT_NEAR(picture.at(1, 1).g, level_at_a_third, 2);
  }
}

TEST(ShadedRender, IsTheSameOnAnyNumberOfThreads) {
  const Model fern = textbook_model("fern", 90);
  Picture alone;
  with_thread_limit(1, [&] { alone = render(with_tone(fern, {.shaded = true}), {1'000'000}); });
  EXPECT_TRUE(render(with_tone(fern, {.shaded = true}), {1'000'000}) == alone);
  EXPECT_FALSE(render(fern) == alone);
}

TEST(ShadedRender, AToneIsKeptInTheModelFileAndChecked) {
  Model model = quarters(ToneCurve::kLog, 9);
  EXPECT_EQ(load_model(fixture("model-v1-tone.json")), model);
  EXPECT_EQ(parse_model(format_model(model)), model);
  EXPECT_FALSE(with_tone(model, {.shaded = false}).tone);
  model.tone = Tone{.blur = -1};
  EXPECT_THAT(refusal_of([&] { render(model); }), HasSubstr("blur"));
}

}  // namespace
}  // namespace ifsfit::test
