// Every back end against `reference`. This file is built twice: with the real CUDA back end, whose
// cases run where there is a GPU, and with the same source on the emulator.
#include <gtest/gtest.h>

#include "cpu/host_backends.hpp"
#include "devices/agreement.hpp"
#include "devices/factory.hpp"
#include "devices/workloads.hpp"
#include "ifsfit/error.hpp"

namespace ifsfit {
namespace {

/// By the flag, or by the variable, which passes through CTest.
bool is_gpu_required() {
  return std::getenv("IFSFIT_REQUIRE_GPU") != nullptr ||
         std::ranges::count(testing::internal::GetArgvs(), "--require-gpu") > 0;
}

class Agreement : public testing::TestWithParam<BackendKind> {
 protected:
  void SetUp() override {
    try {
      tested = open_backend({GetParam()});
    } catch (const DeviceError& error) {
      ASSERT_FALSE(is_gpu_required()) << error.what();
      GTEST_SKIP() << error.what();
    }
  }

  void expect_same_scores(const Grid& grid, const std::vector<Code>& population,
                          std::int64_t points) {
    const CanvasPtr canvas = canvas_showing(random_unit_code(3, random), grid);
    CodeBatch codes;
    for (const Code& code : population) codes.add(code, unit_square_to_cells(grid));
    const Walk walk = make_walk(random.bits(), points);
    const ScoreCall score{canvas, codes, walk, ColorHits::kCount, probes_of(canvas)->probes};
    EXPECT_TRUE(same_bits(tested->run(score), reference->run(score)));
    const AlignCall align{canvas, codes, walk, unit_alignment(grid, 1)};
    EXPECT_TRUE(same_bits(tested->run(align), reference->run(align)));
  }

  std::shared_ptr<Backend> tested;
  std::unique_ptr<Backend> reference = make_reference_backend();
  Random random{7};
};

TEST_P(Agreement, OnEveryKindOfWork) {
  EXPECT_EQ(first_disagreement(*tested, *reference), std::nullopt);
}

TEST_P(Agreement, OnEachSideOfEveryTableSize) {
  std::vector<Code> population;
  for (const int maps : {1, 4, 5, 8, 9, 12, 13, 16, 17, 32, 33, 64})
    population.push_back(random_unit_code(maps, random));
  expect_same_scores(make_grid(64, 33), population, 8000);
}

TEST_P(Agreement, OnAPictureTooLargeForSharedMemory) {
  expect_same_scores(make_grid(1500, 1300), {random_unit_code(4, random)}, 60'000);
}

TEST_P(Agreement, WhenSeveralBlocksShareACode) {
  expect_same_scores(make_grid(97, 65), {random_unit_code(3, random)}, 110'000);
}

TEST_P(Agreement, OnCodesThatOverflowOrNeverChooseAMap) {
  const Code diverging =
      code_from(std::array<Affine, 2>{{{90, -90, 90, 90, 0.3, 0}, {-70, 1, 0, 70, 0, 0.2}}});
  Code lopsided = random_unit_code(3, random);
  lopsided[0].probability = lopsided[2].probability = 0;
  lopsided[1].probability = 1;
  expect_same_scores(make_grid(3, 70), {diverging, lopsided}, 4000);
}

TEST_P(Agreement, OnEmptyBatches) {
  const Grid grid = make_grid(20, 20);
  const CanvasPtr canvas = canvas_showing(random_unit_code(3, random), grid);
  EXPECT_TRUE(
      tested->run(ScoreCall{canvas, {}, make_walk(1, 1000), ColorHits::kCount}).counts.empty());
  EXPECT_TRUE(
      tested->run(AlignCall{canvas, {}, make_walk(1, 1000), unit_alignment(grid, 1)}).empty());
  EXPECT_TRUE(tested->run(RegisterCall{canvas, random_registrations(*canvas, 0, random)}).empty());
  EXPECT_TRUE(tested->run(EscapeCall{}).empty());
  EXPECT_TRUE(tested->run(preimages_of_noise(8, 0, random)).empty());
}

INSTANTIATE_TEST_SUITE_P(Backends, Agreement,
                         testing::Values(BackendKind::kCpu, BackendKind::kCuda),
                         [](const auto& each) {
                           return each.param == BackendKind::kCpu ? "cpu" : "cuda";
                         });

}  // namespace
}  // namespace ifsfit
