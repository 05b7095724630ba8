// Rewrites an L-system's strings, and follows their commands.
#pragma once

#include <functional>
#include <span>

#include "ifsfit/lsystem.hpp"
#include "model/geometry.hpp"

namespace ifsfit {

struct Command {
  char letter;       ///< In upper case.
  double value = 0;  ///< The factor, the degrees or the colour, for a letter that takes one.
};
using Word = std::vector<Command>;

/// What one of Fractint's numbers stands for.
Color pen_color(int number);

class Rewriting {
 public:
  explicit Rewriting(const LSystem& system);

  /// How many rounds to draw; see render_lsystem.
  int usual_depth() const;
  /// Throws if the axiom would grow past the limit.
  void check_depth(int depth) const;

  /// `color` is one of Fractint's numbers.
  using Pen = std::function<void(Point from, Point to, int color)>;
  /// The turtle starts at the origin, along the x axis, with steps of 1.
  void draw(std::span<const Command> word, int depth, const Pen& pen) const;

  /// Whether any string has one of these.
  bool uses(std::string_view letters) const;

  int turns;
  Word axiom;
  std::map<char, Word> productions;

 private:
  /// How often each letter occurs after one more round.
  std::map<char, double> next_counts(const std::map<char, double>& counts) const;

  std::optional<int> depth_;
};

}  // namespace ifsfit
