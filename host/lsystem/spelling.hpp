// A route as strings, with one angle and equal steps where it has them.
#pragma once

#include "ifsfit/lsystem.hpp"
#include "lsystem/route.hpp"

namespace ifsfit {

/// How far measures may be from each other to be written as equal.
struct Slack {
  double degrees, share;
};
inline constexpr Slack kPrintedSlack{0.005, 1e-4};

class Spelling {
 public:
  /// `depth` is the model's, if it has one.
  Spelling(Route route, std::optional<int> depth, Slack slack);

  const Route& route() const { return route_; }
  /// Every turn of the production is a multiple of one angle, and no step has a length of its own.
  bool is_regular() const;
  double angle() const { return angle_; }
  /// The turns that are multiples of the angle stay so.
  Spelling with_angle(double degrees) const;

  LSystem system() const;
  std::string text() const;

 private:
  struct Dialect;

  void find_symmetries();
  void even_sizes();
  void find_angle();
  /// The least of those that draw the same.
  int plainest(int variant) const;
  std::vector<Leg> production_of(int variant) const;
  /// Those that occur, in the order of their letters.
  std::vector<int> variants() const;
  bool is_multiple(double degrees) const;
  std::string spell(std::span<const Leg> legs, const Dialect& dialect, double heading,
                    bool turns_back) const;
  /// Each letter and what it becomes.
  std::vector<std::pair<char, std::string>> productions(const Dialect& dialect) const;
  double first_heading() const;

  Route route_;
  std::optional<int> depth_;
  Slack slack_;
  std::vector<int> symmetries_{0};  ///< The variants that draw the same as the plain one.
  int line_growth_ = 1;             ///< In a tree, each round makes a line so many times as long.
  double angle_ = 0;                ///< 0 if there is none.
  double drift_ = 0;  ///< Each round turns the drawing back by this, which makes the turns plain.
};

/// The text of lsystem_of, as a book would print it.
std::string printed_lsystem_of(const Model& model);

/// The model as it would be with one angle and equal steps, the plainest angle first. There is none
/// unless it is near to that.
std::vector<Model> regular_forms(const Model& model);

/// A curve of two maps that both mirror or reverse it, as one of four plain maps, which is how
/// books print it.
std::optional<Model> without_mirrors(const Model& model);

}  // namespace ifsfit
