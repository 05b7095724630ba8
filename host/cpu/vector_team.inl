// A team of one whose eight floats are one vector. Part of vector_routines.cpp.

namespace team {

using namespace detail::one_thread;

constexpr hn::FixedTag<float, kOctet> kEight;
constexpr hn::FixedTag<std::int32_t, kOctet> kEightInts;
using Eight = hn::Vec<decltype(kEight)>;

HWY_INLINE Eight load(const Octet& from) { return hn::Load(kEight, from.lane.data()); }
HWY_INLINE void store(Octet& to, Eight value) { hn::Store(value, kEight, to.lane.data()); }
HWY_INLINE Eight no_eight() { return hn::Zero(kEight); }
HWY_INLINE Eight all(float value) { return hn::Set(kEight, value); }

/// `yes` in the lanes whose bits are set.
template <unsigned Lanes>
HWY_INLINE Eight in_lanes(Eight yes, Eight no) {
  static constexpr auto kMask = [] {
    std::array<std::int32_t, kOctet> mask{};
    for (int lane = 0; lane < kOctet; ++lane) mask[lane] = (Lanes >> lane & 1) != 0 ? -1 : 0;
    return mask;
  }();
  return hn::IfThenElse(hn::MaskFromVec(hn::BitCast(kEight, hn::LoadU(kEightInts, kMask.data()))),
                        yes, no);
}

HWY_INLINE Eight in_weight_lane(float value) {
  return in_lanes<1U << kWeightLane>(all(value), no_eight());
}

HWY_INLINE Eight outer(float x, float y, float u, float v) {
  const Eight point =
      in_lanes<0b1001>(all(u), in_lanes<0b10010>(all(v), in_lanes<0b100100>(all(1), no_eight())));
  return in_lanes<0b111>(all(x), all(y)) * point;
}

HWY_INLINE Eight plus(Eight a, Eight b) { return a + b; }
HWY_INLINE Eight minus(Eight a, Eight b) { return a - b; }
HWY_INLINE Eight times(float scale, Eight a) { return all(scale) * a; }
HWY_INLINE Eight times_plus(float scale, Eight a, Eight b) { return hn::MulAdd(all(scale), a, b); }
HWY_INLINE Eight within(float limit, Eight a) {
  return hn::Min(hn::Max(a, all(-limit)), all(limit));
}
HWY_INLINE Eight with_residual(Eight a, float residual) {
  return in_lanes<1U << kResidualLane>(all(residual), a);
}

HWY_INLINE Eight whole_sum(Eight a, Eight b) {
  return hn::BitCast(kEight, hn::BitCast(kEightInts, a) + hn::BitCast(kEightInts, b));
}
HWY_INLINE Eight from_whole(Eight a) { return hn::ConvertTo(kEight, hn::BitCast(kEightInts, a)); }

HWY_INLINE Eight truncated(Eight value) {
#if HWY_ARCH_X86  // The values are in range, so Highway's fix for those that are not is waste.
  return hn::BitCast(kEight, hn::Vec<decltype(kEightInts)>{_mm256_cvttps_epi32(value.raw)});
#else
  return hn::BitCast(kEight, hn::ConvertTo(kEightInts, value));
#endif
}

using Run = Eight;
constexpr int kRunLength = kOctet;
HWY_INLINE Run run_of(float value) { return all(value); }
HWY_INLINE Run load_run(const float* from) { return hn::LoadU(kEight, from); }
HWY_INLINE void store_run(float* to, Run value) { hn::StoreU(value, kEight, to); }
HWY_INLINE Run run_mul_add(Run a, Run b, Run c) { return hn::MulAdd(a, b, c); }
HWY_INLINE Run run_root(Run value) { return hn::Sqrt(value); }

HWY_INLINE std::uint32_t nonzero_bits(const std::uint32_t* words) {
  std::uint32_t zeros = 0;
  for (std::size_t first = 0; first < kWordBits; first += kLanes) {
    std::uint64_t part = 0;
    hn::StoreMaskBits(
        kInts,
        hn::LoadU(kInts, reinterpret_cast<const std::int32_t*>(words + first)) == hn::Zero(kInts),
        reinterpret_cast<std::uint8_t*>(&part));
    zeros |= static_cast<std::uint32_t>(part) << first;
  }
  return ~zeros;
}

#include "ifsfit/detail/lone_crew.inl"
#include "ifsfit/detail/team_steps.inl"

}  // namespace team
