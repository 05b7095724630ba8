#include "cpu/appraisal.hpp"

#include "cpu/painting.hpp"

namespace ifsfit {
namespace {

/// Across into `spare`, and down again into `cells`.
void blur_counts(const Grid& grid, const detail::Blur& blur, std::uint32_t* cells,
                 std::uint32_t* spare) {
  for (int y = 0, at = 0; y < grid.height; ++y) {
    for (int x = 0; x < grid.width; ++x, ++at)
      spare[at] = detail::blurred_cell(blur, cells + at, 1, x, grid.width);
  }
  for (int y = 0, at = 0; y < grid.height; ++y) {
    for (int x = 0; x < grid.width; ++x, ++at)
      cells[at] = detail::blurred_cell(blur, spare + at, grid.width, y, grid.height);
  }
}

struct DrawnCell {
  int cell, shade_class;
};

void list_drawn_cells(const Grid& grid, const detail::CellBox& window, const std::uint32_t* cells,
                      std::vector<DrawnCell>& drawn) {
  drawn.clear();
  for (int y = std::max(window.top, 0); y <= std::min(window.bottom, grid.height - 1); ++y) {
    const int last = y * grid.width + std::min(window.right, grid.width - 1);
    for (int at = y * grid.width + std::max(window.left, 0); at <= last; ++at) {
      if (cells[at] != 0) drawn.push_back({at, detail::shade_class(cells[at])});
    }
  }
}

}  // namespace

std::vector<detail::PatchSums> appraise_on_host(const Routines& routines, const DetailField& field,
                                                const Sketch& sketch, const Game* game) {
  // Each thread keeps its memory from call to call.
  thread_local std::vector<std::uint32_t> cells;
  thread_local std::vector<DrawnCell> drawn;
  thread_local std::vector<float> drawing;
  const Grid grid = field.shape.grid();
  const bool is_blurred = sketch.look.blur.reach > 0;
  cells.assign(static_cast<std::size_t>(grid.cells()) * (is_blurred || game == nullptr ? 2 : 1), 0);
  if (game != nullptr) {
    routines.count_points(*game, sketch.tints.data(), cells.data());
  } else {
    paint_on_host(sketch.painting, cells.data());
    for (std::ptrdiff_t at = 0; at < grid.cells(); ++at)
      cells[at] = detail::painted_cell(&cells[2 * at],
                                       sketch.tints.empty() ? nullptr : sketch.tints.data());
  }
  if (is_blurred) blur_counts(grid, sketch.look.blur, cells.data(), &cells[grid.cells()]);
  list_drawn_cells(grid, sketch.look.window, cells.data(), drawn);

  const int channels = field.shape.channels;
  std::vector<detail::ShadeSums> classes(detail::kShadeClasses);
  for (const auto [cell, shade_class] : drawn) {
    ++classes[shade_class].cells;
    for (int channel = 0; channel < channels; ++channel)
      classes[shade_class].steps[channel] +=
          detail::shade_steps(field.values[cell * channels + channel]);
  }
  drawing.assign(field.shape.values(), 0);
  for (const auto [cell, shade_class] : drawn) {
    for (int channel = 0; channel < channels; ++channel)
      drawing[cell * channels + channel] =
          detail::class_shade(classes[shade_class], sketch.look, channel);
  }
  return compare_bands(field.shape, field.values.data(), drawing.data());
}

}  // namespace ifsfit
