// The search for a likeness. One code grows, by new maps where its error is largest, and descends
// through the chaos game after each gain. A code of few maps is then bred too.
#pragma once

#include "search/core/context.hpp"
#include "search/likeness/dabs.hpp"
#include "search/likeness/settings.hpp"

namespace ifsfit {

struct Painting {
  Model model;          ///< In the search's plane, with the likeliest maps first.
  double decibels = 0;  ///< As the descent measured it.
};

class Painter {
 public:
  /// Its arguments must outlive it.
  Painter(SearchContext& context, const Picture& picture, const Ink& ink);

  /// Makes one call to the back end. A **lap** is some changes and a finish, and a great effort
  /// makes many laps.
  void advance();
  bool is_done() const { return laps_left_ < 0.5; }

  /// The best so far, if it is new.
  std::optional<Painting> take_painting();

 private:
  struct Draft {
    Dabs dabs;
    LikenessFieldPtr target;
    cv::Mat1f errors;
    double error = kInfeasible;
  };

  detail::LikenessPlan plan_for(const settings::Stage& stage, const LikenessField& target,
                                int maps);
  /// The best of the codes, which are equally long, becomes the draft.
  void descend(std::vector<Dabs> codes, const settings::Stage& stage);
  Dabs new_dabs(int count, int among);
  Dabs grown();
  std::vector<Dabs> brood();

  SearchContext& context_;
  Easel easel_;
  int maps_;
  double lap_effort_, laps_left_;
  int changes_ = 0;  ///< In this lap, since the code has had all its maps.
  Draft draft_;
  double draft_cells_ = 0;
  Draft shown_;  ///< The best that was finished; or before that, the last.
  bool has_finished_ = false, has_news_ = false;
};

}  // namespace ifsfit
