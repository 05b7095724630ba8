// Paints strokes and polygons with smooth edges. A pixel's centre is half a pixel from its corner.
#pragma once

#include <opencv2/core.hpp>

#include "model/geometry.hpp"

namespace ifsfit {

/// The pixels whose centres lie from `low` to `high`, of so many. There are none for NaN.
inline cv::Range pixels_between(double low, double high, int count) {
  if (!(low <= high)) return {0, 0};
  const auto first_from = [&](double place) {
    // Without SSE4, std::ceil is far slower than this.
    const double inside = std::min<double>(std::max(place - 0.5, 0.0), count);
    const auto whole = static_cast<int>(inside);
    return whole + (whole < inside ? 1 : 0);
  };
  return {first_from(low), first_from(high)};
}

/// Calls `paint(x, y, coverage)` for the pixels that a round pen touches.
template <class Paint>
void paint_line(Point from, Point to, double pen, cv::Size size, const Paint& paint) {
  const double reach = (pen + 1) / 2;
  const double core = std::max(reach - 1, 0.0);
  if (to.y < from.y) std::swap(from, to);
  const Point along = to - from;
  const double per_length = squared_length(along) > 0 ? 1 / squared_length(along) : 0;
  const cv::Range rows = pixels_between(from.y - reach, to.y + reach, size.height);
  const auto columns_for = [&](double first, double last) {
    return pixels_between(from.x + std::min(first, last) - reach,
                          from.x + std::max(first, last) + reach, size.width);
  };
  const cv::Range all_columns = columns_for(0, along.x);
  // Most lines of a tree are so short that their box has few pixels to spare.
  const bool is_slanted = along.y > reach && std::abs(along.x) > 2 * reach;
  for (int y = rows.start; y < rows.end; ++y) {
    const double down = y + 0.5 - from.y;
    const auto across_at = [&](double own) {
      return std::clamp(own / along.y, 0.0, 1.0) * along.x;
    };
    const cv::Range columns =
        is_slanted ? columns_for(across_at(down - reach), across_at(down + reach)) : all_columns;
    for (int x = columns.start; x < columns.end; ++x) {
      const Point offset{x + 0.5 - from.x, down};
      const double share = std::min(std::max(dot_product(offset, along) * per_length, 0.0), 1.0);
      const double square = squared_length(offset - share * along);
      if (square < core * core) {
        paint(x, y, 1.0F);
      } else if (square < reach * reach) {
        paint(x, y, static_cast<float>(std::min(1.0, reach - std::sqrt(square))));
      }
    }
  }
}

/// The same for the pixels whose centres lie within the corners. `crossings` is only memory to use.
template <class Paint>
void paint_inside(std::span<const Point> corners, cv::Size size, std::vector<double>& crossings,
                  const Paint& paint) {
  const auto [top, bottom] = std::ranges::minmax(corners, {}, &Point::y);
  const cv::Range rows = pixels_between(top.y, bottom.y, size.height);
  for (int y = rows.start; y < rows.end; ++y) {
    crossings.clear();
    Point from = corners.back();
    for (const Point to : corners) {
      if ((from.y <= y + 0.5) != (to.y <= y + 0.5))
        crossings.push_back(std::lerp(from.x, to.x, (y + 0.5 - from.y) / (to.y - from.y)));
      from = to;
    }
    std::ranges::sort(crossings);
    for (std::size_t pair = 0; pair + 1 < crossings.size(); pair += 2) {
      const cv::Range columns = pixels_between(crossings[pair], crossings[pair + 1], size.width);
      for (int x = columns.start; x < columns.end; ++x) paint(x, y, 1.0F);
    }
  }
}

/// How many lines join the part's points.
inline std::size_t lines_of(const TrunkPart& part) {
  return part.points.size() - (part.kind == PartKind::kStroke ? 1 : 0);
}

}  // namespace ifsfit
