// A model that may draw the picture. It holds just what would be saved, but in a reading's plane.
#pragma once

#include "search/core/context.hpp"
#include "search/hypotheses/reading.hpp"

namespace ifsfit {

struct Hypothesis : Model {
  ReadingPtr reading;

  Kind kind() const { return kind_of(*this); }
  /// Its maps alone draw it, so that any searcher can go on from them.
  bool is_plain() const { return kind() == Kind::kAttractor && !blend; }
  /// What it costs to write down, counted in maps.
  double price() const;

  /// In the user's plane.
  Model model() const { return reading->target.to_model(*this); }
  static Hypothesis of(const ReadingPtr& reading, const Model& model);

  /// As a back end draws it on a grid, with so many points if it is a game.
  Sketch sketch(SearchContext& context, const Affine& to_cells, const Grid& grid,
                std::int64_t points) const;
};

/// How a drawing and a reading's ink overlap on one level. This ranks nothing: it is for the
/// history of a fit, and for the noise behind the standard errors.
Counts counts_of(SearchContext& context, const Hypothesis& hypothesis, const Level& level);

}  // namespace ifsfit
