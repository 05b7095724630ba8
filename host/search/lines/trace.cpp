#include "search/lines/trace.hpp"

#include <opencv2/imgproc.hpp>

#include "search/lines/settings.hpp"

namespace ifsfit {
namespace {

using namespace settings;
using Contour = std::vector<cv::Point>;

constexpr int kMostTracePoints = 1 << 16;
constexpr int kRoughPoints = 512, kFinePoints = 64;
constexpr int kStretchRounds = 12;
constexpr double kLeastWaySpread = 0.01;
constexpr double kShortestFold = 12;  ///< In pixels.

/// The edge, smoothed, and moved so far into the ink.
std::vector<Point> inset_edge(const Contour& contour, double inset) {
  const auto count = std::ssize(contour);
  const double blur = kTraceBlur + inset / 2;
  const int reach = cvCeil(2.5 * blur);
  std::vector<Point> smooth(count);
  double weights = 0;
  for (int offset = -reach; offset <= reach; ++offset) {
    const double weight = std::exp(-std::pow(offset / blur, 2) / 2);
    weights += weight;
    for (std::ptrdiff_t at = 0; at < count; ++at) {
      const cv::Point pixel = contour[(at + offset + reach * count) % count];
      smooth[at] = smooth[at] + weight * Point{pixel.x + 0.5, pixel.y + 0.5};
    }
  }
  std::vector<Point> moved(count);
  for (std::ptrdiff_t at = 0; at < count; ++at) {
    const Point along = smooth[(at + 1) % count] - smooth[(at + count - 1) % count];
    moved[at] = (1 / weights) * smooth[at] +
                inset / std::max(length(along), 1e-9) * Point{along.y, -along.x};
  }
  return moved;
}

/// An open line's edge goes there and back, so it meets itself when it is run backwards from an
/// end.
TracedLine folded(const TracedLine& edge) {
  const auto best_end = [&](double middle, double window, double reach, int count) {
    double best = middle;
    double least = Box::kFar;
    for (int step = 0; step < count; ++step) {
      const double end = middle + window * (2.0 * step / count - 1);
      const std::vector<Point> points = edge.means(end - reach, end + reach, count);
      double apart = 0;
      for (int at = 0; at < count / 2; ++at)
        apart += squared_length(points[at] - points[count - 1 - at]);
      if (apart < least) best = end;
      least = std::min(least, apart);
    }
    return best;
  };
  // The two sides are not quite equally long, so each end is then sought ever more locally.
  const double rough = best_end(0.25, 0.25, 0.5, kRoughPoints);
  std::array ends{rough, rough + 0.5};
  for (double& end : ends) {
    for (int parts = 32; edge.length() > kShortestFold * parts; parts *= 4)
      end = best_end(end, 0.25 / parts, 1.0 / parts, kFinePoints);
  }
  // Each side alone keeps the line's true length; their mean would cut its corners.
  return {edge.means(ends[0], ends[1], std::clamp(cvCeil(edge.length() / 2), 2, kMostTracePoints)),
          false};
}

}  // namespace

TracedLine::TracedLine(std::vector<Point> corners, bool is_loop) : is_loop_(is_loop), sums_(1) {
  if (is_loop) corners.push_back(corners.front());
  std::vector<double> reached{0};
  for (std::size_t at = 1; at < corners.size(); ++at)
    reached.push_back(length_ += ifsfit::length(corners[at] - corners[at - 1]));
  const int count = std::clamp(cvCeil(length_), 1, kMostTracePoints);
  for (int point = 0, at = 1; point < count; ++point) {
    const double place = (point + 0.5) * length_ / count;
    while (reached[at] < place) ++at;
    const double share = (place - reached[at - 1]) / std::max(reached[at] - reached[at - 1], 1e-9);
    sums_.push_back(sums_.back() +
                    (1.0 / count) * (corners[at - 1] + share * (corners[at] - corners[at - 1])));
  }
}

Point TracedLine::integral(double place) const {
  const double laps = std::floor(place);
  const double steps = (place - laps) * static_cast<double>(sums_.size() - 1);
  const std::size_t at = std::min(static_cast<std::size_t>(steps), sums_.size() - 2);
  return laps * sums_.back() + sums_[at] +
         (steps - static_cast<double>(at)) * (sums_[at + 1] - sums_[at]);
}

Point TracedLine::at(double place) const {
  constexpr double kMoment = 1e-6;
  const double from = is_loop_ ? place : std::clamp(place, kMoment, 1 - 2 * kMoment);
  return means(from, from + kMoment, 1).front();
}

std::vector<Point> TracedLine::means(double from, double to, int count) const {
  const double step = (to - from) / count;
  std::vector<Point> points(count);
  Point before = integral(from);
  for (int at = 0; at < count; ++at) {
    const Point after = integral(from + (at + 1) * step);
    points[at] = (1 / step) * (after - before);
    before = after;
  }
  return points;
}

std::vector<Point> TracedLine::points() const {
  return means(0, 1, static_cast<int>(sums_.size() - 1));
}

Affine TracedLine::stretch() const {
  const std::vector<Point> line = points();
  Affine stretch;
  for (int round = 0; round < kStretchRounds; ++round) {
    const Affine back = inverse(stretch);
    std::vector<Point> ways;
    for (std::size_t at = 1; at < line.size(); ++at) {
      const Point step = line[at] - line[at - 1];
      const double weight = 1 / std::sqrt(ifsfit::length(back * step) + 1e-9);
      ways.insert(ways.end(), {weight * step, -weight * step});
    }
    if (ways.empty()) break;
    stretch = linear_part(moment_frame(ways, kLeastWaySpread));
    stretch = shifted(scaling(0, 0), 1 / std::sqrt(determinant(stretch)), stretch);
  }
  return stretch;
}

TracedLine TracedLine::moved_by(const Affine& change) const {
  std::vector<Point> line = points();
  for (Point& point : line) point = change * point;
  return {std::move(line), is_loop_};
}

Tracing trace_line(const cv::Mat1b& ink) {
  for (const int reach : kGapReaches) {
    cv::Mat1b wide;
    cv::copyMakeBorder(ink, wide, reach, reach, reach, reach,
                       cv::BORDER_CONSTANT | cv::BORDER_ISOLATED, 0);
    cv::dilate(wide, wide,
               cv::getStructuringElement(cv::MORPH_ELLIPSE, {2 * reach + 1, 2 * reach + 1}));
    std::vector<Contour> contours;
    std::vector<cv::Vec4i> family;
    cv::findContours(wide, contours, family, cv::RETR_CCOMP, cv::CHAIN_APPROX_NONE,
                     {-reach, -reach});
    // For each piece of ink: the length of all its edges, and its longest hole.
    std::vector<double> edges(contours.size());
    std::vector<Contour> holes(contours.size());
    double all = 0;
    for (std::size_t at = 0; at < contours.size(); ++at) {
      const bool is_hole = family[at][3] >= 0;
      const std::size_t piece = is_hole ? family[at][3] : at;
      edges[piece] += cv::arcLength(contours[at], true);
      all += cv::arcLength(contours[at], true);
      if (is_hole && contours[at].size() > holes[piece].size()) holes[piece] = contours[at];
    }
    const auto main = std::ranges::max_element(edges) - edges.begin();
    if (edges.empty() || edges[main] <= kTracedShare * all) continue;

    const double width = 2 * cv::countNonZero(wide) / all;
    Tracing tracing{{}, std::max(width - 2 * reach, 1.0)};
    if (tracing.pen > kWidestLine * std::max(ink.cols, ink.rows)) break;
    // Books lead an island clockwise.
    std::vector<Point> rim = inset_edge(contours[main], (width - 1) / 2);
    std::ranges::reverse(rim);
    const TracedLine outer(std::move(rim), true);
    const double hole =
        static_cast<double>(holes[main].size()) / static_cast<double>(contours[main].size());
    if (hole < kLoopHole) tracing.traces.push_back(folded(outer));
    if (!holes[main].empty()) tracing.traces.push_back(outer);
    if (hole > 1 / kTracedShare)
      tracing.traces.emplace_back(inset_edge(holes[main], (width - 1) / 2), true);
    return tracing;
  }
  return {};
}

}  // namespace ifsfit
