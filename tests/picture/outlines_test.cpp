#include "picture/outlines.hpp"

#include "picture/comparison.hpp"
#include "support/codes.hpp"
#include "support/harness.hpp"
#include "support/scenes.hpp"

namespace ifsfit::test {
namespace {

TEST(Outlines, FillThePiecesAndNotTheHolesBetweenThem) {
  for (const char* name : {"sierpinski", "pentagon", "dust"}) {
    const Model model = textbook_model(name, 400);
    const Picture lines = stage_scene(model, 2, false).picture;
    const Picture pieces = stage_scene(model, 2, true).picture;
    const std::optional<Ink> filled = filled_outlines(find_ink(lines));
    ASSERT_TRUE(filled) << name;
    EXPECT_GT(measure({pieces, find_ink(pieces).mask}, {pieces, filled.value_or(Ink{}).mask}).iou,
              0.99)
        << name;
  }
}

TEST(Outlines, AreNotSeenInSolidPiecesOrOpenLines) {
  EXPECT_FALSE(
      filled_outlines(find_ink(stage_scene(textbook_model("sierpinski", 400), 2, true).picture)));
  Picture cross = blank_picture(200, 200, {255, 255, 255});
  for (int along = 20; along < 180; ++along)
    cross.at(along, along) = cross.at(199 - along, along) = Pixel{};
  EXPECT_FALSE(filled_outlines(find_ink(cross)));
}

}  // namespace
}  // namespace ifsfit::test
