// A model that can draw the picture: its code, its kind and its look.
#pragma once

#include "render/tree.hpp"
#include "search/hypotheses/reading.hpp"
#include "search/stage/stage_fit.hpp"

namespace ifsfit {

struct Hypothesis {
  ReadingPtr reading;
  Code code;  ///< In the reading's plane.
  Rule rule;
  std::optional<Trunk> trunk;
  std::shared_ptr<const StageFit> stage;  ///< A stage whose start shape is known only as points.
  std::optional<Tone> tone;               ///< If the shades show the density of points.
  /// Of the draft that it was polished from. Polish works on the picture's own pixels and points,
  /// more finely than the score can follow, so it keeps at least that score.
  std::optional<double> draft_score;
  std::vector<Code> runners_up;  ///< Its searcher's next best codes, as starts for others.

  bool is_polished() const { return draft_score.has_value(); }

  Kind kind() const { return stage ? Kind::kStage : kind_of({.rule = rule, .trunk = trunk}); }
  bool is_plain() const { return !stage && !trunk && rule.empty(); }
  /// As a back end takes them for a batch of this one code.
  std::span<const Rule> rules() const { return {&rule, rule.empty() ? 0U : 1U}; }

  Model model() const;
  /// Its trunk's copies, on a grid of this size whose cells have their centres at whole numbers.
  Tree::Drawing draw_trunk(const Affine& to_cells, cv::Size size) const;
};

}  // namespace ifsfit
