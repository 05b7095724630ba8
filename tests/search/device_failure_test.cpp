// A device that fails once, while several searchers work side by side.
#include "cpu/host_backends.hpp"
#include "ifsfit/render.hpp"
#include "search/pipeline.hpp"
#include "support/codes.hpp"
#include "support/harness.hpp"

namespace ifsfit::test {
namespace {

class FailsOnce final : public Backend {
 public:
  explicit FailsOnce(int call) : left_(call) {}

  std::string name() const override { return "cuda"; }
  std::string hardware() const override { return "a stand-in"; }

  void serve(const AnyOrder& order) override {
    if (--left_ == 0) throw DeviceError("out of memory");
    real_->serve(order);
  }

 private:
  std::unique_ptr<Backend> real_ = make_cpu_backend();
  std::atomic<int> left_;
};

TEST(DeviceFailure, InAnyCallLeavesTheBestModelSoFar) {
  const Picture picture = render(textbook_model("fern", 200));
  // Two maps cannot draw it, so that the search goes on.
  const FitOptions options{.time_limit = 1e6, .maps = MapRange{2, 2}};
  for (int call = 10; call < 200; call += 17) {
    FailsOnce backend(call);
    const FitResult result = run_fit(examine(picture, options), options, backend).result;
    EXPECT_EQ(result.ending, Ending::kDeviceFailed) << call;
    EXPECT_EQ(result.failure, "out of memory");
    EXPECT_GT(result.measures.intersection, 0) << call;
  }
}

}  // namespace
}  // namespace ifsfit::test
