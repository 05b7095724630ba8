// All that a fit reports is of the model that it saves.
#include "ifsfit/description.hpp"
#include "ifsfit/formats.hpp"
#include "ifsfit/record.hpp"
#include "ifsfit/render.hpp"
#include "ifsfit/report.hpp"
#include "support/harness.hpp"
#include "support/scenes.hpp"
#include "support/systems.hpp"

namespace ifsfit::test {
namespace {

TEST(OneDrawing, AStagesReconstructionIsItsSavedModel) {
  const FitRecord fit =
      record_fit(stage_scene(textbook_model("vicsek", 300), 2, true).picture, {.time_limit = 1e6});
  ASSERT_EQ(fit.result.model.trunk.value_or(Trunk{}).depth, 2);
  EXPECT_TRUE(fit.reconstruction.figure.picture.pixels ==
              render(parse_model(format_model(fit.result.model))).pixels);
}

TEST(OneDrawing, CompareGivesTheFiguresOfAFitThatRanOutOfTime) {
  const Picture picture = lettering("S", 1400, 260);
  const FitResult result = fit(picture, {.time_limit = 1e-9});
  ASSERT_EQ(result.ending, Ending::kTimeLimit);
  EXPECT_EQ(compare(find_figure(picture), parse_model(format_model(result.model))).iou,
            result.measures.iou);
}

TEST(OneDrawing, TheReportShowsWhereTheDrawingFails) {
  const FitRecord fit = record_fit(render(textbook_model("pentagon", 200)), {.time_limit = 1e-9});
  EXPECT_LT(fit.result.agreement, fit.result.needed_agreement);
  EXPECT_THAT(report_page(fit), testing::AllOf(HasSubstr("red boxes"), HasSubstr("<rect x=")));
  EXPECT_THAT(result_json(fit), HasSubstr("needed_agreement"));
}

TEST(OneDrawing, MapsThatAreDemandedAreCompositesAndNotIdle) {
  const Model truth = in_black(textbook_model("koch", 400));
  const FitResult result = fit(render(truth), {.time_limit = 1e6, .maps = MapRange{4, 4}});
  EXPECT_TRUE(result.exact);
  EXPECT_THAT(summary_text(result.model), HasSubstr("4 maps of ratio 1/3"));
}

TEST(OneDrawing, ATrunkEndsWhereItsCopiesStart) {
  Random random(5);
  const Model found = fit(render(branching_tree(2, 7, 300, random)), {.time_limit = 1e6}).model;
  ASSERT_EQ(kind_of(found), Kind::kTree);
  const auto [foot, top] =
      std::ranges::minmax(found.trunk.value_or(Trunk{}).parts.at(0).points, {}, &Point::y);
  for (const Map& map : found.maps)
    EXPECT_LT(length(map.transform * foot - top) * plane_to_pixels(found.view).a, 3);
}

TEST(OneDrawing, APlotsFrameIsTheEdgeOfWhatIsKnown) {
  Picture page{300, 300, std::vector(300 * 300, Pixel{255, 255, 255})};
  paste(page, cut_scene(in_black(textbook_model("sierpinski", 260)), 0.2).picture, 40, 20);
  for (int at = 19; at <= 280; ++at) page.at(39, at) = page.at(248, at) = Pixel{};
  for (int at = 39; at <= 248; ++at) page.at(at, 19) = page.at(at, 280) = Pixel{};
  EXPECT_TRUE(sides_met(find_ink(page)).right);
}

}  // namespace
}  // namespace ifsfit::test
