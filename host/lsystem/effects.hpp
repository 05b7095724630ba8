// What a letter does to the turtle after many rounds, worked out without drawing it.
#pragma once

#include "lsystem/turtle.hpp"

namespace ifsfit {

/// A change of the turtle's state, and what it draws on the way.
struct Effect {
  Point shift = {};
  double heading = 0;  ///< In turns of `+`, or in degrees if the system draws with D.
  double scale = 1;
  bool is_mirrored = false;
  double lines = 0, length = 0;
};

class Effects {
 public:
  /// So deep, what does not grow with the figure is lost in rounding.
  static constexpr int kLimit = 72;

  /// Throws if the brackets of a production do not pair, or if both headings are in use.
  explicit Effects(const Rewriting& system);

  Effect of(Command command, int depth) const;

  struct Step {
    char letter;
    Affine frame;  ///< The turtle's, as it comes to the letter.
    Effect own;
  };
  /// The letters of a word that draw something at this depth.
  std::vector<Step> steps_of(const Word& word, int depth) const;

 private:
  Effect follow(const Word& word, int depth, std::vector<Step>& steps) const;
  Affine frame_of(const Effect& effect) const;

  bool is_in_degrees_;
  double circle_;
  std::vector<std::map<char, Effect>> by_depth_;
};

}  // namespace ifsfit
