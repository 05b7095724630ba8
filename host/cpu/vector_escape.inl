// Escape time with one pixel in each lane. Part of vector_routines.cpp.

constexpr hn::ScalableTag<double> kDoubles;
constexpr int kDoubleLanes = hn::MaxLanes(kDoubles);
/// The compiler's own vectors, which mix with scalars as the shared steps need.
using Doubles = double __attribute__((vector_size(kDoubleLanes * sizeof(double))));
/// Each step waits for the last, so several vectors take turns.
constexpr int kOrbitVectors = 2;

/// A point stands still once it has escaped, and keeps what its level needs.
struct Orbits {
  Orbit<Doubles> now;
  Doubles steps;

  /// Returns whether any had not yet escaped.
  HWY_INLINE bool advance(const EscapeScene& scene) {
    const Orbit<Doubles> next = now.next(scene);
    const auto is_out = now.has_escaped(scene);
    now = {is_out ? now.x : next.x, is_out ? now.y : next.y, is_out ? now.stretch : next.stretch};
    steps = is_out ? steps : steps + 1;
    return !hn::AllTrue(kDoubles,
                        hn::MaskFromVec(std::bit_cast<hn::Vec<decltype(kDoubles)>>(is_out)));
  }
};

void escape_row(EscapeScene scene, int row, float* levels) {
  constexpr int kPixels = kOrbitVectors * kDoubleLanes;
  for (int first = 0; first < scene.width; first += kPixels) {
    std::array<Orbits, kOrbitVectors> all{};
    for (int pixel = 0; pixel < kPixels; ++pixel) {
      const Orbit<double> start = first_orbit(scene, first + pixel, row);
      auto& [x, y, stretch] = all[pixel / kDoubleLanes].now;
      x[pixel % kDoubleLanes] = start.x;
      y[pixel % kDoubleLanes] = start.y;
      stretch[pixel % kDoubleLanes] = start.stretch;
    }
    bool goes_on = true;
    for (int step = 0; step < scene.steps && goes_on; ++step) {
      goes_on = false;
      HWY_UNROLL(2)
      for (Orbits& orbits : all) goes_on |= orbits.advance(scene);
    }
    for (int pixel = 0; pixel < std::min(kPixels, scene.width - first); ++pixel) {
      const auto& [now, steps] = all[pixel / kDoubleLanes];
      const int lane = pixel % kDoubleLanes;
      levels[first + pixel] = level_of(scene, {now.x[lane], now.y[lane], now.stretch[lane]},
                                       static_cast<int>(steps[lane]));
    }
  }
}
