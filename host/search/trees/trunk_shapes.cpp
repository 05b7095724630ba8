#include "search/trees/trunk_shapes.hpp"

#include <opencv2/imgproc.hpp>

#include "model/pull_back.hpp"

namespace ifsfit {
namespace {

constexpr int kEllipseCorners = 24;
constexpr std::size_t kMostCorners = 48;
constexpr std::size_t kMostStrokes = 8;
constexpr int kLineTrials = 60;
/// Of a hull's perimeter: so much may be cut off to leave a plain polygon.
constexpr double kHullTolerance = 0.012;
constexpr double kTriangleSlack =
    1.25;  ///< In area, for a hull to be a triangle with blunt corners.
/// Strokes are added until less than this share of the marks is left.
constexpr double kLeftOverShare = 0.06;

template <class Corners>
std::vector<Point> centres_of(const Corners& pixels) {
  std::vector<Point> points;
  points.reserve(pixels.size());
  for (const auto& pixel : pixels) points.push_back({pixel.x + 0.5, pixel.y + 0.5});
  return points;
}

/// The line that passes near the most marks; those are taken away.
TrunkPart take_stroke(std::vector<Point>& marks, double reach, Random& random) {
  const auto near_line = [&](Point on, Point along) {
    return [=](Point mark) {
      return std::abs(dot_product(mark - on, {along.y, -along.x})) <= reach * length(along);
    };
  };
  std::vector<Point> best{marks.front()};
  for (int trial = 0; trial < kLineTrials; ++trial) {
    const Point on = random.pick(marks);
    const Point along = random.pick(marks) - on;
    if (length(along) <= reach ||
        std::ranges::count_if(marks, near_line(on, along)) <= std::ssize(best))
      continue;
    best.clear();
    std::ranges::copy_if(marks, std::back_inserter(best), near_line(on, along));
  }
  std::vector<cv::Point2f> inliers;
  for (const Point mark : best) inliers.emplace_back(mark.x, mark.y);
  cv::Vec4f line;
  cv::fitLine(inliers, line, cv::DIST_L2, 0, 0, 0);
  const Point along{line[0], line[1]};
  const Point on{line[2], line[3]};
  const auto place_of = [&](Point mark) { return dot_product(mark - on, along); };
  const auto [first, last] = std::ranges::minmax(best, {}, place_of);
  std::erase_if(marks, near_line(on, along));
  return {PartKind::kStroke, {on + place_of(first) * along, on + place_of(last) * along}};
}

void add_strokes(const cv::Mat1b& marks, std::vector<Point> left, std::vector<Trunk>& shapes) {
  cv::Mat1f depths;
  cv::distanceTransform(marks, depths, cv::DIST_L2, cv::DIST_MASK_3);
  double deepest = 0;
  cv::minMaxLoc(depths, nullptr, &deepest);
  const auto all = static_cast<double>(left.size());
  Random random(0);
  Trunk strokes;
  double lengths = 1;
  const auto offer = [&] {
    strokes.pen = std::clamp((all - static_cast<double>(left.size())) / lengths, 1.0,
                             std::max(1.0, 2 * deepest));
    for (const bool shrinks : {false, true}) {
      strokes.pen_shrinks = shrinks;
      if (!shrinks || strokes.pen > 2) shapes.push_back(strokes);
    }
  };
  while (static_cast<double>(left.size()) > kLeftOverShare * all &&
         strokes.parts.size() < kMostStrokes) {
    const TrunkPart& stroke = strokes.parts.emplace_back(take_stroke(left, deepest + 0.7, random));
    lengths += length(stroke.points[1] - stroke.points[0]);
    if (strokes.parts.size() == 1) offer();
  }
  if (strokes.parts.size() > 1) offer();
}

/// Filled, and as an outline.
void add_polygon(const std::vector<Point>& corners, double marks, std::vector<Trunk>& shapes) {
  if (corners.size() < 3 || corners.size() > kMostCorners) return;
  double perimeter = 1;
  for (std::size_t corner = 0; corner < corners.size(); ++corner)
    perimeter += length(corners[(corner + 1) % corners.size()] - corners[corner]);
  shapes.push_back({.parts = {{PartKind::kPolygon, corners}}, .pen = 0.5});
  shapes.push_back({.parts = {{PartKind::kOutline, corners}},
                    .pen = std::clamp(marks / perimeter, 1.0, perimeter / 30 + 1)});
}

/// Each patch as it is.
void add_contours(const cv::Mat1b& marks, std::vector<Trunk>& shapes) {
  std::vector<std::vector<cv::Point>> contours;
  cv::findContours(marks, contours, cv::RETR_EXTERNAL, cv::CHAIN_APPROX_SIMPLE);
  Trunk patches{.pen = 0.5};
  for (const std::vector<cv::Point>& contour : contours) {
    std::vector<cv::Point> corners;
    cv::approxPolyDP(contour, corners, 1.5, true);
    if (corners.size() >= 3) patches.parts.push_back({PartKind::kPolygon, centres_of(corners)});
  }
  if (!patches.parts.empty() && corners_of(patches.parts) <= static_cast<int>(kMostCorners))
    shapes.push_back(patches);
}

std::vector<Point> ellipse_about(const std::vector<cv::Point>& hull) {
  const cv::RotatedRect ellipse = cv::fitEllipse(hull);
  const Affine from_circle = translation({ellipse.center.x + 0.5, ellipse.center.y + 0.5}) *
                             rotation(ellipse.angle * std::numbers::pi / 180) *
                             scaling(ellipse.size.width / 2, ellipse.size.height / 2);
  std::vector<Point> corners;
  corners.reserve(kEllipseCorners);
  for (int corner = 0; corner < kEllipseCorners; ++corner)
    corners.push_back(from_circle * rotation(2 * std::numbers::pi * corner / kEllipseCorners) *
                      Point{1, 0});
  return corners;
}

}  // namespace

cv::Mat1b within_reach(const cv::Mat1b& marks, int reach) {
  cv::Mat1b grown;
  cv::dilate(marks, grown, cv::Mat1b::ones(2 * reach + 1, 2 * reach + 1));
  return grown;
}

std::vector<Trunk> trunk_shapes(const cv::Mat1b& marks) {
  std::vector<cv::Point> pixels;
  cv::findNonZero(marks, pixels);
  std::vector<Trunk> shapes;
  if (pixels.size() < 3) return shapes;
  const auto count = static_cast<double>(pixels.size());
  add_strokes(marks, centres_of(pixels), shapes);

  std::vector<cv::Point> hull;
  cv::convexHull(pixels, hull);
  const cv::RotatedRect box = cv::minAreaRect(hull);
  if (std::min(box.size.width, box.size.height) > 4) {
    std::array<cv::Point2f, 4> box_corners;
    box.points(box_corners.data());
    add_polygon(centres_of(box_corners), count, shapes);
    std::vector<cv::Point> plain;
    cv::approxPolyDP(hull, plain, 1 + kHullTolerance * cv::arcLength(hull, true), true);
    add_polygon(centres_of(plain), count, shapes);
    std::vector<cv::Point2f> triangle;
    if (cv::minEnclosingTriangle(hull, triangle) < kTriangleSlack * cv::contourArea(hull))
      add_polygon(centres_of(triangle), count, shapes);
    if (plain.size() > 5) add_polygon(ellipse_about(hull), count, shapes);
    add_contours(marks, shapes);
  }
  std::ranges::stable_sort(shapes, {}, [](const Trunk& shape) { return corners_of(shape.parts); });
  return shapes;
}

}  // namespace ifsfit
