#include "backend/canvas.hpp"

#include <utility>

namespace ifsfit {

Grid make_grid(int width, int height) {
  constexpr int kWidestVector = 64;
  return {width, height, detail::divide_up(width, kWidestVector) * kWidestVector};
}

Canvas::Canvas(const Grid& cell_grid, std::vector<std::uint8_t> cell_labels, int cluster_count)
    : grid(cell_grid), labels(std::move(cell_labels)), clusters(cluster_count), ink(grid.words()) {
  for (int cell = 0; cell < grid.cells(); ++cell) {
    if (labels[cell] == 0) continue;
    set_bit(ink, cell);
    ++ink_cells;
  }
  near_ink = dilated(grid, ink);
}

void Canvas::know_only(const detail::CellBox& box) {
  known = box;
  unknown.assign(grid.words(), 0);
  for (int cell = 0; cell < grid.cells(); ++cell) {
    if (box.holds(cell % grid.stride, cell / grid.stride, 0) || labels[cell] != 0) continue;
    set_bit(unknown, cell);
    set_bit(near_ink, cell);
  }
}

std::vector<std::uint32_t> dilated(const Grid& grid, const std::vector<std::uint32_t>& bits) {
  std::vector<std::uint32_t> spread(bits.size());
  for (int row = 0; row < grid.height; ++row) {
    for (int column = 0; column < grid.words_per_row(); ++column) {
      spread[row * grid.words_per_row() + column] =
          detail::dilated_word(grid, bits.data(), row, column);
    }
  }
  return spread;
}

}  // namespace ifsfit
