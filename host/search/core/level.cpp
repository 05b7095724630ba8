#include "search/core/level.hpp"

#include <opencv2/imgproc.hpp>

#include "backend/batches.hpp"
#include "search/core/settings.hpp"

namespace ifsfit {
namespace {

/// Keeps a window that ends on a cell's border from gaining a cell by rounding.
constexpr double kBorderSlack = 1e-6;

void find_nearest_ink(Canvas& canvas, const std::vector<Dot>& dots) {
  const cv::Mat1b labels(canvas.grid.height, canvas.grid.stride, canvas.labels.data());
  cv::Mat distances;
  cv::Mat1i nearest;  // Numbers the ink cells from 1, in the order of the dots.
  cv::distanceTransform(labels == 0, distances, nearest, cv::DIST_L2, cv::DIST_MASK_5,
                        cv::DIST_LABEL_PIXEL);
  std::vector<std::int32_t> packed{0};
  for (const Dot& dot : dots) {
    packed.push_back(pack({static_cast<float>(dot.place.x * detail::kFieldUnits),
                           static_cast<float>(dot.place.y * detail::kFieldUnits)}));
  }
  canvas.nearest.resize(canvas.grid.cells());
  std::transform(nearest[0], nearest[0] + canvas.grid.cells(), canvas.nearest.begin(),
                 [&](int dot) { return packed[dot]; });
}

void mark_edges(Level& level, const std::vector<std::uint8_t>& labels, int stride) {
  for (Dot& dot : level.dots) {
    const auto ink = [&](int offset) { return labels[dot.cell + offset] != 0 ? 1 : 0; };
    const int beside = ink(-1) + ink(1) + ink(-stride) + ink(stride);
    dot.on_edge = beside < 4;
    level.edge_cells += dot.on_edge ? 1 : 0;
    if (beside == 0 && ink(-stride - 1) + ink(-stride + 1) + ink(stride - 1) + ink(stride + 1) == 0)
      ++level.isolated_cells;
  }
}

}  // namespace

bool Level::has_lone_cells() const {
  return isolated_cells > settings::kSparseShare * canvas->ink_cells;
}

Level make_level(std::span<const Dot> dots, double cells_per_unit, const Box& window, Point anchor,
                 int clusters, const std::optional<Box>& known) {
  const auto cells_to = [&](double distance) {
    return static_cast<int>(std::ceil(distance * cells_per_unit + 0.5 - kBorderSlack));
  };
  const int anchor_column = cells_to(anchor.x - window.low.x);
  const int anchor_row = cells_to(anchor.y - window.low.y);
  const Grid grid = make_grid(anchor_column + cells_to(window.high.x - anchor.x) + 1,
                              anchor_row + cells_to(window.high.y - anchor.y) + 1);
  Level level{cells_per_unit,
              translation({static_cast<double>(anchor_column), static_cast<double>(anchor_row)}) *
                  scaling(cells_per_unit, cells_per_unit) * translation(-1 * anchor)};

  struct Sum {
    float x, y, count;
  };
  std::vector<Sum> sums(grid.cells());
  std::vector<std::uint8_t> labels(grid.cells());
  for (const Dot& dot : dots) {
    const Point at = level.to_cells * dot.place + Point{0.5, 0.5};  // Truncation then rounds.
    const int cell = std::clamp(static_cast<int>(at.y), 1, grid.height - 2) * grid.stride +
                     std::clamp(static_cast<int>(at.x), 1, grid.width - 2);
    Sum& sum = sums[cell];
    sum = {sum.x + static_cast<float>(dot.place.x), sum.y + static_cast<float>(dot.place.y),
           sum.count + 1};
    labels[cell] = dot.label;
  }
  level.dots.reserve(grid.cells() - std::ranges::count(labels, 0));
  for (int cell = 0; cell < grid.cells(); ++cell) {
    if (labels[cell] != 0)
      level.dots.push_back(
          {{sums[cell].x / sums[cell].count, sums[cell].y / sums[cell].count}, cell, labels[cell]});
  }
  mark_edges(level, labels, grid.stride);
  level.points = std::clamp<std::int64_t>(settings::kPointsPerInkCell * std::ssize(level.dots),
                                          settings::kLeastPoints, settings::kMostPoints);

  auto canvas = std::make_shared<Canvas>(grid, std::move(labels), clusters);
  if (known) {
    const Box cells = image_of(*known, level.to_cells);
    canvas->know_only({static_cast<int>(std::ceil(cells.low.x)),
                       static_cast<int>(std::ceil(cells.low.y)), static_cast<int>(cells.high.x),
                       static_cast<int>(cells.high.y)});
    canvas->known_low = field_point(detail::kFieldUnits * known->low);
    canvas->known_high = field_point(detail::kFieldUnits * known->high);
  }
  level.canvas = std::move(canvas);
  return level;
}

void add_nearest_ink(Level& level) {
  auto canvas = std::make_shared<Canvas>(*level.canvas);
  canvas->origin_column = static_cast<int>(level.to_cells.e);
  canvas->origin_row = static_cast<int>(level.to_cells.f);
  canvas->cells_per_unit = static_cast<float>(level.cells_per_unit / detail::kFieldUnits);
  find_nearest_ink(*canvas, level.dots);
  level.canvas = std::move(canvas);
}

}  // namespace ifsfit
