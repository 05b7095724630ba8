#include "search/hypotheses/samples.hpp"

#include "model/rule.hpp"
#include "search/hypotheses/settings.hpp"

namespace ifsfit {
namespace {

using namespace settings;

/// A second sample of the attractor, which grows on demand.
class Sample {
 public:
  Sample(SearchContext& context, const Code& code, const Rule& rule)
      : context_(context), orbit_(code, rule, random_) {
    constexpr int kRimPoints = 6;
    const double pen = context.target.pen_pixels / context.target.to_pixels().a;
    for (int rim = 0; pen > 0 && rim < kRimPoints; ++rim)
      marker_.push_back(rotation(2 * std::numbers::pi * rim / kRimPoints) * Point{pen, 0});
  }

  Counts counts_on(const Level& level) {
    const detail::FieldMap to_cells = field_map(level.to_cells);
    return context_.score_copies(level, {&to_cells, 1}, points_, 1).front();
  }

  /// Until it fills about as many cells as the ink does.
  void grow_to_fill(const Level& level, double cells) {
    for (double drawn = 0; drawn < kFullSample * cells && std::ssize(points_) < level.points;
         drawn = counts_on(level).drawn) {
      const double each = std::max(1.0, static_cast<double>(points_.size()) / std::max(drawn, 1.0));
      const double more = std::min(each * (cells - drawn), static_cast<double>(level.points));
      for (std::size_t added = 0; static_cast<double>(added) < more; added += marker_.size()) {
        const Point centre = orbit_.next(random_);
        for (const Point offset : marker_) points_.push_back(field_point(centre + offset));
      }
    }
  }

 private:
  SearchContext& context_;
  Random random_{0};
  RuledOrbit orbit_;
  std::vector<Point> marker_{Point{}};
  std::vector<detail::FieldPoint> points_;
};

/// The ink's cells that an attractor leaves undrawn, on three levels, each half as fine as the
/// last.
struct Strays {
  Strays(SearchContext& context, const Hypothesis& hypothesis)
      : codes{hypothesis.code, hypothesis.code} {
    const Target& target = context.target;
    // A marker must reach no further than the next cell.
    const double cells = std::min(target.fine().cells_per_unit,
                                  target.to_pixels().a / std::max(target.pen_pixels, 1.0));
    weigh_evenly(codes[1]);
    for (std::size_t at = 0; at < levels.size(); ++at) {
      levels[at] = target.level_with(cells / (1 << at));
      const auto counts = context
                              .score(levels[at], codes, context.walk_of(target.fine().points),
                                     ColorHits::kSkip, std::vector(2, hypothesis.rule))
                              .counts;
      missed[at] = std::min(counts[0].missed, counts[1].missed);
    }
  }

  /// Scattered strays still have a cell each when the cells are larger. Ink that lies just beside
  /// the attractor, or together in a part that it lacks, does not.
  bool are_few_and_scattered(double most_error) const {
    const double unscattered = missed.front() - missed.back() / kScatteredShare;
    return missed.front() <= kMostStrays * levels.front().canvas->ink_cells &&
           unscattered <= most_error * levels.front().edge_cells;
  }

  std::array<Code, 2> codes;  ///< With its own probabilities, and with even ones.
  std::array<Level, 3> levels;
  std::array<double, 3> missed{};
};

}  // namespace

bool holds_dots(SearchContext& context, const Hypothesis& hypothesis, double most_error) {
  return Strays(context, hypothesis).are_few_and_scattered(most_error);
}

bool is_sample_of(SearchContext& context, const Hypothesis& hypothesis, double most_error) {
  const Strays strays(context, hypothesis);
  if (!strays.are_few_and_scattered(most_error)) return false;
  const auto& levels = strays.levels;
  const auto& missed = strays.missed;

  // Two samples of one attractor miss each other equally. One that has more room misses more.
  const auto leaves_no_holes = [&](const Code& weighed) {
    Sample sample(context, weighed, hypothesis.rule);
    sample.grow_to_fill(levels.front(), levels.front().canvas->ink_cells - missed.front());
    for (std::size_t at = 0; at < levels.size(); ++at) {
      const Counts counts = sample.counts_on(levels[at]);
      const double chance = kNoiseDeviations * std::sqrt(counts.stray + counts.missed);
      if (counts.stray - (counts.missed - missed[at]) > chance + most_error * levels[at].edge_cells)
        return false;
    }
    return true;
  };
  return std::ranges::any_of(strays.codes, leaves_no_holes);
}

}  // namespace ifsfit
