// Other ways to tell the figure from the rest, for when no code explains the first. They need not
// be right: the search keeps only one that a code explains.
#pragma once

#include <functional>
#include <span>
#include <vector>

#include "ifsfit/point.hpp"
#include "picture/ink.hpp"

namespace ifsfit {

struct OtherReadings {
  std::vector<Ink> inks;     ///< The likeliest first.
  std::vector<int> figures;  ///< For each, how many groups of ink are about as large as its own.
};

/// Each common colour in turn is the background of the panel that it fills, and so is a smooth
/// shade; grid lines go, and the largest group of ink is the figure. Readings like `first`, which
/// may be null, are left out. It returns what it has once `is_late` says so.
OtherReadings other_readings(const Picture& picture, const InkOptions& options, const Ink* first,
                             const std::function<bool()>& is_late);

/// The large groups of a reading's ink, each as a reading, the largest first.
std::vector<Ink> separate_figures(const Picture& picture, const InkOptions& options);

/// The ink within the hull of an attractor's `points`, which are in pixels, with what was erased
/// there. Nothing if that is the same ink.
std::optional<Ink> ink_within(const Ink& ink, std::span<const Point> points);

}  // namespace ifsfit
