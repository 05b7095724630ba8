// A walk's random draws, made once for a whole population. The GPU makes the same ones as they go.
#pragma once

#include <cstdint>
#include <list>
#include <memory>
#include <mutex>
#include <vector>

#include "backend/batches.hpp"

namespace ifsfit {

/// One draw for each point, in the order of Walk::point.
using Draws = std::shared_ptr<const std::vector<std::int16_t>>;

/// Keeps the draws of the last few walks, since a search returns to the same ones. Any number of
/// threads may ask at once.
class DrawCache {
 public:
  Draws draws(const Walk& walk);

 private:
  Draws kept_draws(const Walk& walk);

  struct Entry {
    Walk walk;
    Draws draws;
  };
  std::mutex mutex_;
  std::list<Entry> entries_;  ///< The latest first.
};

}  // namespace ifsfit
