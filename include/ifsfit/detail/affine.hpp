// Affine maps in single precision, as the kernels hold them.
#pragma once

#include "ifsfit/detail/portable.hpp"

namespace ifsfit::detail {

struct FieldPoint {
  float x, y;
};

struct FieldMap {
  float a, b, c, d, e, f;
};

template <class AnyMap>
IFSFIT_SHARED FieldMap affine_of(const AnyMap& m) {
  return {m.a, m.b, m.c, m.d, m.e, m.f};
}

IFSFIT_SHARED FieldPoint image_of(const FieldMap& m, FieldPoint p) {
  return {fmaf(m.a, p.x, fmaf(m.b, p.y, m.e)), fmaf(m.c, p.x, fmaf(m.d, p.y, m.f))};
}

IFSFIT_SHARED FieldMap composed(const FieldMap& outer, const FieldMap& inner) {
  const FieldPoint shift = image_of(outer, {inner.e, inner.f});
  return {fmaf(outer.a, inner.a, outer.b * inner.c),
          fmaf(outer.a, inner.b, outer.b * inner.d),
          fmaf(outer.c, inner.a, outer.d * inner.c),
          fmaf(outer.c, inner.b, outer.d * inner.d),
          shift.x,
          shift.y};
}

IFSFIT_SHARED FieldMap sum_of(const FieldMap& m, const FieldMap& n) {
  return {m.a + n.a, m.b + n.b, m.c + n.c, m.d + n.d, m.e + n.e, m.f + n.f};
}

IFSFIT_SHARED FieldPoint fixed_point_of(const FieldMap& m) {
  const float scale = 1 / ((1 - m.a) * (1 - m.d) - m.b * m.c);
  return {((1 - m.d) * m.e + m.b * m.f) * scale, (m.c * m.e + (1 - m.a) * m.f) * scale};
}

IFSFIT_SHARED float radius_of(const FieldMap& m) {
  const float area = m.a * m.d - m.b * m.c;
  const float half_trace = (m.a + m.d) / 2;
  const float discriminant = half_trace * half_trace - area;
  return discriminant < 0 ? sqrtf(area) : fabsf(half_trace) + sqrtf(discriminant);
}

/// A linear map is a scaled turn plus a scaled mirror. The sum of the two scales is its larger
/// singular value, and their difference the smaller.
struct Scales {
  float turning, mirroring;

  IFSFIT_SHARED float larger() const { return turning + mirroring; }
};

IFSFIT_SHARED Scales scales_of(const FieldMap& m) {
  return {sqrtf((m.a + m.d) * (m.a + m.d) + (m.c - m.b) * (m.c - m.b)) / 2,
          sqrtf((m.a - m.d) * (m.a - m.d) + (m.c + m.b) * (m.c + m.b)) / 2};
}

}  // namespace ifsfit::detail
