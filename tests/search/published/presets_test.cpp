// The papers' methods, judged by the papers' own fitness.
#include "ifsfit/record.hpp"
#include "ifsfit/render.hpp"
#include "support/codes.hpp"
#include "support/harness.hpp"

namespace ifsfit::test {
namespace {

TEST(Presets, EachLowersItsOwnHammingErrorBelowThatOfABlankPage) {
  const Picture picture = render(textbook_model("sierpinski", 80));
  for (const Preset preset : {Preset::kPaper, Preset::kBat, Preset::kCuckoo}) {
    const FitRecord fit = record_fit(
        picture, {.preset = preset,
                  .parameters = {{"iterations", "300"}, {"refine", "none"}, {"points", "10000"}}});
    EXPECT_LT(fit.history.back().mismatches(), fit.history.front().mismatches());
    EXPECT_LT(fit.history.back().mismatches(), fit.history.back().active)
        << static_cast<int>(preset);
    for (const Map& map : fit.result.model.maps)
      EXPECT_LT(singular_values(map.transform).larger, 1);
  }
}

}  // namespace
}  // namespace ifsfit::test
