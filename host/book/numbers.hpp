// Families of numbers that have a short name.
#pragma once

#include <optional>
#include <string>
#include <vector>

namespace ifsfit {

struct NamedValue {
  double value;
  double bits;  ///< That it takes to name it.
};

/// Small fractions, their square roots, and powers of the golden ratio and of their like in other
/// regular polygons.
const std::vector<NamedValue>& named_ratios();

/// Small fractions of the circle from -1 to 1, in radians.
const std::vector<NamedValue>& named_turns();

/// Small fractions from -1 to 1.
const std::vector<NamedValue>& named_entries();

enum class Notation { kPlain, kLatex };

/// Such as "1/3", "√3/6" or "(3-√5)/2", if the value is one to nine digits.
std::optional<std::string> closed_text(double value, Notation notation = Notation::kPlain);

/// That, or else the digits down to the first that `error` touches.
std::string number_text(double value, double error, Notation notation = Notation::kPlain);

}  // namespace ifsfit
