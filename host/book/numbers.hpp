// Families of numbers that have a short name.
#pragma once

#include <optional>
#include <span>
#include <string>
#include <vector>

namespace ifsfit {

struct NamedValue {
  double value;
  double bits;  ///< That it takes to name it.
};

/// Two decimals, small fractions, their square roots, and powers of the golden ratio and of their
/// like in other regular polygons.
const std::vector<NamedValue>& named_ratios();

/// Whole degrees and small fractions of the circle, in radians.
const std::vector<NamedValue>& named_turns();

/// Two decimals and small fractions, from -1 to 1.
const std::vector<NamedValue>& named_entries();

enum class Notation { kPlain, kLatex };

/// Such as "1/3", "√3/6" or "(3-√5)/2", if the value is one to nine digits.
std::optional<std::string> closed_text(double value, Notation notation = Notation::kPlain);

/// Closed forms if all have plain ones. Otherwise those that are no fractions have equally many
/// digits: two, or down to the first that `error` touches.
std::vector<std::string> column_texts(std::span<const double> values, double error,
                                      Notation notation = Notation::kPlain);
std::string number_text(double value, double error, Notation notation = Notation::kPlain);

/// With equally many digits, and no more than any needs.
std::vector<std::string> degree_texts(std::span<const double> degrees, double error);

}  // namespace ifsfit
