// The interface between the photograph codec and the hardware.
#pragma once

#include <cstdint>
#include <vector>

#include "ifsfit/detail/matching.hpp"

namespace ifsfit {

/// Which domain blocks best predict each range block? Dot products must fit 31 bits.
struct MatchBatch {
  int samples = 0;                    ///< In a block; even.
  std::vector<std::int16_t> ranges;   ///< Block after block.
  std::vector<std::int16_t> domains;  ///< Whole groups, laid out by detail::domain_sample.

  int range_count() const { return static_cast<int>(ranges.size() / samples); }
  int domain_count() const { return static_cast<int>(domains.size() / samples); }
};

class Matcher {
 public:
  Matcher() = default;
  Matcher(const Matcher&) = delete;
  Matcher& operator=(const Matcher&) = delete;
  virtual ~Matcher() = default;

  /// detail::kMatchesPerRange matches for each range in turn.
  virtual std::vector<detail::DomainMatch> match(const MatchBatch& batch) = 0;
};

}  // namespace ifsfit
