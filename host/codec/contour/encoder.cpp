// Nothing makes the operator as a whole contractive, so the encoder checks by decoding: segments
// that come out badly are matched again, with what the decoder really has as sources, then split.
#include <fmt/core.h>

#include "codec/contour/code.hpp"
#include "codec/options.hpp"
#include "ifsfit/error.hpp"
#include "model/parallel.hpp"

namespace ifsfit {
namespace {

/// After this many rounds, failing segments become lines. Those depend on nothing, so the rounds
/// end.
constexpr int kMatchingRounds = 16;
/// A line is far cheaper than a map, and wins whenever its error is as small as the pixels' own.
constexpr double kGoodLine = 0.1;
/// A source's chord must be longer than the segment's, or errors along it would grow.
constexpr double kLeastChordRatio = 1.1;
constexpr int kShortestMapped = 6;

class ContourEncoder {
 public:
  ContourEncoder(ContourCode code, std::vector<Contour> contours, const ContourOptions& options)
      : code_(std::move(code)),
        originals_(std::move(contours)),
        sources_(originals_),
        options_(options),
        places_(code_) {}

  ContourCode run() && {
    for (std::size_t contour = 0; contour < originals_.size(); ++contour) {
      std::vector<Segment>& segments = code_.contours[contour].segments;
      int first = 0;
      for (const int steps :
           regular_steps(code_.contours[contour].points, options_.segment_length)) {
        segments.push_back({std::exchange(first, first + steps), steps});
      }
      parallel_for(segments.size(), [&](std::size_t index) {
        segments[index] = matched(contour, segments[index]).segment;
      });
    }
    for (bool changed = true; changed; ++round_) {
      sources_ = iterate_contours(code_, kContourIterations);
      changed = false;
      for (std::size_t contour = 0; contour < originals_.size(); ++contour)
        changed |= mend(contour);
    }
    return std::move(code_);
  }

 private:
  struct Fit {
    Segment segment;
    double error;  ///< Mean squared.
  };

  Point offset(std::size_t contour, const Segment& segment, int at) const {
    const Contour& points = originals_[contour];
    return points[(segment.first + at) % points.size()] - points[segment.first];
  }

  /// Least squares for the bend, which is all that the constraint on the last point leaves free.
  static Fit fit_source(Segment segment, const std::vector<Point>& targets,
                        const std::vector<ChordPoint>& source) {
    const Point chord = targets.back();
    Point pull;
    double weight = 0;
    double error = 0;
    for (int at = 1; at < segment.steps; ++at) {
      const Point rest = targets[at] - source[at].x * chord;
      pull = pull + source[at].y * rest;
      weight += source[at].y * source[at].y;
      error += squared_length(rest);
    }
    const Affine axes = chord_axes(chord);
    const Point wanted = weight > 0 ? kBendSteps / weight * (inverse(axes) * pull) : Point{};
    const Point allowed = kMostBend / std::max<double>(length(wanted), kMostBend) * wanted;
    segment.bend_along = static_cast<int>(std::lround(allowed.x));
    segment.bend_across = static_cast<int>(std::lround(allowed.y));
    const Point bend =
        1.0 / kBendSteps * (axes * Point{std::round(allowed.x), std::round(allowed.y)});
    return {segment,
            (error - 2 * dot_product(bend, pull) + weight * squared_length(bend)) / segment.steps};
  }

  Fit matched(std::size_t contour, const Segment& place) const {
    Segment segment{place.first, place.steps, originals_[contour][place.first]};
    std::vector<Point> targets;
    for (int at = 0; at <= segment.steps; ++at) targets.push_back(offset(contour, segment, at));
    Fit best{segment, 0};
    for (int at = 1; at < segment.steps; ++at) {
      best.error +=
          squared_length(targets[at] - static_cast<double>(at) / segment.steps * targets.back()) /
          segment.steps;
    }
    const double bending = best.error * segment.steps / 4;  // Eq. 9 sums over halved coordinates.
    if (bending < options_.linearity || best.error <= std::min(options_.tolerance, kGoodLine) ||
        segment.steps < kShortestMapped || round_ >= kMatchingRounds) {
      return best;
    }
    segment.is_line = false;
    std::vector<ChordPoint> source;
    for (; segment.source < places_.choices(); ++segment.source) {
      if (places_.read(sources_, 1, contour, segment, source) <
          kLeastChordRatio * length(targets.back()) + 1)
        continue;
      const Fit fit = fit_source(segment, targets, source);
      if (fit.error < best.error) best = fit;
    }
    return best;
  }

  /// Splits at the point farthest from the chord, which is where a corner would be.
  void split(std::size_t contour, const Segment& segment, std::vector<Segment>& parts) const {
    const Point chord = offset(contour, segment, segment.steps);
    const auto distance = [&](int at) {
      return squared_length(offset(contour, segment, at) -
                            static_cast<double>(at) / segment.steps * chord);
    };
    int corner = 1;
    for (int at = 2; at < segment.steps; ++at)
      corner = distance(at) > distance(corner) ? at : corner;
    parts = {matched(contour, {segment.first, corner}).segment,
             matched(contour, {segment.first + corner, segment.steps - corner}).segment};
  }

  bool mend(std::size_t contour) {
    std::vector<Segment>& segments = code_.contours[contour].segments;
    std::vector<std::vector<Segment>> replacements(segments.size());
    parallel_for(segments.size(), [&](std::size_t index) {
      const Segment& segment = segments[index];
      double error = 0;
      for (int at = segment.first; at < segment.first + segment.steps; ++at)
        error += squared_length(sources_[contour][at] - originals_[contour][at]);
      if (error <= options_.tolerance * segment.steps) return;
      const Fit again = matched(contour, segment);
      const bool is_new =
          again.segment.is_line != segment.is_line || again.segment.source != segment.source;
      if (again.error <= options_.tolerance && is_new) {
        replacements[index] = {again.segment};
      } else {
        split(contour, segment, replacements[index]);
      }
    });
    std::vector<Segment> mended;
    for (std::size_t index = 0; index < segments.size(); ++index) {
      if (replacements[index].empty()) mended.push_back(segments[index]);
      mended.insert(mended.end(), replacements[index].begin(), replacements[index].end());
    }
    segments = std::move(mended);
    return std::ranges::any_of(replacements, [](const auto& parts) { return !parts.empty(); });
  }

  ContourCode code_;
  std::vector<Contour> originals_, sources_;
  ContourOptions options_;
  SourcePlaces places_;
  int round_ = 0;
};

}  // namespace

EncodedContours encode_contours(std::span<const Outline> outlines, const ContourOptions& options) {
  ContourCode code{options.segment_length, options.displacement, {}, {}};
  require_within("the segment length", options.segment_length, 2, kLongestSegment);
  require_within("the displacement", options.displacement, 1, kLongestSegment);
  require(options.linearity >= 0 && options.tolerance > 0,
          "the linearity must not be negative, and the tolerance must be above 0");
  require(!outlines.empty(), "there are no outlines");
  std::vector<Contour> contours;
  std::size_t points = 0;
  for (const Outline& outline : outlines) {
    code.shapes.push_back(
        {outline.width, outline.height, static_cast<int>(outline.contours.size())});
    for (const Contour& contour : outline.contours) {
      code.contours.push_back({static_cast<int>(contour.size()), {}});
      contours.push_back(contour);
      points += contour.size();
    }
  }
  if (points > kMostContourPoints)
    throw InputError(fmt::format("the outlines have {} points, past the limit of {}", points,
                                 kMostContourPoints));
  code = ContourEncoder(std::move(code), std::move(contours), options).run();
  EncodedContours encoded{write_contours(code)};
  for (const CodedContour& contour : code.contours) {
    encoded.segments += static_cast<int>(contour.segments.size());
    encoded.lines +=
        static_cast<int>(std::ranges::count(contour.segments, true, &Segment::is_line));
  }
  return encoded;
}

}  // namespace ifsfit
