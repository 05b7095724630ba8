#include "search/core/target.hpp"

#include <numeric>
#include <opencv2/imgproc.hpp>

#include "model/extent.hpp"
#include "model/parallel.hpp"
#include "search/core/settings.hpp"

namespace ifsfit {
namespace {

using namespace settings;

/// Files keep this many decimals: a thousandth of a pixel, and short enough to read.
constexpr double kRounding = 1e6;
/// An initial model's own view is trusted if its attractor's box is this near the ink's.
constexpr double kViewTolerance = 0.35;
constexpr int kTipDirections = 48;
constexpr double kLeastExtent = 1e-9;
constexpr double kFarAway = 100;

/// One dot for each `block` by `block` pixels that hold ink, counted from the corner of `box`.
std::vector<Dot> pooled_dots(const Mask& labels, Rectangle box, int block,
                             const Affine& from_pixels) {
  std::vector<Dot> dots;
  std::vector<std::uint8_t> row(detail::divide_up(box.width, block));
  for (int top = 0; top < box.height; top += block) {
    std::ranges::fill(row, 0);
    for (int y = top; y < std::min(top + block, box.height); ++y) {
      for (int x = 0; x < box.width; ++x) {
        if (const std::uint8_t label = labels.at(box.x + x, box.y + y)) row[x / block] = label;
      }
    }
    for (int column = 0; column < std::ssize(row); ++column) {
      const Point centre{box.x + (column + 0.5) * block, box.y + top + 0.5 * block};
      if (row[column] != 0) dots.push_back({from_pixels * centre, 0, row[column]});
    }
  }
  return dots;
}

/// The box-counting dimension between blocks of `side` cells and blocks twice as large.
double dimension_at(const Level& level, int side) {
  const Grid& grid = level.canvas->grid;
  const auto blocks = [&](int by) {
    std::vector<std::uint8_t> inked(static_cast<std::size_t>(grid.stride / by) *
                                    (grid.height / by + 1));
    for (const Dot& dot : level.dots)
      inked[dot.cell / grid.stride / by * (grid.stride / by) + dot.cell % grid.stride / by] = 1;
    return static_cast<double>(std::ranges::count(inked, 1));
  };
  return std::log2(blocks(side) / blocks(2 * side));
}

/// Too few points leave lone cells, or holes that lower the dimension at the finest scale only.
bool is_sparse(const Level& level, double true_dimension) {
  return level.has_lone_cells() || dimension_at(level, 1) < true_dimension - kSparseDimensionLoss;
}

/// Points drawn as fat markers leave no detail finer than those. This is the radius, in cells, of
/// the largest disc that can trace nearly all of the edge from within; 0 for fine drawings.
double pen_radius(const Level& level) {
  const Canvas& canvas = *level.canvas;
  const cv::Mat1b ink(canvas.grid.height, canvas.grid.stride,
                      const_cast<std::uint8_t*>(canvas.labels.data()));
  const auto traces_edge = [&](const cv::Mat1b& traced) {
    const auto kept = std::ranges::count_if(
        level.dots, [&](const Dot& dot) { return dot.on_edge && traced(dot.cell) != 0; });
    return static_cast<double>(kept) >= kPenShare * level.edge_cells;
  };
  cv::Mat1b traced;
  cv::morphologyEx(ink, traced, cv::MORPH_OPEN, cv::Mat());
  double pen = traces_edge(traced) ? 1.5 : 0;
  // Larger markers are round only to within a cell.
  for (int radius = 2; radius <= kWidestPen; ++radius) {
    cv::morphologyEx(
        ink, traced, cv::MORPH_OPEN,
        cv::getStructuringElement(cv::MORPH_ELLIPSE, {2 * radius + 1, 2 * radius + 1}));
    cv::dilate(traced, traced, cv::getStructuringElement(cv::MORPH_CROSS, {3, 3}));
    if (!traces_edge(traced)) return pen;
    pen = radius + 0.5;
  }
  return 0;
}

void build_levels(Target& target) {
  const auto level_of = [&](double cells) {
    return make_level(target.sharp.dots, cells, target.window, {}, target.clusters(), target.known);
  };
  double finest = target.sharp.cells_per_unit;
  if (finest > kMostFineCells) finest = kReducedFineCells;
  if (const double pen = pen_radius(target.sharp); pen > 0) {
    target.is_vague = true;
    target.pen_pixels = pen * target.to_pixels().a / target.sharp.cells_per_unit;
    finest = std::min(
        finest, std::max<double>(target.sharp.cells_per_unit * kPenCells / pen, kLeastPenLevel));
  }
  const double dimension = dimension_at(target.sharp, kSolidBlock);
  target.has_sparse_dots = is_sparse(target.sharp, dimension);
  target.is_vague |= target.has_sparse_dots;
  for (bool sparse = target.has_sparse_dots; sparse && finest * kSparseStep >= kLeastFineCells;) {
    finest *= kSparseStep;
    sparse = is_sparse(level_of(finest), dimension);
  }
  std::vector<double> sizes;
  for (const int cells : kLevelCells) {
    if (cells * kLeastLevelRatio <= finest) sizes.push_back(cells);
  }
  sizes.push_back(finest);
  target.levels.resize(sizes.size());
  parallel_for(sizes.size(), [&](std::size_t index) {
    const bool registers = index == 0 || index + 1 == sizes.size();
    target.levels[index] =
        sizes[index] == target.sharp.cells_per_unit ? target.sharp : level_of(sizes[index]);
    if (registers) add_nearest_ink(target.levels[index]);
  });
  // The tips of thin figures are reached seldom, and their ink is no measure of how seldom.
  for (Level* level : {&target.sharp, &target.levels.back()}) {
    level->points = std::max<std::int64_t>(
        level->points,
        std::llround(kFinePointsPerArea * level->cells_per_unit * level->cells_per_unit));
  }
}

/// Halves the dots along their longer side, down to a word of probes, which then lie together.
void sort_by_neighbourhood(std::span<Dot> dots) {
  constexpr std::size_t kWord = 64;
  if (dots.size() <= kWord) return;
  Box box;
  for (const Dot& dot : dots) box.include(dot.place);
  const auto axis = box.size().x > box.size().y ? &Point::x : &Point::y;
  std::ranges::sort(dots, {}, [&](const Dot& dot) { return std::pair(dot.place.*axis, dot.cell); });
  const std::size_t half = detail::divide_up(dots.size(), 2 * kWord) * kWord;
  sort_by_neighbourhood(dots.first(half));
  sort_by_neighbourhood(dots.subspan(half));
}

void choose_probes(Target& target) {
  Random random(0);
  std::vector<Dot> chosen;
  for (const Dot& dot : target.fine().dots) {
    if (dot.on_edge || random.chance(kInteriorShare)) chosen.push_back(dot);
  }
  random.shuffle(chosen);
  for (const Dot& dot : chosen) target.samples.push_back(dot.place);
  target.frame = moment_frame(target.samples, kLeastSpread);
  chosen.resize(std::min<std::size_t>(chosen.size(), kProbes));
  sort_by_neighbourhood(chosen);
  target.probes_per_cell =
      static_cast<double>(chosen.size()) / static_cast<double>(target.samples.size());
  target.probes = std::move(chosen);
  for (int tip = 0; tip < kTipDirections; ++tip) {
    const Point outwards = inverse(linear_part(target.frame)) *
                           rotation(2 * std::numbers::pi * tip / kTipDirections) * Point{1, 0};
    target.tips.push_back(std::ranges::max(target.coarse().dots, {}, [&](const Dot& dot) {
                            return dot_product(dot.place, outwards);
                          }).place);
  }
}

bool has_smooth_outline(const Target& target) {
  const Level& coarse = target.coarse();
  const Level half =
      make_level(coarse.dots, coarse.cells_per_unit / 2, target.window, {}, target.clusters());
  const Level& finer = target.middle();
  const double dimension = std::log(static_cast<double>(finer.edge_cells) / half.edge_cells) /
                           std::log(finer.cells_per_unit / half.cells_per_unit);
  return dimension < kSmoothDimension;
}

bool may_be_stage(const Target& target) {
  const Level& sharp = target.sharp;
  const Level half =
      make_level(sharp.dots, sharp.cells_per_unit / 2, target.window, {}, target.clusters());
  const Point size = target.window.size() - 2 * Point{kMargin, kMargin};
  // A line's two sides share their cells, at one scale or at both.
  const auto sides = [](const Level& level) {
    const Canvas& canvas = *level.canvas;
    double count = 0;
    for (const Dot& dot : level.dots) {
      for (const int step : {-1, 1, -canvas.grid.stride, canvas.grid.stride})
        count += canvas.labels[dot.cell + step] == 0 ? 1 : 0;
    }
    return count;
  };
  // A stage has pieces or holes, or else a far longer outline than a leaf's.
  const Canvas& canvas = *target.coarse().canvas;
  std::vector<std::vector<cv::Point>> outlines;
  cv::findContours(cv::Mat1b(canvas.grid.height, canvas.grid.stride,
                             const_cast<std::uint8_t*>(canvas.labels.data())),
                   outlines, cv::RETR_LIST, cv::CHAIN_APPROX_SIMPLE);
  const double least_outline =
      outlines.size() > 1 || !target.has_body ? kStageOutline : kSolidStageOutline;
  return !sharp.has_lone_cells() && std::log2(sides(sharp) / sides(half)) < kStageDimension &&
         sides(sharp) > least_outline * sharp.cells_per_unit * std::sqrt(size.x * size.y);
}

double rounded(double value) { return std::round(value * kRounding) / kRounding + 0; }  // Never -0.

}  // namespace

bool Target::is_blot() const {
  Box box;
  for (const Point point : samples) box.include(fine().to_cells * point);
  return is_vague && fine().canvas->ink_cells > kBlotFill * box.size().x * box.size().y;
}

Level Target::level_with(double cells) const {
  if (cells * kLeastLevelRatio > fine().cells_per_unit) return fine();
  return make_level(sharp.dots, cells, window, {}, clusters(), known);
}

Model Target::to_model(const Model& in_plane) const {
  Model model = conjugate(in_plane, to_user_plane);
  model.view = view;
  model.background = background;
  for (Map& map : model.maps) {
    Coefficients values = coefficients(map.transform);
    std::ranges::transform(values, values.begin(), rounded);
    map = {affine_from(values), std::max(rounded(map.probability), 1 / kRounding), map.color};
  }
  std::vector<std::size_t> order(model.maps.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, std::ranges::greater(),
                           [&](std::size_t map) { return model.maps[map].probability; });
  model = reordered(model, order);
  if (!model.trunk) return model;
  model.trunk->pen = rounded(model.trunk->pen);
  for (TrunkPart& part : model.trunk->parts) {
    for (Point& point : part.points) point = {rounded(point.x), rounded(point.y)};
  }
  return model;
}

bool Target::is_in_place(const Model& model) const {
  if (model.view == view) return true;
  if (model.view.width != view.width || model.view.height != view.height) return false;
  Box ink;
  for (const Point point : samples) ink.include(point);
  const Box own = figure_box(conjugate(model, inverse(to_pixels()) * plane_to_pixels(model.view)));
  return length(own.low - ink.low) + length(own.high - ink.high) < kViewTolerance * kMargin;
}

Model Target::placed(const Model& model) const {
  View resized = model.view;
  resized.width = view.width;
  resized.height = view.height;
  Model moved = conjugate(model, inverse(to_pixels()) * plane_to_pixels(resized));
  normalise_probabilities(moved.maps);
  if (is_in_place(model)) return moved;
  Box ink;
  for (const Point point : samples) ink.include(point);
  const Box own = figure_box(moved);
  const auto ratio = [](double wanted, double has) {
    return wanted > kLeastExtent && has > kLeastExtent ? wanted / has : 1;
  };
  return conjugate(
      moved, translation(ink.centre()) *
                 scaling(ratio(ink.size().x, own.size().x), ratio(ink.size().y, own.size().y)) *
                 translation(-1 * own.centre()));
}

Target make_target(const ColorClusters& clusters, Color background, const CutSides& cut) {
  const Mask& labels = clusters.labels;
  const Rectangle box = bounds_of(labels);
  const int longer = std::max(box.width, box.height);
  const int block = detail::divide_up(longer, kMostSharpCells);
  const double side = longer;
  const int middle_column = box.width / block / 2;
  const int middle_row = box.height / block / 2;
  const Point origin{box.x + (middle_column + 0.5) * block, box.y + (middle_row + 0.5) * block};
  const Affine from_pixels = scaling(1 / side, 1 / side) * translation(-1 * origin);

  Target target;
  const int bottom = box.y + box.height;
  target.view = {-box.x / side,
                 (bottom - labels.height) / side,
                 (labels.width - box.x) / side,
                 bottom / side,
                 labels.width,
                 labels.height};
  target.to_user_plane = inverse(from_pixels * plane_to_pixels(target.view));
  target.background = background;
  target.colors = clusters.dominant;
  const Point margin{kMargin, kMargin};
  target.window = {
      from_pixels * Point{static_cast<double>(box.x), static_cast<double>(box.y)} - margin,
      from_pixels * Point{static_cast<double>(box.x + box.width), static_cast<double>(bottom)} +
          margin};
  if (cut.any()) {
    const Box ink{target.window.low + margin, target.window.high - margin};
    target.known = {{cut.left ? ink.low.x : -kFarAway, cut.top ? ink.low.y : -kFarAway},
                    {cut.right ? ink.high.x : kFarAway, cut.bottom ? ink.high.y : kFarAway}};
    // Room to see how much of an attractor lies beyond the cut.
    target.window.low =
        target.window.low - kCutMargin * Point{cut.left ? 1.0 : 0, cut.top ? 1.0 : 0};
    target.window.high =
        target.window.high + kCutMargin * Point{cut.right ? 1.0 : 0, cut.bottom ? 1.0 : 0};
  }
  target.sharp = make_level(pooled_dots(labels, box, block, from_pixels), side / block,
                            target.window, {}, target.clusters(), target.known);
  build_levels(target);
  target.has_body = target.middle().edge_cells < kBodyEdgeShare * target.middle().canvas->ink_cells;
  in_parallel([&] { choose_probes(target); },
              [&] {
                target.has_smooth_outline = has_smooth_outline(target);
                target.may_be_stage = may_be_stage(target);
              });
  return target;
}

Level whole_picture_level(const Target& target, const Mask& labels, int cells) {
  const Affine from_pixels = inverse(target.to_pixels());
  const int longer = std::max(labels.width, labels.height);
  const double pixels_per_cell = cells > 0 ? std::max(1.0, static_cast<double>(longer) / cells) : 1;
  const Box window{from_pixels * Point{}, from_pixels * Point{static_cast<double>(labels.width),
                                                              static_cast<double>(labels.height)}};
  return make_level(
      pooled_dots(labels, bounds_of(labels), 1, from_pixels), 1 / (from_pixels.a * pixels_per_cell),
      window, from_pixels * Point{pixels_per_cell / 2, pixels_per_cell / 2}, target.clusters());
}

}  // namespace ifsfit
