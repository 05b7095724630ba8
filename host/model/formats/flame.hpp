// What reading and writing flames share. Their y axis points down, and their colours are indices
// into a palette.
#pragma once

#include <string_view>

#include "ifsfit/model.hpp"

namespace ifsfit {

inline constexpr int kPaletteSize = 256;

/// Mirrors the y axis. Adding 0 keeps "-0" out of files.
inline Affine mirrored(const Affine& m) { return {m.a, -m.b + 0, -m.c + 0, m.d, m.e, -m.f + 0}; }

/// Whether flam3, or a common plug-in of its kin, bends the plane under this lower-case name.
bool is_variation(std::string_view name);

}  // namespace ifsfit
