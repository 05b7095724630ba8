// A picture's edges, which the search for a Julia set resamples; see detail/preimages.hpp.
#pragma once

#include <memory>
#include <vector>

#include "backend/results.hpp"

namespace ifsfit {

struct EdgeField {
  int width = 0, height = 0;
  std::vector<float> values;

  std::size_t bytes() const { return bytes_in(values); }
};
using EdgeFieldPtr = std::shared_ptr<const EdgeField>;

}  // namespace ifsfit
