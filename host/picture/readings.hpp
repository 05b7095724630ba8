// Other ways to tell the figure from the rest, for when no code explains the first. They need not
// be right: the search keeps only one that a code explains.
#pragma once

#include <functional>
#include <span>
#include <vector>

#include "ifsfit/point.hpp"
#include "picture/ink.hpp"

namespace ifsfit {

struct FoundInk {
  Ink ink;
  int figures = 1;  ///< How many groups of ink are about as large as this one.
};

/// Each common colour in turn is the background of the panel that it fills, and so is a smooth
/// shade or a texture; grid lines go, and the largest group of ink is the figure. The likeliest
/// come first, and those like `first`, which may be null, are left out. `check` is called often,
/// and may throw.
std::vector<FoundInk> other_readings(const Picture& picture, const InkOptions& options,
                                     const Ink* first, const std::function<void()>& check);

/// The large groups of a reading's ink, each as a reading, the largest first.
std::vector<Ink> separate_figures(const Picture& picture, const InkOptions& options);

/// The ink within the hull of an attractor's `points`, which are in pixels, with what was erased
/// there. Nothing if that is the same ink.
std::optional<Ink> ink_within(const Ink& ink, std::span<const Point> points);

/// With what was erased within these boxes.
Ink with_ink_restored(Ink ink, std::span<const Rectangle> boxes);

}  // namespace ifsfit
