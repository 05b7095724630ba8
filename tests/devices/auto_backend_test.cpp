// The choice between CPU and GPU, with stand-ins whose speed and faults are known.
#include "devices/auto_backend.hpp"

#include <thread>

#include "cpu/host_backends.hpp"
#include "devices/routing_backend.hpp"
#include "support/harness.hpp"

namespace ifsfit::test {
namespace {

class StandIn final : public RoutingBackend<StandIn> {
 public:
  StandIn(int milliseconds, int& calls, int last_call = INT_MAX)
      : delay_(milliseconds), calls_(calls), last_call_(last_call) {}

  std::size_t wide_items = SIZE_MAX;  ///< With so many, it is quick.

  std::string name() const override { return "cpu"; }
  std::string hardware() const override { return "a stand-in"; }

  template <class Call>
  std::invoke_result_t<Call, Backend&> route(const CallSize& size, const Call& call) {
    if (++calls_ > last_call_) throw DeviceError("lost");
    std::this_thread::sleep_for(size.items < wide_items ? delay_ : 0 * delay_);
    return call(*real_);
  }

 private:
  std::unique_ptr<Backend> real_ = make_reference_backend();
  std::chrono::milliseconds delay_;
  int& calls_;
  int last_call_;
};

class Auto : public testing::Test {
 protected:
  void open(int cpu_milliseconds, double patience = 0) {
    backend = make_auto_backend(
        std::make_unique<StandIn>(cpu_milliseconds, on_cpu),
        [&] { return gpu.get_future().share(); }, patience);
  }

  void call(int times) const {
    const std::vector<Color> black(1);
    while (times-- > 0) EXPECT_THAT(backend->color_errors(black, black), testing::ElementsAre(0));
  }

  int on_cpu = 0, on_gpu = 0;
  std::promise<std::shared_ptr<Backend>> gpu;
  std::unique_ptr<Backend> backend;
};

TEST_F(Auto, WorksWhileTheGpuStartsAndMovesThereIfItIsQuicker) {
  open(100);
  call(2);
  EXPECT_THAT(backend->remark(), HasSubstr("still starting"));
  gpu.set_value(std::make_unique<StandIn>(0, on_gpu));
  call(6);
  EXPECT_EQ(std::pair(on_cpu, on_gpu), std::pair(2, 6));
  EXPECT_EQ(backend->name(), "cuda");
}

TEST_F(Auto, LeavesASlowerGpuAfterTwoTrials) {
  open(1);
  gpu.set_value(std::make_unique<StandIn>(200, on_gpu));
  call(9);
  EXPECT_EQ(on_gpu, 2);
}

TEST_F(Auto, LooksForTheGpuOnlyOnceTheWorkHasLasted) {
  open(20, 0.03);
  gpu.set_value(std::make_unique<StandIn>(0, on_gpu));
  EXPECT_THAT(backend->remark(), HasSubstr("too short"));
  call(4);
  EXPECT_GE(on_gpu, 2);
}

TEST_F(Auto, TellsManySmallItemsFromFewLargeOnes) {
  open(30);
  auto card = std::make_unique<StandIn>(200, on_gpu);
  card->wide_items = 64;
  gpu.set_value(std::move(card));
  const auto canvas = std::make_shared<Canvas>(make_grid(8, 8), std::vector<std::uint8_t>(512), 1);
  for (const std::size_t maps : {64, 1}) {
    on_gpu = 0;
    for (int repeat = 0; repeat < 5; ++repeat)
      backend->score_copies(canvas, std::vector<detail::FieldMap>(maps),
                            std::vector<detail::FieldPoint>(64 / maps), 1);
    EXPECT_EQ(on_gpu, maps == 1 ? 2 : 4);
  }
}

TEST_F(Auto, GoesOnWhenTheGpuIsLost) {
  open(1);
  gpu.set_value(std::make_unique<StandIn>(0, on_gpu, 1));
  call(5);
  EXPECT_EQ(on_cpu, 4);
  EXPECT_EQ(backend->remark(), "lost");
}

}  // namespace
}  // namespace ifsfit::test
