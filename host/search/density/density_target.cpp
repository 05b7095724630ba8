#include "search/density/density_target.hpp"

#include <opencv2/imgproc.hpp>

namespace ifsfit {
namespace {

using namespace settings;

constexpr int kCurveSteps = 4096;
constexpr float kWhite = 0.999F;
/// Empty cells about the ink, for the blur and for a model that overshoots.
constexpr int kGridMargin = 2;

cv::Mat1f linear_density(const Shading& shading, const Curve& curve, const cv::Mat1f& drawn) {
  cv::Mat1f density = shading.levels.clone();
  if (curve.kind != ToneCurve::kLinear) {
    std::vector<float> table;
    for (int step = 0; step <= kCurveSteps; ++step)
      table.push_back(
          static_cast<float>(curve.density_of(static_cast<double>(step) / kCurveSteps)));
    for (float& value : std::span(density[0], density.total()))
      value = table[cvRound(value * kCurveSteps)];
  }
  if (!shading.is_clipped) return density;
  const cv::Mat1b clipped = shading.levels >= kWhite;
  const double drawn_mean = drawn.empty() ? 0 : cv::mean(drawn, ~clipped)[0];
  if (drawn_mean > 0) {
    cv::Mat1f(cv::max(drawn * (cv::mean(density, ~clipped)[0] / drawn_mean), 1))
        .copyTo(density, clipped);
  } else {
    density.setTo(kClippedDensity, clipped);
  }
  return density;
}

/// The range that holds all but the outlying mass.
std::pair<int, int> bulk_of(const cv::Mat1f& density, int axis) {
  cv::Mat1d sums;
  cv::reduce(density, sums, axis, cv::REDUCE_SUM, CV_64F);
  const double outlying = kOutlyingMass * cv::sum(sums)[0];
  int first = 0;
  int last = static_cast<int>(sums.total()) - 1;
  for (double mass = sums(first); mass <= outlying && first < last;) mass += sums(++first);
  for (double mass = sums(last); mass <= outlying && first < last;) mass += sums(--last);
  return {first, last + 1};
}

/// The picture's own blur and its pixels' size, in cells.
double own_variance(double blur, double cell_pixels) {
  return (blur * blur + 1.0 / 12) / (cell_pixels * cell_pixels);
}

constexpr float kBlurReach = 1.5F;   ///< In deviations.
constexpr float kSplatReach = 0.3F;  ///< In cells.

/// Near a cut, a cell lacks the blur from beyond it.
void mark_unknown(DensityField& field) {
  const detail::DensityGrid& grid = field.grid;
  const float reach =
      kBlurReach * std::sqrt(2 * grid.blur_side * static_cast<float>(grid.blur_passes)) +
      kSplatReach;
  for (int row = 0; row < grid.height; ++row) {
    for (int column = 0; column < grid.width; ++column) {
      const auto x = static_cast<float>(column);
      const auto y = static_cast<float>(row);
      if (std::min({x - grid.known_low.x, y - grid.known_low.y, grid.known_high.x - x,
                    grid.known_high.y - y}) < reach)
        field.weights[row * grid.width + column] = 0;
    }
  }
}

}  // namespace

DensityTarget::DensityTarget(const Shading& shading, const Curve& curve, const Affine& from_pixels,
                             const cv::Mat1f& drawn)
    : shading_(shading), curve_(curve), from_pixels_(from_pixels) {
  pool_pixels(linear_density(shading, curve, drawn));
  // Systematic sampling: a point wherever the running mass passes another equal share.
  double owed = 0.5;
  for (const auto& [place, weight] : points_) {
    for (owed += weight * kInkSamples; owed >= 1; --owed) ink_.points.push_back({place.x, place.y});
  }
  Random(0).shuffle(ink_.points);
  ink_.frame = moment_frame(ink_.points, 4 * kLeastSpread);
}

void DensityTarget::pool_pixels(const cv::Mat1f& density) {
  const auto [left, right] = bulk_of(density, 0);
  const auto [top, bottom] = bulk_of(density, 1);
  box_ = {{static_cast<double>(left), static_cast<double>(top)},
          {static_cast<double>(right), static_cast<double>(bottom)}};
  block_ = detail::divide_up(static_cast<int>(box_.longer_side()), kMostBlocks);
  mass_ = cv::sum(density)[0];
  for (int first_row = top % block_; first_row < density.rows; first_row += block_) {
    for (int first_column = left % block_; first_column < density.cols; first_column += block_) {
      Point sum;
      double mass = 0;
      for (int y = first_row; y < std::min(first_row + block_, density.rows); ++y) {
        for (int x = first_column; x < std::min(first_column + block_, density.cols); ++x) {
          sum = sum + density(y, x) * Point{x + 0.5, y + 0.5};
          mass += density(y, x);
        }
      }
      if (mass > 0)
        points_.push_back(
            {field_point(from_pixels_ * (1 / mass * sum)), static_cast<float>(mass / mass_)});
    }
  }
}

int DensityTarget::count_ink_cells(double cell_pixels, int wanted) const {
  const Affine to_cells = scaling(1 / cell_pixels, 1 / cell_pixels) * translation(-1 * box_.low) *
                          inverse(from_pixels_);
  cv::Mat1f cells = cv::Mat1f::zeros(1 + static_cast<int>(box_.size().y / cell_pixels),
                                     1 + static_cast<int>(box_.size().x / cell_pixels));
  for (const auto& [place, weight] : points_) {
    const Point at = to_cells * Point{place.x, place.y};
    if (at.x >= 0 && at.y >= 0 && at.x < cells.cols && at.y < cells.rows)
      cells(static_cast<int>(at.y), static_cast<int>(at.x)) += weight;
  }
  return std::max(1, cv::countNonZero(cells > kDensityFloor / wanted));
}

// A whole number of blocks, or their lattice would beat against the cells'.
int DensityTarget::cell_pixels_for(int ink_cells) const {
  const double least = std::max(box_.longer_side() / (kMostSideRatio * std::sqrt(ink_cells)),
                                kLeastCellInBlurs * shading_.blur);
  const double guess = std::max(std::sqrt(box_.size().x * box_.size().y / (2 * ink_cells)), least);
  const double better =
      guess * std::pow(static_cast<double>(count_ink_cells(guess, ink_cells)) / ink_cells, 0.6);
  return block_ * std::max(block_ > 1 ? 2 : 1,
                           static_cast<int>(std::lround(std::max(better, least) / block_)));
}

detail::DensityGrid DensityTarget::grid_for(int cell_pixels, double ink_cells) const {
  const double variance = std::max(own_variance(shading_.blur, cell_pixels), kLevelVariance);
  // No pass is asked for more than it can give after the blur has been refitted.
  const int passes = variance > kLevelVariance
                         ? static_cast<int>(std::ceil(variance * kBlurStep * kBlurStep / 0.6))
                         : 1;
  const Affine to_cells = translation({kGridMargin, kGridMargin + 1}) *
                          scaling(1.0 / cell_pixels, 1.0 / cell_pixels) *
                          translation(-1 * box_.low) * inverse(from_pixels_);
  const auto cells = [&](double pixels) {
    return static_cast<int>(std::ceil(pixels / cell_pixels)) + 2 * kGridMargin + 1;
  };
  const cv::Rect& region = shading_.region;
  const auto corner = [&](cv::Point pixel) {
    return field_point(to_cells * from_pixels_ *
                       Point{static_cast<double>(pixel.x), static_cast<double>(pixel.y)});
  };
  const CutSides& cut = shading_.cut;
  return {
      .width = detail::divide_up(cells(box_.size().x) + passes, detail::kOctet) * detail::kOctet,
      .height = cells(box_.size().y) + 2,
      .cells_per_unit = static_cast<float>(to_cells.a),
      .origin = field_point(to_cells * Point{}),
      .known_low = {cut.left ? corner(region.tl()).x : -detail::kFar,
                    cut.top ? corner(region.tl()).y : -detail::kFar},
      .known_high = {cut.right ? corner(region.br()).x : detail::kFar,
                     cut.bottom ? corner(region.br()).y : detail::kFar},
      .blur_passes = passes,
      .blur_side = static_cast<float>(variance / (2 * passes)),
      .floor = static_cast<float>(kDensityFloor / ink_cells)};
}

const DensityLevel& DensityTarget::level(int index) {
  if (levels_[index]) return *levels_[index];
  const int cell_pixels = cell_pixels_for(kDensityCells[index]);
  const double ink_cells = count_ink_cells(cell_pixels, kDensityCells[index]);
  const double lacking_variance =
      std::max(kLevelVariance - own_variance(shading_.blur, cell_pixels), 0.0);
  DensityField field = pooled_field(grid_for(cell_pixels, ink_cells), points_,
                                    static_cast<float>(lacking_variance / 2));
  mark_unknown(field);

  const cv::Mat1f roots(field.grid.height, field.grid.width, field.roots.data());
  cv::Mat1f smooth;
  cv::GaussianBlur(roots, smooth, {}, kDetailBlur);
  const double detail = cv::norm(
      cv::Mat1f(roots - smooth).mul(cv::Mat1f(roots.rows, roots.cols, field.weights.data())),
      cv::NORM_L2SQR);
  return levels_[index].emplace(DensityLevel{std::make_shared<DensityField>(std::move(field)),
                                             static_cast<double>(cell_pixels), ink_cells,
                                             detail + std::numeric_limits<float>::epsilon()});
}

DensityFieldPtr DensityTarget::with_blur(int index, double blur) {
  const DensityLevel& own = level(index);
  DensityField field = *own.field;
  const double more =
      own_variance(blur, own.cell_pixels) - own_variance(shading_.blur, own.cell_pixels);
  field.grid.blur_side =
      std::clamp(field.grid.blur_side + static_cast<float>(more / (2 * field.grid.blur_passes)),
                 0.0F, 1.0F / 3);
  return std::make_shared<DensityField>(std::move(field));
}

Landscape DensityTarget::landscape(int index, detail::ModelKind kind) {
  const DensityLevel& own = level(index);
  const bool is_cut = shading_.cut.any();
  const auto narrow = [](double value) { return static_cast<float>(value); };
  const detail::DescentPlan plan{
      .kind = kind,
      .steps = kDescentSteps,
      .has_extra = is_cut,
      .least_mass = narrow(
          1 / (kLeavesPerCell * std::max<double>(own.ink_cells, kDensityCells[index] / 2.0))),
      .least_size = narrow(std::pow(kLeafCells / own.field->grid.cells_per_unit, 2)),
      .most_stretch =
          narrow(kind == detail::ModelKind::kCollage ? kCollageStretch : kAttractorStretch),
      .most_shift = narrow(kMostShift),
      .least_weight = narrow(kLeastProbability),
      .most_gain = narrow(is_cut ? kMostGain : 1),
      .damping = narrow(kFirstDamping),
      .overshoot = narrow(kDescentOvershoot),
      .longest_step = narrow(kLongestDescentStep),
      .least_progress = narrow(kLeastProgress)};
  return {own.field, plan, ink_, kCostPerMap};
}

}  // namespace ifsfit
