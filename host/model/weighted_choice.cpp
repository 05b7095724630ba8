#include "model/weighted_choice.hpp"

#include <numeric>

namespace ifsfit {

WeightedChoice::WeightedChoice(std::span<const double> weights) {
  const double mean =
      std::accumulate(weights.begin(), weights.end(), 0.0) / static_cast<double>(weights.size());
  std::vector<double> heights;
  std::vector<std::uint32_t> low;
  std::vector<std::uint32_t> high;
  for (std::uint32_t index = 0; index < weights.size(); ++index) {
    heights.push_back(weights[index] / mean);
    (heights.back() < 1 ? low : high).push_back(index);
    slots_.push_back({UINT32_MAX, {index, index}});
  }
  while (!low.empty() && !high.empty()) {
    const std::uint32_t filled = low.back();
    const std::uint32_t donor = high.back();
    low.pop_back();
    slots_[filled] = {static_cast<std::uint32_t>(heights[filled] * UINT32_MAX), {filled, donor}};
    heights[donor] -= 1 - heights[filled];
    if (heights[donor] < 1) {
      high.pop_back();
      low.push_back(donor);
    }
  }
}

}  // namespace ifsfit
