// A Julia set's checks, and the texts that describe it.
#pragma once

#include <string>

#include "ifsfit/model.hpp"

namespace ifsfit {

inline constexpr int kMostJuliaPower = 6;
inline constexpr int kMostJuliaSteps = 100'000;
inline constexpr double kMostJuliaRadius = 1000;

/// Throws an InputError for one that cannot be drawn.
void check_julia(const Julia& julia);

/// Whether 0 never escapes, as far as many steps show.
bool is_connected(const Julia& julia);

/// Such as "the Julia set of z² + c, with c = −0.7436 + 0.1318i".
std::string julia_summary(const Julia& julia);

/// Its inverse maps, whether it is connected, and what the view shows of the complex plane.
std::string julia_text(const Julia& julia, const View& view);

}  // namespace ifsfit
