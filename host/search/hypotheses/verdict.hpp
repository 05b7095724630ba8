// Whether a hypothesis is exact. There are three tests: its drawing meets the picture everywhere,
// no simpler code scores as well, and it has lost no part of the figure.
#pragma once

#include <map>
#include <mutex>

#include "search/hypotheses/agreement.hpp"
#include "search/hypotheses/score.hpp"

namespace ifsfit {

struct Verdict {
  Agreement agreement;
  bool has_exact_shape = false;
  bool is_contrived = false;   ///< It meets the picture, but a simpler code does as well.
  bool is_too_coarse = false;  ///< It meets the picture, but so little shows that others may too.
  Shades shades = Shades::kFlat;

  bool is_exact() const { return has_exact_shape && shades != Shades::kApproximate; }
  /// It is right in most places, so that it may lack only polish, or the ink may hold clutter.
  bool is_near() const;
  /// From 0 to 1, for an exact shape: how likely more work is to find something better.
  double doubt() const;
};

/// Any number of threads may use it at once.
class Judge {
 public:
  /// Its arguments are those of the score, and must outlive it.
  Judge(const Picture& picture, const Ink& first, const FitOptions& options)
      : picture_(picture), kind_(options.kind), score_(picture, first, options) {}

  double score(SearchContext& context, const Hypothesis& hypothesis) const {
    return score_(context, hypothesis);
  }
  /// By the first test alone.
  Verdict verdict_on_drawing(SearchContext& context, const Hypothesis& hypothesis) const;
  /// `score` is the hypothesis's own.
  Verdict verdict(SearchContext& context, const Hypothesis& hypothesis, double score) const;
  Verdict verdict(SearchContext& context, const Hypothesis& hypothesis) const {
    return verdict(context, hypothesis, score(context, hypothesis));
  }

 private:
  std::shared_ptr<const ContrastPicture> contrast_of(const ReadingPtr& reading) const;

  const Picture& picture_;
  std::optional<Kind> kind_;
  Score score_;
  mutable std::mutex mutex_;
  mutable std::map<ReadingPtr, std::shared_ptr<const ContrastPicture>> contrasts_;
};

/// Less the maps that repeat another's copy, or else less the least; and with factors in the place
/// of their composites, which comes first.
std::vector<Hypothesis> simpler_codes(const Hypothesis& hypothesis, int least_maps);

}  // namespace ifsfit
