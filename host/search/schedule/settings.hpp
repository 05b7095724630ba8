// The tuning constants of the scheduler. Amounts are in units of Work.
#pragma once

#include <limits>

#include "search/core/search_log.hpp"

namespace ifsfit::settings {

// The amounts in which searchers bid
inline constexpr Work kGlance = 0.15;  ///< Enough for the covers to find an easy code.
inline constexpr Work kBrief = 0.8;    ///< Enough to find most codes that can be found.
inline constexpr Work kFair = 2;
inline constexpr Work kLong = 6;
inline constexpr Work kToTheEnd = std::numeric_limits<Work>::infinity();

/// What a round gives a searcher whose hypothesis leads. An easy picture ends in the narrow rounds.
inline constexpr Work kFirstQuantum = 0.08;
inline constexpr Work kWidestQuantum = 0.6;
inline constexpr double kQuantumGrowth = 1.3;
inline constexpr double kLeastShare = 0.25;  ///< Of that, for a searcher that trails far.

/// A searcher may follow up a find with so much work that is not yet due to it.
inline constexpr Work kMostAdvance = 0.4;

/// A step gains if it raises its searcher's best score beyond noise, to this share of the leader's.
inline constexpr double kContending = 0.5;
/// A gain divides the idle work by this power of itself: by 1.5 for 3%, and by 12 for 20%.
inline constexpr double kForgiveness = 14;
inline constexpr Work kMostIdle = 11;  ///< Of all searchers together.
inline constexpr Work kMostIdleIfHopeless = 3;
/// Once the leader is exact, this much for a doubt of 1, and none for one below the least.
inline constexpr Work kMostIdleIfExact = 8;
inline constexpr double kLeastDoubt = 0.4;
inline constexpr double kNotableScoreGain = 0.03;

}  // namespace ifsfit::settings
