// The contour operator: its parameters, its file and its action. docs/codec-formats.md specifies
// them.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "ifsfit/contour.hpp"
#include "model/geometry.hpp"

namespace ifsfit {

inline constexpr int kMostContourPoints = 2'000'000;
inline constexpr int kLongestSegment = 256;
/// A segment chooses among this many source places about its own, so that time grows linearly.
inline constexpr int kSourceWindow = 512;
/// Bends are stored in these steps. Sources are halved, so a bend below 2 contracts.
inline constexpr int kBendSteps = 8;
inline constexpr int kMostBend = 15;

/// A stretch of a contour, up to the next segment's start.
///
/// The paper's 2x2 matrix must take the source's chord onto the segment's, which leaves it two
/// free numbers: the image of the direction across the source's chord. That is the bend.
struct Segment {
  int first = 0, steps = 0;  ///< Along the contour.
  Point start;
  bool is_line = true;
  int source = 0;  ///< Twice the place within the window, plus 1 to read the source backwards.
  int bend_along = 0, bend_across = 0;
};

struct CodedContour {
  int points = 0;
  std::vector<Segment> segments;
};

struct CodedShape {
  int width = 0, height = 0;
  int contours = 0;
};

struct ContourCode {
  int segment_length = 0, displacement = 0;
  std::vector<CodedShape> shapes;
  std::vector<CodedContour> contours;  ///< Of all shapes; any may be a source for any other.
};

/// The lengths of a contour's segments before any is split. As in the paper, a rest shorter than
/// half a segment joins the one before it.
std::vector<int> regular_steps(int points, int segment_length);

/// A point of a source in the frame of its chord: the share of the way along, and half the
/// distance across.
using ChordPoint = Point;

/// Where sources begin: at every `displacement`-th point of every contour.
class SourcePlaces {
 public:
  explicit SourcePlaces(const ContourCode& code);

  int choices() const { return 2 * std::min<int>(kSourceWindow, static_cast<int>(places_.size())); }

  /// Fills `points` with every second point of the source, and returns the length of its chord.
  /// `curves` has `density` points for each of the code's.
  double read(const std::vector<Contour>& curves, int density, std::size_t contour,
              const Segment& segment, std::vector<ChordPoint>& points) const;

 private:
  struct Place {
    int contour, point;
  };
  std::vector<Place> places_;
  std::vector<int> first_place_;  ///< Of each contour.
  int displacement_;
};

/// The directions in which a segment's bend is measured.
inline Affine chord_axes(Point chord) {
  const Point along = length(chord) > 0 ? 1 / length(chord) * chord : Point{1, 0};
  return {along.x, -along.y, along.y, along.x, 0, 0};
}

/// Iterates the operator from squares. `placements` has a similarity for each shape, which acts on
/// the operator's parameters: the segments' ends and bends.
std::vector<Contour> iterate_contours(const ContourCode& code, int iterations,
                                      std::span<const Affine> placements = {}, int density = 1);

std::string write_contours(ContourCode code);
ContourCode read_contours(std::string_view file);

}  // namespace ifsfit
