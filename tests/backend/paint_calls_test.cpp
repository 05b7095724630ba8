// Known answers, which agreement between the back ends cannot give.
#include <gmock/gmock.h>

#include "devices/factory.hpp"

namespace ifsfit::test {
namespace {

class PaintCalls : public testing::Test {
 protected:
  static constexpr int kSide = 32, kDepth = 3;

  /// The pixels from 8 to 23, both ways.
  static PaintScene square() {
    return {kSide,
            kSide,
            {{.first_corner = 0, .corners = 4, .lines = 0, .is_filled = 1}},
            {{8, 8}, {24, 8}, {24, 24}, {8, 24}},
            {{field_map(Affine()), 0, kDepth, 0, 1}}};
  }

  static InkFieldPtr even_ink(std::uint16_t coverage, const detail::Blur& blur) {
    return std::make_shared<InkField>(
        InkField{kSide, kSide, blur, std::vector(kSide * kSide, coverage)});
  }

  std::shared_ptr<Backend> backend = open_backend({BackendKind::kCpu});
};

TEST_F(PaintCalls, InkIsABitForEachPixel) {
  const auto rows = backend->run(PaintCall{square(), detail::PaintForm::kInk});
  ASSERT_EQ(rows.size(), 32U);
  for (int y = 0; y < kSide; ++y) EXPECT_EQ(rows[y], y >= 8 && y < 24 ? 0x00FFFF00U : 0U) << y;
}

TEST_F(PaintCalls, ADepthIsAByteForEachPixel) {
  const auto words = backend->run(PaintCall{square(), detail::PaintForm::kDepths});
  EXPECT_EQ(std::ranges::count(words, 0x03030303U), 16 * 16 / 4);
  EXPECT_EQ(std::ranges::count(words, 0xFFFFFFFFU), (kSide * kSide - 16 * 16) / 4);
}

TEST_F(PaintCalls, EachPaintingOfABatchHasItsOwnError) {
  constexpr std::uint64_t kFull = detail::kFullBlurredCoverage;
  const detail::Blur none{.reach = 0, .weights = {detail::kBlurWeight}};
  const Comparisons found =
      backend->run(CompareCall{even_ink(kFull, none), {{square()}, {PaintScene{kSide, kSide}}}});
  EXPECT_THAT(found.square_errors, testing::ElementsAre((kSide * kSide - 16 * 16) * kFull * kFull,
                                                        kFull * kFull * kSide * kSide));
}

TEST_F(PaintCalls, SamplesFollowTheBlurredEdge) {
  constexpr int kFull = detail::kFullBlurredCoverage;
  const detail::Blur binomial{1, {detail::kBlurWeight / 2, detail::kBlurWeight / 4}};
  const Comparisons found = backend->run(CompareCall{
      even_ink(0, binomial), {{square(), {16 * kSide + 16, 16 * kSide + 8, 24 * kSide + 16}}}});
  using testing::FieldsAre;
  EXPECT_THAT(found.samples, testing::ElementsAre(FieldsAre(kFull, 0, 0),
                                                  FieldsAre(3 * kFull / 4, 3 * kFull / 4, 0),
                                                  FieldsAre(kFull / 4, 0, -3 * kFull / 4)));
}

}  // namespace
}  // namespace ifsfit::test
