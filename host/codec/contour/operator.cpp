#include <numbers>

#include "codec/contour/code.hpp"
#include "codec/options.hpp"
#include "imageio/decoders.hpp"

namespace ifsfit {
namespace {

constexpr int kMostDecodedPoints = 4 * kMostContourPoints;
/// Keeps rounding from adding a row to a picture turned by a right angle.
constexpr double kSizeSlack = 1e-6;

/// A square with the contour's number of points, and a corner on its first.
Contour starting_square(const CodedContour& contour, const Affine& placement, int density) {
  static constexpr std::array<Point, 5> kCorners{{{0, 0}, {0, 1}, {1, 1}, {1, 0}, {0, 0}}};
  Contour square(static_cast<std::size_t>(contour.points) * density);
  for (std::size_t at = 0; at < square.size(); ++at) {
    const double sides = 4.0 * static_cast<double>(at) / static_cast<double>(square.size());
    const auto side = static_cast<int>(sides);
    const Point unit = kCorners[side] + (sides - side) * (kCorners[side + 1] - kCorners[side]);
    square[at] = placement * (contour.segments.front().start + contour.points / 4.0 * unit);
  }
  return square;
}

}  // namespace

std::vector<int> regular_steps(int points, int segment_length) {
  std::vector<int> steps(points / segment_length, segment_length);
  const int rest = points % segment_length;
  if (steps.empty() || 2 * rest >= segment_length) {
    steps.push_back(rest);
  } else {
    steps.back() += rest;
  }
  return steps;
}

SourcePlaces::SourcePlaces(const ContourCode& code) : displacement_(code.displacement) {
  for (int contour = 0; contour < std::ssize(code.contours); ++contour) {
    first_place_.push_back(static_cast<int>(places_.size()));
    for (int point = 0; point < code.contours[contour].points; point += displacement_)
      places_.push_back({contour, point});
  }
}

double SourcePlaces::read(const std::vector<Contour>& curves, int density, std::size_t contour,
                          const Segment& segment, std::vector<ChordPoint>& points) const {
  const int window = choices() / 2;
  const int first = std::clamp(first_place_[contour] + segment.first / displacement_ - window / 2,
                               0, static_cast<int>(places_.size()) - window);
  const Place place = places_[first + segment.source / 2];
  const Contour& curve = curves[place.contour];
  const std::size_t stride = (segment.source % 2 == 0 ? 2 : 2 * curve.size() - 2) % curve.size();
  points.resize(segment.steps * density + 1);
  std::size_t at = static_cast<std::size_t>(place.point) * density;
  for (Point& point : points) {
    point = curve[at];
    at += at + stride < curve.size() ? stride : stride - curve.size();
  }
  const Point origin = points.front();
  const Point chord = points.back() - origin;
  const Affine axes = chord_axes(chord);
  // No point is farther along than a few chords, whatever the operator is given.
  const double per_length = length(chord) > 0 ? 1 / length(chord) : 0;
  for (Point& point : points) {
    const Point offset = point - origin;
    point = {std::clamp(dot_product(offset, {axes.a, axes.c}) * per_length, -4.0, 4.0),
             dot_product(offset, {axes.b, axes.d}) / 2};
  }
  return length(chord);
}

std::vector<Contour> iterate_contours(const ContourCode& code, int iterations,
                                      std::span<const Affine> placements, int density) {
  std::vector<Affine> placement_of;
  for (std::size_t shape = 0; shape < code.shapes.size(); ++shape) {
    placement_of.insert(placement_of.end(), code.shapes[shape].contours,
                        placements.empty() ? Affine() : placements[shape]);
  }
  std::vector<Contour> curves;
  for (const CodedContour& contour : code.contours)
    curves.push_back(starting_square(contour, placement_of[curves.size()], density));
  const SourcePlaces places(code);
  std::vector<Contour> next = curves;
  std::vector<ChordPoint> source;
  for (int iteration = 0; iteration < iterations; ++iteration, curves.swap(next)) {
    for (std::size_t contour = 0; contour < curves.size(); ++contour) {
      const std::vector<Segment>& segments = code.contours[contour].segments;
      const Affine turn = linear_part(placement_of[contour]);
      for (std::size_t index = 0; index < segments.size(); ++index) {
        const Segment& segment = segments[index];
        const Point start = placement_of[contour] * segment.start;
        const Point plain_chord = segments[(index + 1) % segments.size()].start - segment.start;
        const Point chord = turn * plain_chord;
        // Sources are scaled like everything else, so the bend only turns.
        const Point bend = 1 / (kBendSteps * length({turn.a, turn.c})) *
                           (turn * chord_axes(plain_chord) *
                            Point{static_cast<double>(segment.bend_along),
                                  static_cast<double>(segment.bend_across)});
        const int count = segment.steps * density;
        if (!segment.is_line) places.read(curves, density, contour, segment, source);
        for (int at = 0; at < count; ++at) {
          const ChordPoint point =
              segment.is_line ? ChordPoint{static_cast<double>(at) / count, 0} : source[at];
          next[contour][segment.first * density + at] = start + point.x * chord + point.y * bend;
        }
      }
    }
  }
  return curves;
}

std::vector<Outline> decode_contours(std::string_view file, const ContourDecodeOptions& options) {
  check_decoding(options.scale, options.iterations);
  require(std::isfinite(options.degrees + options.shift.x + options.shift.y),
          "the turn and the shift must be finite");
  const ContourCode code = read_contours(file);
  const Affine pen =
      rotation(-options.degrees * std::numbers::pi / 180) * scaling(options.scale, options.scale);
  std::vector<Outline> outlines;
  std::vector<Affine> placements;
  for (const CodedShape& shape : code.shapes) {
    const Point size{static_cast<double>(shape.width), static_cast<double>(shape.height)};
    const Point turned = image_of({{}, size}, pen).size();
    const Point grown{std::ceil(turned.x - kSizeSlack), std::ceil(turned.y - kSizeSlack)};
    check_picture_size(std::llround(grown.x), std::llround(grown.y));
    outlines.push_back({static_cast<int>(grown.x), static_cast<int>(grown.y), {}, pen});
    const Point half_pixel{0.5, 0.5};
    placements.push_back(translation(0.5 * grown - half_pixel + options.shift) * pen *
                         translation(half_pixel - 0.5 * size));
  }
  int points = 1;
  for (const CodedContour& contour : code.contours) points += contour.points;
  const int density =
      std::clamp(static_cast<int>(std::ceil(options.scale)), 1, kMostDecodedPoints / points);
  std::vector<Contour> curves = iterate_contours(code, options.iterations, placements, density);
  auto curve = curves.begin();
  for (std::size_t shape = 0; shape < outlines.size(); ++shape) {
    for (int contour = 0; contour < code.shapes[shape].contours; ++contour)
      outlines[shape].contours.push_back(std::move(*curve++));
  }
  return outlines;
}

}  // namespace ifsfit
