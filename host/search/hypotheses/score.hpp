// The one measure by which two hypotheses are compared: the bits that each saves in describing the
// picture. It looks at the same pixels for all, clutter included, so it needs no mask.
#pragma once

#include "search/hypotheses/detail_picture.hpp"

namespace ifsfit {

/// Each patch of details is coded as noise of its own strength, first as it is and then less the
/// drawing. This is the difference, for the gain on the drawing that makes it largest.
double bits_saved(const Band& band);

class Score {
 public:
  /// It sees all that is not blank, or only what lies about `first` if the user chose that ink.
  Score(const Picture& picture, const Ink& first, const FitOptions& options);

  /// The bits saved in all bands, less the price of the maps.
  double operator()(SearchContext& context, const Hypothesis& hypothesis) const;

 private:
  double as_drawn(SearchContext& context, const Hypothesis& hypothesis,
                  const std::vector<Band>& bands) const;

  DetailPicture picture_;
  std::optional<Kind> kind_;
};

}  // namespace ifsfit
