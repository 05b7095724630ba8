// A walk's random draws, made once for a whole population. The GPU makes the same ones as they go.
#pragma once

#include <cstdint>
#include <list>
#include <span>
#include <vector>

#include "backend/batches.hpp"

namespace ifsfit {

/// Keeps the draws of the last few walks, since a search returns to the same ones.
class DrawCache {
 public:
  /// One draw for each point, in the order of Walk::point. Valid until the next call.
  std::span<const std::int16_t> draws(const Walk& walk);

 private:
  struct Entry {
    Walk walk;
    std::vector<std::int16_t> draws;
  };
  std::list<Entry> entries_;  ///< The latest first.
};

}  // namespace ifsfit
