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

template <class Work>
IFSFIT_TEAM void for_lanes(const Work& work) {
  for (int lane = 0; lane < kRowLanes; ++lane) work(lane);
}

IFSFIT_TEAM void add_to_film(FilmCell* sum, FilmCell value) { *sum += value; }
IFSFIT_TEAM void add_lanes(std::uint32_t* sum, std::uint32_t value) { *sum += value; }

#include "ifsfit/detail/likeness_lanes.inl"
#include "ifsfit/detail/likeness_steps.inl"

#include "cpu/lone_likeness.inl"

}  // namespace
}  // namespace plain_likeness

IFSFIT_CLONED_FOR("fma")
void liken_plainly(const detail::Likening& work, detail::Pass pass, int film) {
  plain_likeness::take_part(work, pass, film);
}

}  // namespace ifsfit
