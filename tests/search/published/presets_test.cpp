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

TEST(Presets, TheBatsScoreTheCollageUnlessTold) {
  const Picture picture = render(textbook_model("sierpinski", 200));
  Model start = fit(picture).model;
  start.maps.back() = start.maps.front();
  const auto share_missed = [&](const char* score) {
    const FitRecord fit = record_fit(
        picture,
        {.preset = Preset::kBat,
         .init = start,
         .parameters = {
             {"iterations", "1"}, {"refine", "none"}, {"population", "2"}, {"bat-score", score}}});
    return static_cast<double>(fit.history.back().mismatches()) /
           static_cast<double>(fit.history.back().active);
  };
  // Two of the three maps give two thirds of the collage, and an attractor that is only a line.
  EXPECT_NEAR(share_missed("collage"), 1.0 / 3, 0.12);
  EXPECT_GT(share_missed("attractor"), 0.8);
}

TEST(Presets, TheBatsPassThePublishedError) {
  const FitRecord fit =
      record_fit(render(textbook_model("christmas", 600)), {.preset = Preset::kBat});
  EXPECT_LT(static_cast<double>(fit.history.back().mismatches()),
            0.4748 * static_cast<double>(fit.history.back().active));
  EXPECT_GT(fit.result.measures.iou, 0.3);
}

TEST(Presets, ClusterMovesTurnTheSwarmsBlotIntoTheFigure) {
  const Picture picture = render(textbook_model("sierpinski", 100));
  const auto iou = [&](const char* share) {
    return fit(picture, {.preset = Preset::kPaper,
                         .maps = MapRange{3, 3},
                         .parameters = {{"iterations", "400"},
                                        {"local-iterations", "100"},
                                        {"points", "10000"},
                                        {"cluster-moves", share}}})
        .measures.iou;
  };
  EXPECT_GT(iou("0.8"), std::max(0.7, iou("0")));
}

TEST(Presets, TheCuckoosFindOneMapForEachColor) {
  const Model truth = textbook_model("vicsek", 200);
  const FitResult result =
      fit(render(truth), {.preset = Preset::kCuckoo, .parameters = {{"iterations", "600"}}});
  EXPECT_EQ(result.model.maps.size(), 5U);
  EXPECT_GT(result.measures.iou, 0.6);
}

}  // namespace
}  // namespace ifsfit::test
