#include "backend/density_field.hpp"

namespace ifsfit {
namespace {

void blur_along(std::vector<float>& values, int apart, float side) {
  const std::vector<float> sharp = values;
  for (int at = apart; at + apart < std::ssize(values); ++at)
    values[at] = side * (sharp[at - apart] + sharp[at + apart]) + (1 - 2 * side) * sharp[at];
}

}  // namespace

DensityField pooled_field(const detail::DensityGrid& grid,
                          std::span<const detail::WeightedPoint> points, float blur_side) {
  DensityField field{grid, std::vector<float>(grid.cells()), std::vector<float>(grid.cells()), {}};
  std::vector<float>& density = field.roots;
  std::vector<detail::WeightedPoint> sums(grid.cells());
  const int columns = grid.width - grid.blur_passes;
  for (const auto& [place, weight] : points) {
    const float x = place.x * grid.cells_per_unit + grid.origin.x;
    const float y = place.y * grid.cells_per_unit + grid.origin.y;
    if (!(x >= 0 && y >= 1 && x < static_cast<float>(columns - 1) &&
          y < static_cast<float>(grid.height - 2)))
      continue;
    const int cell = static_cast<int>(y) * grid.width + static_cast<int>(x);
    const float right = weight * (x - static_cast<float>(static_cast<int>(x)));
    const float below = y - static_cast<float>(static_cast<int>(y));
    density[cell] += (weight - right) * (1 - below);
    density[cell + 1] += right * (1 - below);
    density[cell + grid.width] += (weight - right) * below;
    density[cell + grid.width + 1] += right * below;
    detail::WeightedPoint& sum = sums[cell];
    sum = {{sum.place.x + weight * place.x, sum.place.y + weight * place.y}, sum.weight + weight};
  }
  for (const auto& [sum, weight] : sums) {
    if (weight > 0) field.sources.push_back({{sum.x / weight, sum.y / weight}, weight});
  }
  blur_along(density, 1, blur_side);
  blur_along(density, grid.width, blur_side);
  for (float& value : density) value = std::sqrt(value + grid.floor);
  for (int row = 1; row < grid.height - 1; ++row)
    std::fill_n(&field.weights[static_cast<std::size_t>(row) * grid.width], columns, 1);
  return field;
}

}  // namespace ifsfit
