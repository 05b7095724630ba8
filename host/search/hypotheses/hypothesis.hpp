// A model that can draw the picture: its code, its kind and its look.
#pragma once

#include "search/hypotheses/reading.hpp"
#include "search/stage/stage_fit.hpp"

namespace ifsfit {

struct Hypothesis {
  ReadingPtr reading;
  Code code;                              ///< In the reading's plane.
  std::shared_ptr<const StageFit> stage;  ///< Null if the picture shows the attractor.
  std::optional<Tone> tone;               ///< If the shades show the density of points.
  /// Of the draft that it was polished from. Polish works on the picture's own pixels and points,
  /// more finely than the score can follow, so it keeps at least that score.
  std::optional<double> draft_score;
  std::vector<Code> runners_up;  ///< Its searcher's next best codes, as starts for others.

  bool is_polished() const { return draft_score.has_value(); }

  Model model() const {
    Model model = reading->target.to_model(code);
    model.tone = tone;
    return model;
  }
};

}  // namespace ifsfit
