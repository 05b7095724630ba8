// Whole fits through the emulated GPU.
#include <gmock/gmock.h>

#include "emulator/controls.hpp"
#include "ifsfit/batch.hpp"
#include "ifsfit/fit.hpp"
#include "ifsfit/render.hpp"
#include "support/codes.hpp"
#include "support/harness.hpp"

namespace ifsfit {
namespace {

class EmulatedFit : public testing::Test {
 protected:
  void TearDown() override {
    emulator::controls = {};
    emulator::tally = {};
  }

  FitResult fit_on(BackendKind backend) const {
    return fit(picture, {.time_limit = 1e6,
                         .compute = {backend},
                         .parameters = {
                             {"population", "3"}, {"iterations", "1"}, {"local-iterations", "1"}}});
  }

  Picture picture = render(test::textbook_model("sierpinski", 96));
};

TEST_F(EmulatedFit, GivesTheModelThatTheCpuGives) {
  const FitResult result = fit_on(BackendKind::kCuda);
  EXPECT_EQ(result.backend, "cuda");
  EXPECT_TRUE(result.exact);
  EXPECT_EQ(result.model, fit_on(BackendKind::kCpu).model);
}

TEST_F(EmulatedFit, KeepsTheBestModelWhenTheDeviceIsLost) {
  fit_on(BackendKind::kCuda);
  emulator::controls.lost_after_launches = std::exchange(emulator::tally, {}).launches - 2;
  const FitResult result = fit_on(BackendKind::kCuda);
  EXPECT_EQ(result.ending, Ending::kDeviceFailed);
  EXPECT_THAT(result.failure, testing::HasSubstr("the GPU failed or was lost"));
  EXPECT_GT(result.measures.iou, 0.8);
}

TEST_F(EmulatedFit, KeepsTheBestModelWhenOneAllocationFails) {
  fit_on(BackendKind::kCuda);
  const int allocations = emulator::tally.allocations;
  for (const int from_the_end : {1, 4, 7}) {
    emulator::tally = {};
    emulator::controls.failed_allocation = allocations - from_the_end;
    const FitResult result = fit_on(BackendKind::kCuda);
    EXPECT_EQ(result.ending, Ending::kDeviceFailed) << from_the_end;
    EXPECT_THAT(result.failure, testing::HasSubstr("out of memory"));
    EXPECT_GT(result.measures.intersection, 0);
    EXPECT_EQ(emulator::tally.memory_in_use, 0U);
  }
}

TEST_F(EmulatedFit, ABatchGoesOnOnTheCpuWhenTheDeviceIsLost) {
  const test::ScratchFolder folder;
  save_png(picture, folder / "a.png");
  emulator::controls.lost_after_launches = 3;
  std::string errors;
  const BatchResult result =
      run_batch({.inputs = {folder / "a.png"},
                 .output = folder / "out",
                 .fit = {.compute = {BackendKind::kCuda, 0, 1}},
                 .runs = 3,
                 .on_error = [&](const std::string& error) { errors += error; }});
  EXPECT_EQ(std::pair(result.fitted, result.failed), std::pair(3, 0));
  EXPECT_THAT(errors, testing::HasSubstr("goes on on the CPU"));
}

}  // namespace
}  // namespace ifsfit
