// Tries codes that are nearly right as the maps of a stage, and keeps the shortest that fits.
#pragma once

#include <deque>

#include "search/core/alignment.hpp"
#include "search/density/density_search.hpp"
#include "search/stage/stage_fit.hpp"

namespace ifsfit {

class StageSearch {
 public:
  StageSearch(SearchContext& context, const Picture& picture, const Ink& ink)
      : context_(context),
        fitter_(context, picture, ink),
        even_ink_(flat_shading(ink)),
        density_(context, even_ink_) {}

  /// This and the next two put codes in line: the code as it is, and without the small maps that
  /// only fill out fat pieces.
  void try_attractor(const Code& code, double least_leaf_pixels);
  void try_tilings();
  /// Evolves tribes on the ink as an even density, and tries their winners.
  void try_tribes();
  /// Like try_attractor, but ahead of the whole line. A trial that has found nothing yet waits.
  void try_attractor_first(const Code& code, double least_leaf_pixels);

  bool is_busy() const { return !waiting_.empty(); }
  /// Tries one depth of the first code in line.
  void advance();
  void finish();

  const std::optional<TreeFit>& best() const { return best_; }
  /// Lets codes of the same length have their turn.
  void forget_best() { best_.reset(); }
  /// A stage with unequal maps may have a simpler code.
  bool is_settled() const { return best_ && !has_unequal_maps(best_->model.maps); }
  int tribe_rounds() const { return density_.rounds(); }

 private:
  struct Candidate {
    Code code;
    int most_rounds;
    /// The next to try, since a shallow stage is quick to draw. One round alone does not fix the
    /// maps: any shape might have been the start.
    int rounds = 2;
    std::optional<TreeFit> best = std::nullopt;
  };

  void try_code(const Code& code, double least_leaf_pixels);

  SearchContext& context_;
  TreeFitter fitter_;
  Shading even_ink_;
  DensitySearch density_;
  std::vector<Code> tried_;
  std::deque<Candidate> waiting_;
  std::optional<TreeFit> best_;
};

}  // namespace ifsfit
