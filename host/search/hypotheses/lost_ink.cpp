#include "search/hypotheses/lost_ink.hpp"

#include <opencv2/imgproc.hpp>

#include "search/hypotheses/settings.hpp"

namespace ifsfit {
namespace {

using namespace settings;

/// The cells near the ink that the maps can draw, whatever their probabilities.
cv::Mat1b near_drawn_ink(SearchContext& context, Code code, const Level& level) {
  std::vector<std::int32_t> cells(level.dots.size());
  std::ranges::transform(level.dots, cells.begin(), &Dot::cell);
  weigh_evenly(code);
  const std::vector<std::uint32_t> missed = context.missed_cells(level, {&code, 1}, cells).front();
  cv::Mat1b drawn = cv::Mat1b::zeros(level.canvas->grid.height, level.canvas->grid.stride);
  for (int at = 0; at < std::ssize(cells); ++at) drawn(cells[at]) = test_bit(missed, at) ? 0 : 1;
  cv::dilate(drawn, drawn, cv::Mat(), {-1, -1}, kLostInkReach);
  return drawn;
}

}  // namespace

bool has_lost_a_part(SearchContext& context, const Hypothesis& hypothesis) {
  const Target& target = hypothesis.reading->target;
  if (!hypothesis.is_plain() || hypothesis.tone || target.is_vague) return false;
  const Level& level = target.middle();
  const Canvas& canvas = *level.canvas;
  const cv::Mat1b is_drawn = near_drawn_ink(context, hypothesis.maps, level);
  cv::Mat1b lacking = cv::Mat1b::zeros(is_drawn.size());
  for (const Dot& dot : level.dots) lacking(dot.cell) = is_drawn(dot.cell) == 0 ? 1 : 0;
  const double least = kLeastLostInk * level.cells_per_unit;
  if (cv::countNonZero(lacking) <= least) return false;

  struct Piece {
    double cells = 0;
    double beside_drawing = 0, on_ink = 0;  ///< Of their images.
  };
  cv::Mat1i numbers;
  std::vector<Piece> pieces(cv::connectedComponents(lacking, numbers));
  for (const Dot& dot : level.dots) {
    if (lacking(dot.cell) == 0) continue;
    Piece& piece = pieces[numbers(dot.cell)];
    ++piece.cells;
    for (const Map& map : hypothesis.maps) {
      const auto [x, y] = field_point(level.to_cells * (map.transform * dot.place));
      const int cell = detail::cell_of(canvas.grid, x, y);
      if (is_drawn(cell) != 0) continue;
      ++piece.beside_drawing;
      piece.on_ink += test_bit(canvas.near_ink, cell) ? 1 : 0;
    }
  }
  return std::ranges::any_of(pieces, [&](const Piece& piece) {
    return std::min(piece.cells, piece.on_ink) > least &&
           piece.on_ink > kRecurringShare * piece.beside_drawing;
  });
}

}  // namespace ifsfit
