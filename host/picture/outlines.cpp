#include "picture/outlines.hpp"

#include <map>
#include <opencv2/imgproc.hpp>
#include <queue>
#include <span>

#include "picture/backdrop.hpp"
#include "picture/settings.hpp"

namespace ifsfit {
namespace {

using namespace ink_settings;

/// For each region, the length of its border with each neighbour.
using Borders = std::vector<std::map<int, int>>;

/// Hands every pixel of the lines, which are 0, to the nearest region.
cv::Mat1i spread_over_lines(const cv::Mat1i& regions) {
  cv::Mat1f distances;
  cv::Mat1i owners;
  cv::distanceTransform(regions == 0, distances, owners, cv::DIST_L2, cv::DIST_MASK_5,
                        cv::DIST_LABEL_PIXEL);
  // The pixels off the lines are numbered from 1, row by row.
  std::vector<int> region_of{0};
  std::ranges::copy_if(std::span(regions[0], regions.total()), std::back_inserter(region_of),
                       [](int region) { return region != 0; });
  for (int& owner : std::span(owners[0], owners.total())) owner = region_of[owner];
  return owners;
}

Borders borders_of(const cv::Mat1i& owners, int count) {
  Borders borders(count);
  for (int y = 0; y + 1 < owners.rows; ++y) {
    for (int x = 0; x + 1 < owners.cols; ++x) {
      const int own = owners(y, x);
      for (const int other : {owners(y, x + 1), owners(y + 1, x)}) {
        if (own == other) continue;
        ++borders[own][other];
        ++borders[other][own];
      }
    }
  }
  return borders;
}

/// Crosses the longest borders first, since regions that meet at a corner have a short one.
std::vector<bool> odd_regions(const Borders& borders, int outside) {
  std::vector<bool> is_odd(borders.size());
  std::vector<bool> is_reached(borders.size());
  std::priority_queue<std::tuple<int, int, bool>> crossings;
  for (crossings.emplace(0, outside, false); !crossings.empty();) {
    const auto [length, region, odd] = crossings.top();
    crossings.pop();
    if (is_reached[region]) continue;
    is_reached[region] = true;
    is_odd[region] = odd;
    for (const auto& [neighbour, border] : borders[region])
      crossings.emplace(border, neighbour, !odd);
  }
  return is_odd;
}

}  // namespace

std::optional<Ink> filled_outlines(const Ink& ink) {
  const cv::Rect box = rect_of(bounds_of(ink.mask));
  cv::Mat1b lines;
  cv::copyMakeBorder(as_matrix(ink.mask)(box) != 0, lines, 1, 1, 1, 1, cv::BORDER_CONSTANT);
  const int width = largest_square(lines, true);
  if (width > kWidestOutline * std::max(box.width, box.height)) return std::nullopt;

  cv::Mat1i regions;
  const int count = cv::connectedComponents(~lines, regions, 4);
  const std::vector<bool> is_odd =
      odd_regions(borders_of(spread_over_lines(regions), count), regions(0, 0));
  cv::Mat1b inside(lines.size());
  std::ranges::transform(std::span(regions[0], regions.total()), inside[0],
                         [&](int region) { return is_odd[region] ? 255 : 0; });

  cv::Mat1b between = lines.clone();
  for (const cv::Mat1b& side : {inside, cv::Mat1b(~(inside | lines))}) {
    cv::Mat1b near;
    cv::dilate(side, near, cv::Mat1b::ones(2 * width + 1, 2 * width + 1));
    between &= near;
  }
  if (cv::countNonZero(between) < kEnclosingShare * cv::countNonZero(lines)) return std::nullopt;
  Ink filled = ink;
  as_matrix(filled.mask)(box).setTo(1, inside({1, 1, box.width, box.height}));
  return filled;
}

}  // namespace ifsfit
