// A rule as the search sees it: which **words**, runs of two or three maps in turn, may occur.
#pragma once

#include "model/code.hpp"

namespace ifsfit {

/// A game that the back ends can play, in which each map follows one and leads to one.
struct RuledCode {
  Code code;
  Rule rule;
  std::vector<int> origins;  ///< For each of its maps, which of the grammar's it is.
};

class Grammar {
 public:
  /// Every word of two maps is allowed.
  explicit Grammar(int maps) : maps_(maps), allowed_(static_cast<std::size_t>(maps) * maps, true) {}

  /// The same game in words of three maps.
  Grammar lengthened() const;

  /// Words are numbered as numerals whose digits are their maps, the last map last.
  int words() const { return static_cast<int>(allowed_.size()); }
  int length() const { return length_; }
  void switch_word(int word) { allowed_[word] = !allowed_[word]; }
  /// The words that arise from this one when every map is replaced by the next, again and again.
  std::vector<int> turns_of(int word) const;
  bool bans_nothing() const { return std::ranges::count(allowed_, false) == 0; }

  /// With as few maps as will do: one is doubled only where what may follow it depends on what came
  /// before. It has none if every run of allowed words comes to an end.
  RuledCode applied_to(const Code& code) const;

 private:
  /// A state is the maps before the next: one of them, or two.
  int states() const { return words() / maps_; }
  int state_after(int state, int map) const { return (state * maps_ + map) % states(); }
  std::vector<bool> endless_states() const;

  int maps_, length_ = 2;
  std::vector<bool> allowed_;
};

}  // namespace ifsfit
