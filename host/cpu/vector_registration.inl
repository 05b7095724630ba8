// Registration with one start in each lane. Part of vector_routines.cpp.

namespace lanes {

using Flag = hn::Mask<decltype(kFloats)>;

HWY_INLINE Real splat(float value) { return hn::Set(kFloats, value); }
HWY_INLINE Real mul_add(Real a, Real b, Real c) { return hn::MulAdd(a, b, c); }
HWY_INLINE Real root(Real value) { return hn::Sqrt(value); }
HWY_INLINE Real magnitude(Real value) { return hn::Abs(value); }
HWY_INLINE Real smaller(Real a, Real b) { return hn::Min(a, b); }
HWY_INLINE Real larger(Real a, Real b) { return hn::Max(a, b); }
HWY_INLINE Real select(Flag flag, Real yes, Real no) { return hn::IfThenElse(flag, yes, no); }
HWY_INLINE Flag both(Flag a, Flag b) { return hn::And(a, b); }

HWY_INLINE Whole field_line(const NearestField& field, Real value, int origin, int lines) {
  const Whole bits = hn::BitCast(kInts, mul_add(value, splat(field.cells_per_unit),
                                                splat(kRounder + static_cast<float>(origin))));
  const Whole first = hn::Set(kInts, kRounderBits);
  return hn::Min(hn::Max(bits, first) - first, hn::Set(kInts, lines - 1));
}

HWY_INLINE void move_to_nearest_ink(const NearestField& field, Real& x, Real& y) {
  const Whole column = field_line(field, x, field.origin_column, field.grid.width);
  const Whole row = field_line(field, y, field.origin_row, field.grid.height);
  const Whole packed =
      hn::GatherIndex(kInts, field.nearest, row * hn::Set(kInts, field.grid.stride) + column);
  x = hn::ConvertTo(kFloats, hn::ShiftRight<16>(hn::ShiftLeft<16>(packed)));
  y = hn::ConvertTo(kFloats, hn::ShiftRight<16>(packed));
}

#include "ifsfit/detail/registration_steps.inl"

HWY_INLINE void register_vector(const NearestField& field, const RegistrationBatch& batch,
                                std::size_t first, Registered* results) {
  HWY_ALIGN std::array<float, kLanes> buffer;
  const auto load = [&](float FieldMap::*member) HWY_ATTR {
    for (std::size_t lane = 0; lane < kLanes; ++lane)
      buffer[lane] = batch.starts[first + lane].*member;
    return hn::Load(kFloats, buffer.data());
  };
  Lanes map{load(&FieldMap::a), load(&FieldMap::b), load(&FieldMap::c),
            load(&FieldMap::d), load(&FieldMap::e), load(&FieldMap::f)};
  const Quality quality =
      register_lanes(field, batch.schedule, batch.sources.data(),
                     &batch.goals[batch.first_goal[first / kStartsPerGroup]], map);
  const std::array<Real, 8> fields{map.a, map.b, map.c,           map.d,
                                   map.e, map.f, quality.covered, quality.excess};
  HWY_ALIGN std::array<std::array<float, kLanes>, fields.size()> v;
  for (std::size_t index = 0; index < fields.size(); ++index)
    hn::Store(fields[index], kFloats, v[index].data());
  for (std::size_t lane = 0; lane < kLanes; ++lane) {
    results[first + lane] = {
        {v[0][lane], v[1][lane], v[2][lane], v[3][lane], v[4][lane], v[5][lane]},
        v[6][lane],
        v[7][lane]};
  }
}

}  // namespace lanes

void register_group(const NearestField& field, const RegistrationBatch& batch, std::size_t group,
                    Registered* results) {
  for (std::size_t lane = 0; lane < kStartsPerGroup; lane += kLanes) {
    lanes::register_vector(field, batch, group * kStartsPerGroup + lane, results);
  }
}
