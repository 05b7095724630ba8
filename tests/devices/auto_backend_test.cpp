// The choice between CPU and GPU, with stand-ins that count their calls.
#include "devices/auto_backend.hpp"

#include "devices/threads.hpp"
#include "support/harness.hpp"

namespace ifsfit::test {
namespace {

class StandIn final : public Backend {
 public:
  explicit StandIn(int& calls, int last_call = INT_MAX) : calls_(calls), last_call_(last_call) {}

  std::string name() const override { return "cpu"; }
  std::string hardware() const override { return "a stand-in"; }

  void serve(const AnyOrder& /*order*/) override {
    if (++calls_ > last_call_) throw DeviceError("lost");
  }

 private:
  int& calls_;
  int last_call_;
};

class Auto : public testing::Test {
 protected:
  void open(double patience = 0) {
    backend = make_auto_backend(
        std::make_unique<StandIn>(on_cpu), [&] { return gpu.get_future().share(); }, patience);
  }

  /// On one thread, each point counts for 5 ns.
  void render(std::uint64_t points, int times = 1) const {
    const RenderScene scene{.copies = {{.end = points}}};
    while (times-- > 0) with_threads(1, [&] { backend->run(RenderCall{scene}); });
  }

  static constexpr std::uint64_t kFew = 1000, kMany = 2'000'000;
  int on_cpu = 0, on_gpu = 0;
  std::promise<std::shared_ptr<Backend>> gpu;
  std::unique_ptr<Backend> backend;
};

TEST_F(Auto, WorksWhileTheGpuStartsAndThenMovesThere) {
  open();
  render(kMany, 2);
  EXPECT_THAT(backend->remark(), HasSubstr("still starting"));
  gpu.set_value(std::make_unique<StandIn>(on_gpu));
  render(kMany, 6);
  EXPECT_EQ(std::pair(on_cpu, on_gpu), std::pair(2, 6));
  EXPECT_EQ(backend->name(), "cuda");
}

TEST_F(Auto, KeepsSmallCallsOnTheCpuAndSaysSo) {
  open();
  gpu.set_value(std::make_unique<StandIn>(on_gpu));
  render(kFew, 9);
  EXPECT_EQ(on_gpu, 0);
  EXPECT_EQ(backend->name(), "cpu");
  EXPECT_THAT(backend->remark(), HasSubstr("no call was large enough"));
}

TEST_F(Auto, LooksForTheGpuOnlyOnceThereIsEnoughWork) {
  open(0.025);
  gpu.set_value(std::make_unique<StandIn>(on_gpu));
  render(kMany, 2);
  EXPECT_THAT(backend->remark(), HasSubstr("too short"));
  render(kMany, 2);
  EXPECT_EQ(std::pair(on_cpu, on_gpu), std::pair(2, 2));
}

TEST_F(Auto, ALongRenderWaitsForTheGpu) {
  // A deferred opening ends only if someone waits for it.
  const auto opening = [&]() -> std::shared_ptr<Backend> {
    return std::make_unique<StandIn>(on_gpu);
  };
  backend = make_auto_backend(
      std::make_unique<StandIn>(on_cpu),
      [&] { return std::async(std::launch::deferred, opening).share(); }, kSecondsBeforeGpu);
  render(500 * kMany);
  EXPECT_EQ(std::pair(on_cpu, on_gpu), std::pair(0, 1));
}

TEST_F(Auto, GoesOnWhenTheGpuIsLost) {
  open();
  gpu.set_value(std::make_unique<StandIn>(on_gpu, 1));
  render(kMany, 5);
  EXPECT_EQ(on_cpu, 4);
  EXPECT_EQ(backend->remark(), "lost");
}

}  // namespace
}  // namespace ifsfit::test
