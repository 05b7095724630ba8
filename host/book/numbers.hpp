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

/// Two decimals and small fractions, from -1 to 1 in order.
const std::vector<NamedValue>& named_entries();
/// The few of them that may be the likeliest for a value that is known to three decimals.
std::span<const NamedValue> entries_near(double value);

/// By a fit that is this much worse.
double bits_lost(double chi_square);
/// That it takes to write down a number of a range of 1 as closely as it is known.
double bits_of_number(double error);
const NamedValue& likeliest(std::span<const NamedValue> names, double value, double error);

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
