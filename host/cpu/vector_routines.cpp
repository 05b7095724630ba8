// Highway compiles this file once for each instruction set, and one is chosen at run time.
#include <algorithm>
#include <array>
#include <bit>
#include <vector>

#include "cpu/routines.hpp"

// Older instruction sets have no fused multiply-add, and would get the plain routines anyway.
#undef HWY_DISABLED_TARGETS
#define HWY_DISABLED_TARGETS (HWY_SSSE3 | HWY_SSE4)
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "cpu/vector_routines.cpp"
#include <hwy/foreach_target.h>  // Must come before highway.h.
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace ifsfit::HWY_NAMESPACE {

// Vectors must have a size known to the compiler, hold 8 floats or more, and fuse multiply-adds.
#if HWY_NATIVE_FMA && HWY_MAX_BYTES >= 32 && !HWY_HAVE_SCALABLE
namespace {

namespace hn = hwy::HWY_NAMESPACE;
using namespace detail;  // NOLINT(google-build-using-namespace): the shared steps expect it.

constexpr hn::ScalableTag<float> kFloats;
constexpr hn::ScalableTag<std::int32_t> kInts;
constexpr hn::ScalableTag<std::int16_t> kShorts;
constexpr hn::ScalableTag<std::uint8_t> kBytes;
constexpr std::size_t kLanes = hn::MaxLanes(kFloats);
using Real = hn::Vec<decltype(kFloats)>;
using Whole = hn::Vec<decltype(kInts)>;

#include "cpu/vector_chaos_game.inl"
#include "cpu/vector_correlation.inl"
#include "cpu/vector_escape.inl"
#include "cpu/vector_likeness.inl"
#include "cpu/vector_matching.inl"
#include "cpu/vector_registration.inl"
#include "cpu/vector_rendering.inl"
#include "cpu/vector_team.inl"

}  // namespace

void choose_routines(Routines& routines) {
  constexpr bool kIsAvx512 = HWY_ARCH_X86 != 0 && HWY_MAX_BYTES == 64;  // Highway says "AVX3".
  // Palettes are a few dozen bytes long, too short for vectors to pay.
  routines = {kIsAvx512 ? "AVX-512" : hwy::TargetName(HWY_TARGET),
              plot,
              trace,
              count_points,
              routines.color_errors,
              register_group,
              match,
              draw_copy,
              team::align_once,
              team::weigh,
              team::descend,
              correlate,
              follow_rule,
              likeness::take_part,
              escape_row,
              packs::walk_pack};
}
#else
void choose_routines(Routines& /*routines*/) {}
#endif

}  // namespace ifsfit::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace ifsfit {

HWY_EXPORT(choose_routines);

Routines vector_routines() {
  Routines routines = plain_routines();
  HWY_DYNAMIC_DISPATCH(choose_routines)(routines);
  return routines;
}

}  // namespace ifsfit
#endif
