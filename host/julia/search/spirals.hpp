// Where a fixed point's multiplier is near a root of unity, points take many steps to pass it, and
// the set has spirals there. Sets whose spirals differ by whole turns look nearly alike, and those
// between them do not, so no descent leads from one to the next.
#pragma once

#include <complex>
#include <optional>

namespace ifsfit {

/// The constant whose set's spirals have so many more turns, or nothing if they have few.
std::optional<std::complex<double>> with_more_turns(std::complex<double> constant, int power,
                                                    int turns);

}  // namespace ifsfit
