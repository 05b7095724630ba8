// Points, binned as they are read, so that their number costs no memory.
#pragma once

#include <array>
#include <functional>
#include <istream>

#include "ifsfit/density.hpp"

namespace ifsfit {

inline constexpr std::size_t kMostBinnedPoints = 50'000'000;
inline constexpr const char* kIgnoredZ =
    "the points have a z, which is ignored: only their x and y are fitted";

/// `point_at` is asked for some of the points twice. Those that are not finite are skipped.
DensityMap bin_points(std::size_t count, const std::function<Point(std::size_t)>& point_at);

/// From a table of text in any encoding. A long one is read twice: a part of it to lay out the
/// bins, and then all.
DensityMap bin_table(std::istream& file);

/// The two columns that hold neither row numbers nor labels, if there are just two.
std::optional<std::array<std::size_t, 2>> coordinate_columns(
    std::size_t rows, std::size_t columns,
    const std::function<double(std::size_t, std::size_t)>& value_at);

}  // namespace ifsfit
