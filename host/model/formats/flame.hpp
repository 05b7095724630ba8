// What reading and writing flames share. Their y axis points down, and their colours are indices
// into a palette.
#pragma once

#include <string_view>

#include "model/blend.hpp"

namespace ifsfit {

/// flam3's light is this much stronger than its brightness says.
inline constexpr double kFlameGain = 268.0 / 256;
/// A point counts as much as its xform's opacity to this power.
inline constexpr double kOpacityPower = 3.321928094887362;

/// A model with no tone is written with this light, whose gamma shows faint parts as solid as dense
/// ones. It is also how we know such a flame again.
inline constexpr FlameLight kSolidLight{.brightness = 4 * kFlameGain,
                                        .gamma = 100,
                                        .gamma_threshold = 0,
                                        .highlight_power = 0,
                                        .filter = 0};
/// What releases 1.0 and 1.1 wrote for the same purpose.
inline constexpr FlameLight kEarlierSolidLight{
    .brightness = 40 * kFlameGain, .gamma = 4, .highlight_power = 0, .filter = 0};

/// Mirrors the y axis. Adding 0 keeps "-0" out of files.
inline Affine mirrored(const Affine& m) { return {m.a, -m.b + 0, -m.c + 0, m.d, m.e, -m.f + 0}; }

/// Whether flam3, or a common plug-in of its kin, bends the plane under this lower-case name.
bool is_variation(std::string_view name);

/// Whether an attribute of a <flame> is one that we draw, or one that does not change a still
/// picture.
bool is_understood(std::string_view name);

/// The same colours as a place on a palette. Red, green and blue that blend become a palette that
/// the first few maps of an address spell out.
Blend as_palette(const Model& model);

}  // namespace ifsfit
