#include "search/lines/strokes.hpp"

#include <algorithm>
#include <numbers>
#include <opencv2/imgproc.hpp>

#include "search/lines/settings.hpp"
#include "search/trees/stems.hpp"

namespace ifsfit {
namespace {

using namespace settings;

constexpr int kFirstDirections = 36;
constexpr int kStrokeRounds = 8;

/// As far as the ink goes both ways.
Stroke chord_through(const cv::Mat1b& ink, Point at, Point direction) {
  Stroke chord{at, at};
  while (is_marked(ink, chord.to + direction)) chord.to = chord.to + direction;
  while (is_marked(ink, chord.from - direction)) chord.from = chord.from - direction;
  return chord;
}

/// The line through the middles of the ink's cross-sections, where it is one thin line. Its weight
/// is how many those are.
Stroke centred(const cv::Mat1b& ink, const Stroke& chord) {
  const Point ahead = chord.direction();
  const Point aside = 0.5 * Point{ahead.y, -ahead.x};
  std::vector<Point> steps;
  std::vector<Point> middles;
  for (int step = 0; step <= length(chord.along()); ++step) {
    const Stroke across = chord_through(ink, chord.from + step * ahead, aside);
    if (length(across.along()) > kStrokeReach) continue;
    steps.push_back({1.0 * step, 0});
    middles.push_back(0.5 * (across.from + across.to));
  }
  const auto thin = static_cast<double>(steps.size());
  if (thin < kShortestStroke / 2) return {chord.from, chord.to, thin};
  const Affine line = nearest_similarity(steps, middles);
  return {line * Point{}, line * Point{length(chord.along()), 0}, thin};
}

Stroke stroke_through(const cv::Mat1b& ink, Point seed, std::span<const Point> directions) {
  Stroke best{seed, seed};
  for (const Point direction : directions) {
    if (const Stroke chord = chord_through(ink, seed, direction);
        squared_length(chord.along()) > squared_length(best.along()))
      best = chord;
  }
  for (int round = 0; round < kStrokeRounds && length(best.along()) >= kShortestStroke; ++round) {
    best = centred(ink, best);
    const Stroke longer = chord_through(ink, 0.5 * (best.from + best.to), best.direction());
    if (length(longer.along()) < length(best.along()) + 1) break;
    best = longer;
  }
  return best;
}

}  // namespace

double Stroke::distance_to(Point point) const {
  return length(from +
                std::clamp(dot_product(point - from, along()) / squared_length(along()), 0.0, 1.0) *
                    along() -
                point);
}

std::vector<Stroke> find_strokes(const cv::Mat1b& ink) {
  std::vector<Point> directions;
  while (directions.size() < kFirstDirections)
    directions.push_back(
        rotation(std::numbers::pi * static_cast<double>(directions.size()) / kFirstDirections) *
        Point{1, 0});
  cv::Mat1b left = ink.clone();
  std::vector<Stroke> found;
  for (int at = 0; at < static_cast<int>(ink.total()); ++at) {
    if (left(at) == 0) continue;
    const Stroke stroke =
        stroke_through(ink, {at % ink.cols + 0.5, std::floor(at / ink.cols) + 0.5}, directions);
    cv::line(left, {cvFloor(stroke.from.x), cvFloor(stroke.from.y)},
             {cvFloor(stroke.to.x), cvFloor(stroke.to.y)}, 0, 2);
    if (length(stroke.along()) >= kShortestStroke) found.push_back(stroke);
  }
  for (Stroke& stroke : found)
    stroke.weight = std::sqrt(length(stroke.along()) * (stroke.weight + 1));
  std::ranges::stable_sort(found, std::ranges::greater(), &Stroke::weight);
  std::vector<Stroke> strokes;
  for (const Stroke& stroke : found) {
    const auto holds_it = [&](const Stroke& longer) {
      return std::max(longer.distance_to(stroke.from), longer.distance_to(stroke.to)) <
             kStrokeReach;
    };
    if (strokes.size() < kMostStrokes && std::ranges::none_of(strokes, holds_it))
      strokes.push_back(stroke);
  }
  return strokes;
}

}  // namespace ifsfit
