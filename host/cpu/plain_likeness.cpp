// The descent through the chaos game in plain loops.
#include "cpu/cloning.hpp"
#include "cpu/routines.hpp"

// All of it must be inlined into the copy that has fused multiply-adds.
#undef IFSFIT_TEAM
#define IFSFIT_TEAM IFSFIT_SHARED

namespace ifsfit {
namespace plain_likeness {
namespace {

using namespace detail;  // NOLINT(google-build-using-namespace): the shared steps expect it.
using one_thread::barrier;
using one_thread::rank;
using one_thread::team_size;

IFSFIT_TEAM void add_word(std::uint32_t* sum, std::uint32_t value) { *sum += value; }
IFSFIT_TEAM void add_to_row(std::uint32_t* sum, std::uint32_t value) { *sum += value; }

#include "ifsfit/detail/likeness_lanes.inl"
#include "ifsfit/detail/likeness_steps.inl"

#include "cpu/lone_likeness.inl"

}  // namespace
}  // namespace plain_likeness

IFSFIT_CLONED_FOR("fma")
void liken_plainly(const detail::LikenessTarget& target, const LikenessBatch& batch,
                   std::size_t code, Likenesses& found) {
  plain_likeness::liken_alone(target, batch, code, found);
}

}  // namespace ifsfit
