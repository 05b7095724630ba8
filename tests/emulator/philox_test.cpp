// Our generator against cuRAND's, whose header compiles for the host.
#include <cuda_runtime_api.h>
#include <gtest/gtest.h>

#define QUALIFIERS inline
#include <curand_philox4x32_x.h>

#include "ifsfit/detail/philox.hpp"
#include "model/random.hpp"

namespace ifsfit {
namespace {

TEST(Philox, GivesTheBlocksOfCurand) {
  Random random(1);
  const auto word = [&] { return static_cast<std::uint32_t>(random.bits()); };
  for (int trial = 0; trial < 1000; ++trial) {
    const uint4 counter{word(), word(), word(), word()};
    const uint2 key{word(), word()};
    const uint4 block = curand_Philox4x32_10(counter, key);
    ASSERT_EQ(detail::philox({counter.x, counter.y, counter.z, counter.w},
                             std::uint64_t{key.y} << 32 | key.x),
              (detail::PhiloxBlock{block.x, block.y, block.z, block.w}));
  }
}

}  // namespace
}  // namespace ifsfit
