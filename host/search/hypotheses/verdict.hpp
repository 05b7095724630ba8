// Whether a hypothesis is exact. Four things must hold: its drawing meets the picture everywhere
// but under clutter; the picture bears it out; it has lost no part of the figure; and no simpler
// code does as well.
#pragma once

#include <map>
#include <mutex>

#include "search/hypotheses/agreement.hpp"
#include "search/hypotheses/evidence.hpp"
#include "search/hypotheses/score.hpp"
#include "search/hypotheses/undrawn_ink.hpp"

namespace ifsfit {

/// Why a shape is not exact.
enum class Objection {
  kNone,
  kDiffers,        ///< Its drawing does not meet the picture.
  kOtherKind,      ///< The user asked for another kind.
  kTooPlain,       ///< The figure has so little detail that other codes would meet it too.
  kMostlyClutter,  ///< The figure is a small part of what the picture shows.
  kLostPart,
  kNotSimplest,
};

struct Verdict {
  Agreement agreement;
  Objection objection = Objection::kDiffers;
  Shades shades = Shades::kFlat;
  UndrawnInk undrawn = {};
  double clutter = 0;  ///< The share of the picture's edges that are not the figure's.
  /// A code that does as well, to take this one's place.
  std::optional<Hypothesis> simpler = std::nullopt;
  double simpler_score = 0;

  bool has_exact_shape() const { return objection == Objection::kNone; }
  bool is_exact() const { return has_exact_shape() && shades != Shades::kApproximate; }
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
      : picture_(picture), options_(options), score_(picture, first, options) {}

  /// A code that the picture could never bear out counts for little, where a likeness may be had.
  double score(SearchContext& context, const Hypothesis& hypothesis) const;
  /// It is short, and the figure has far more detail than it has numbers.
  bool is_telling(const Hypothesis& hypothesis) const;
  /// With no rivals, which is enough for a small change to a code that has beaten them.
  Verdict verdict_on_drawing(SearchContext& context, const Hypothesis& hypothesis) const;
  /// `score` is the hypothesis's own.
  Verdict verdict(SearchContext& context, const Hypothesis& hypothesis, double score) const;
  Verdict verdict(SearchContext& context, const Hypothesis& hypothesis) const {
    return verdict(context, hypothesis, score(context, hypothesis));
  }

 private:
  /// What is the same for all hypotheses on one reading.
  struct Exhibit {
    std::shared_ptr<const ContrastPicture> contrast;
    std::shared_ptr<const Evidence> evidence;
  };
  Exhibit exhibit_of(const ReadingPtr& reading) const;
  Objection objection_to(const Hypothesis& hypothesis, const Verdict& verdict,
                         const Evidence& evidence) const;

  const Picture& picture_;
  const FitOptions& options_;
  Score score_;
  mutable std::mutex mutex_;
  mutable std::map<ReadingPtr, Exhibit> exhibits_;
};

}  // namespace ifsfit
