// What can be shown of the CUDA back end's host code only on a device that we control.
#include <gmock/gmock.h>
#include <tbb/global_control.h>

#include "cpu/host_backends.hpp"
#include "cuda_backend.hpp"
#include "devices/agreement.hpp"
#include "devices/factory.hpp"
#include "devices/shared_gpus.hpp"
#include "devices/workloads.hpp"
#include "emulator/controls.hpp"
#include "ifsfit/error.hpp"

namespace ifsfit {
namespace {

using emulator::controls;
using emulator::tally;
using testing::HasSubstr;
using testing::ThrowsMessage;

/// TBB is not instrumented, so ThreadSanitizer could not see how its threads are ordered.
const tbb::global_control kOneThread(tbb::global_control::max_allowed_parallelism, 1);

class EmulatedDevice : public testing::Test {
 protected:
  void TearDown() override {
    EXPECT_EQ(tally.memory_in_use, 0U);
    controls = {};
    tally = {};
  }

  CodeBatch population(int size) {
    CodeBatch codes;
    for (int member = 0; member < size; ++member)
      codes.add(random_unit_code(3, random), unit_square_to_cells(canvas->grid));
    return codes;
  }

  bool scores_agree(int size) {
    const CodeBatch codes = population(size);
    return same_bits(
        make_cuda_backend(0)->run(ScoreCall{canvas, codes, walk, ColorHits::kSkip}).counts,
        reference->run(ScoreCall{canvas, codes, walk, ColorHits::kSkip}).counts);
  }

  Random random{3};
  std::unique_ptr<Backend> reference = make_reference_backend();
  CanvasPtr canvas = canvas_showing(random_unit_code(3, random), make_grid(90, 70));
  Walk walk = make_walk(5, 14'000);
};

TEST_F(EmulatedDevice, AGenerationIsOneUploadAndOneSmallDownloadWithNoAllocation) {
  const auto gpu = make_cuda_backend(0);
  gpu->run(ScoreCall{canvas, population(1), walk, ColorHits::kCount});
  const emulator::Tally before = tally;
  gpu->run(ScoreCall{canvas, population(6), walk, ColorHits::kSkip});
  EXPECT_EQ(tally.allocations, before.allocations);
  EXPECT_EQ(tally.uploads, before.uploads + 1);
  EXPECT_EQ(tally.downloads, before.downloads + 1);
  EXPECT_EQ(tally.downloaded_bytes - before.downloaded_bytes, 6 * sizeof(Counts));
}

TEST_F(EmulatedDevice, ACanvasLeavesTheDeviceWithItsOwner) {
  const auto gpu = make_cuda_backend(0);
  gpu->run(ScoreCall{canvas, population(1), walk, ColorHits::kSkip});
  const std::size_t with_one = tally.memory_in_use;
  canvas = std::make_shared<Canvas>(*canvas);
  gpu->run(ScoreCall{canvas, population(1), walk, ColorHits::kSkip});
  EXPECT_EQ(tally.memory_in_use, with_one);
}

TEST_F(EmulatedDevice, APopulationOf100FillsALargeCard) {
  controls.multiprocessors = 170;
  controls.lost_after_launches = 0;  // Only the launch's shape is of interest.
  EXPECT_THROW(make_cuda_backend(0)->run(
                   ScoreCall{canvas, population(100), make_walk(1, 1'000'000), ColorHits::kSkip}),
               DeviceError);
  EXPECT_GE(tally.largest_grid, 2U * controls.multiprocessors);
}

TEST_F(EmulatedDevice, KeepsToTheLimitsThatTheDeviceReports) {
  controls.max_threads = 256;
  controls.shared_bytes = 5000;
  EXPECT_TRUE(scores_agree(2));
  controls.max_threads = 128;
  EXPECT_THAT([] { make_cuda_backend(0); }, ThrowsMessage<DeviceError>(HasSubstr("blocks of 256")));
}

TEST_F(EmulatedDevice, AnyOrderOfThreadsGivesTheSameBits) {
  for (controls.order_seed = 100; controls.order_seed < 400; controls.order_seed += 100)
    EXPECT_TRUE(scores_agree(2));
}

TEST_F(EmulatedDevice, SaysWhyThereIsNoGpu) {
  for (const auto& [error, cause] : {std::pair(35, "no NVIDIA driver"),
                                     {803, "differ in version"},
                                     {802, "fabric manager"},
                                     {804, "forward-compatibility"},
                                     {46, "busy"},
                                     {3, "fork"},
                                     {34, "stub"},
                                     {702, "watchdog"}}) {
    controls.driver_error = error;
    EXPECT_THAT([] { open_backend({BackendKind::kCuda}); },
                ThrowsMessage<DeviceError>(HasSubstr(cause)));
  }
  controls.driver_error = 0;
  controls.devices = 0;
  EXPECT_THAT([] { open_checked_gpu(0); }, ThrowsMessage<DeviceError>(HasSubstr("sees no GPU")));
  controls.devices = 1;
  EXPECT_THAT([] { make_cuda_backend(1); },
              ThrowsMessage<DeviceError>(HasSubstr("there is no GPU 1")));
  controls.memory_bytes = 1 << 20;
  EXPECT_THAT([] { make_cuda_backend(0); }, ThrowsMessage<DeviceError>(HasSubstr("out of memory")));
}

TEST_F(EmulatedDevice, ABatchTooLargeForMemoryGoesInPasses) {
  controls.reported_free_bytes =
      sizeof(std::uint32_t) * canvas->grid.words() * 4 * 31;  // A lane's part holds two.
  EXPECT_TRUE(scores_agree(5));
  EXPECT_EQ(tally.launches, 6);
}

TEST_F(EmulatedDevice, TheFullCheckRunsEveryKernelInEveryVariant) {
  EXPECT_EQ(first_disagreement(*make_cuda_backend(0), *reference, Thoroughness::kFull),
            std::nullopt);
  EXPECT_EQ(tally.kernels.size(), 43U);
  EXPECT_EQ(tally.racing_kernels.size(), kKernelsThatRaceOnPurpose.size());
  EXPECT_EQ(tally.most_threads, 1024U);
  EXPECT_GT(tally.most_shared_bytes, 48U << 10);
}

TEST_F(EmulatedDevice, AGenerationOfDescentsIsOneLaunch) {
  const auto gpu = make_cuda_backend(0);
  DescentBatch batch{unit_descent(detail::ModelKind::kCollage, 3)};
  for (const int maps : {2, 3, 5}) batch.add(random_unit_code(maps, random));
  EXPECT_GT(gpu->run(DescendCall{density_showing(random_unit_code(3, random), 9), batch})
                .results[2]
                .steps,
            1);
  EXPECT_EQ(std::tuple(tally.launches, tally.downloads, tally.largest_grid), std::tuple(1, 1, 3));
}

TEST_F(EmulatedDevice, ALongCodeDescendsInALaunchForEachStepWithTheSameBits) {
  DescentBatch batch{unit_descent(detail::ModelKind::kCollage, 3)};
  for (const int maps : {17, 2}) batch.add(random_unit_code(maps, random));
  const DensityFieldPtr field = density_showing(random_unit_code(3, random), 6);
  EXPECT_TRUE(same_bits(make_cuda_backend(0)->run(DescendCall{field, batch}).maps,
                        reference->run(DescendCall{field, batch}).maps));
  EXPECT_EQ(tally.launches, 3);
}

TEST_F(EmulatedDevice, ACallThatComesDuringAnotherGetsAStreamOfItsOwn) {
  const auto gpu = make_cuda_backend(0);
  const auto agrees = [&](const CodeBatch& codes) {
    return same_bits(gpu->run(ScoreCall{canvas, codes, walk, ColorHits::kSkip}).counts,
                     reference->run(ScoreCall{canvas, codes, walk, ColorHits::kSkip}).counts);
  };
  EXPECT_TRUE(agrees(population(1)));
  const int streams = tally.streams;
  controls.while_waiting = [&] { EXPECT_TRUE(agrees(population(1))); };
  EXPECT_TRUE(agrees(population(2)));
  EXPECT_EQ(tally.streams, streams + 1);
}

TEST_F(EmulatedDevice, TeamsShrinkWhileOtherCallsShareTheCard) {
  controls.multiprocessors = 1;
  controls.resident_threads = 256;
  const auto gpu = make_cuda_backend(0);
  DescendCall call{density_showing(random_unit_code(3, random), 6),
                   {unit_descent(detail::ModelKind::kCollage, 1)}};
  call.batch.add(random_unit_code(2, random));
  const Descents alone = gpu->run(call);
  EXPECT_EQ(tally.most_threads, 256U);
  controls.while_waiting = [&] {
    tally.most_threads = 0;
    EXPECT_TRUE(same_bits(gpu->run(call), alone));
    EXPECT_EQ(tally.most_threads, 128U);
  };
  gpu->run(call);
}

TEST_F(EmulatedDevice, FreesMemoryWithoutStallingTheCardIfItHasPools) {
  for (const bool has_pools : {true, false}) {
    controls.has_pools = has_pools;
    EXPECT_TRUE(scores_agree(1));
    EXPECT_EQ(tally.waits_for_device == 0, has_pools);
  }
}

TEST_F(EmulatedDevice, ThePoolKeepsTheMemoryOfASearch) {
  const auto gpu = make_cuda_backend(0);
  gpu->run(ScoreCall{canvas, population(1), walk, ColorHits::kSkip});
  EXPECT_GT(tally.kept_bytes, 2 * tally.memory_in_use);
}

TEST_F(EmulatedDevice, AThreadSleepsOnlyForACallThatLasts) {
  EXPECT_TRUE(scores_agree(1));
  EXPECT_EQ(tally.sleeps, 0);
  controls.while_waiting = [] {};
  EXPECT_TRUE(scores_agree(1));
  EXPECT_EQ(tally.sleeps, 1);
}

TEST_F(EmulatedDevice, EnginesShareOneOpenCard) {
  const auto first = open_backend({BackendKind::kCuda});
  const int allocations = tally.allocations;
  EXPECT_EQ(open_backend({BackendKind::kCuda})->name(), "cuda");
  EXPECT_EQ(tally.allocations, allocations);
}

TEST_F(EmulatedDevice, ShortWorkWithAutoNeverTouchesTheCard) {
  EXPECT_THAT(open_backend({BackendKind::kAuto})->remark(), HasSubstr("too short"));
  EXPECT_EQ(tally.streams, 0);
}

/// These break the kernels on purpose, so they run without the sanitizers.
using FaultyDevice = EmulatedDevice;

// The tests' CMakeLists.txt runs these alone, and expects ThreadSanitizer's report.
TEST_F(EmulatedDevice, DISABLED_WithoutAnAtomic) {
  controls.plain_or = true;
  EXPECT_TRUE(scores_agree(1));  // Fibres take turns, so the result alone cannot show it.
}

TEST_F(EmulatedDevice, DISABLED_WithoutABarrier) {
  controls.skipped_barrier = 1;
  EXPECT_FALSE(scores_agree(1));
}

TEST_F(FaultyDevice, AMissingBarrierShows) {
  for (const int barrier : {0, 1}) {
    controls.skipped_barrier = barrier;
    EXPECT_FALSE(scores_agree(2)) << "barrier " << barrier;
  }
}

TEST_F(FaultyDevice, AProcessEndsOnlyOnceItsCardHasOpened) {
  const auto leave_early = [] {
    outlive_gpu_openings();
    static const GpuOpening kOpening = checked_gpu(0);
    // It stands for the handler by which CUDA unloads, which is registered as late.
    static_cast<void>(std::atexit([] {
      std::_Exit(kOpening.wait_for(std::chrono::seconds(0)) == std::future_status::ready ? 0 : 1);
    }));
    std::exit(2);  // NOLINT(concurrency-mt-unsafe)
  };
  GTEST_FLAG_SET(death_test_style, "threadsafe");
  EXPECT_EXIT(leave_early(), testing::ExitedWithCode(0), "");
}

TEST_F(FaultyDevice, AutoTrustsAGpuOnlyIfItAgrees) {
  EXPECT_EQ(open_checked_gpu(0)->name(), "cuda");
  controls.skipped_barrier = 1;
  EXPECT_THAT([] { open_checked_gpu(0); },
              ThrowsMessage<DeviceError>(HasSubstr("disagrees with the CPU in scoring")));
}

}  // namespace
}  // namespace ifsfit
