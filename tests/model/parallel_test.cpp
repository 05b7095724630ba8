#include "model/parallel.hpp"

#include <tbb/global_control.h>
#include <tbb/task_arena.h>

#include <latch>

#include "support/harness.hpp"

namespace ifsfit::test {
namespace {

TEST(Parallel, AFailureLeavesTheLoopsWithinOtherItemsWhole) {
  const tbb::global_control allowed(tbb::global_control::max_allowed_parallelism, 2);
  constexpr int kLoops = 2000;
  constexpr int kItems = 50;
  std::latch both_have_begun(2);
  std::atomic<int> done = 0;
  const auto fail = [&] {
    both_have_begun.arrive_and_wait();
    throw DeviceError("lost");
  };
  const auto work = [&] {
    both_have_begun.arrive_and_wait();
    for (int loop = 0; loop < kLoops; ++loop) parallel_for(kItems, [&](int) { ++done; });
  };
  EXPECT_THROW(tbb::task_arena(2).execute([&] { in_parallel(fail, work); }), DeviceError);
  EXPECT_EQ(done, kLoops * kItems);
}

}  // namespace
}  // namespace ifsfit::test
