// The search for a likeness in colour. Each generation changes the best code in many ways at once,
// and every child descends through the chaos game, all in one call to the back end.
#pragma once

#include "search/core/context.hpp"
#include "search/likeness/dabs.hpp"

namespace ifsfit {

/// In the search's plane, with the likeliest maps first.
struct Painting {
  Code code;
  Blend blend;
  Tone tone;
  double decibels = 0;  ///< As the descent measured it.
};

class Painter {
 public:
  Painter(SearchContext& context, const Picture& picture, const Ink& ink);

  /// Breeds one generation.
  void advance();
  bool is_done() const { return generation_ > coarse_generations_ + fine_generations_; }

  /// The best, finished on the finest target, if it is new.
  std::optional<Painting> take_painting() { return std::exchange(painting_, std::nullopt); }

 private:
  struct Member {
    Dabs dabs;
    std::vector<int> changed;  ///< The maps in which it differs from its parent.
    detail::LikenessResult errors{};
    double error = kInfeasible;
  };

  int level() const;
  detail::LikenessPlan plan_for(int level, int rounds);
  /// Leaves the best first.
  void descend(std::vector<Member>& members, int level, const detail::LikenessPlan& plan);
  std::vector<Member> first_brood();
  std::vector<Member> next_brood();
  void show_best();

  SearchContext& context_;
  Easel easel_;
  int maps_, brood_;
  double coarse_generations_, fine_generations_;
  int generation_ = 0;
  std::vector<Member> best_;          ///< Of the last generation: those that beat their parent.
  double least_error_ = kInfeasible;  ///< On the finest target.
  std::optional<Painting> painting_;
};

}  // namespace ifsfit
