#include "search/stage/stage_fit.hpp"

#include <opencv2/imgproc.hpp>

#include "backend/work.hpp"
#include "model/walk.hpp"
#include "picture/backdrop.hpp"
#include "search/core/alignment.hpp"
#include "search/core/moments.hpp"
#include "search/stage/settings.hpp"

namespace ifsfit {
namespace {

using namespace settings;

constexpr int kLeastStartPoints = 12;
constexpr std::size_t kFirstStartPoints = 24;
constexpr std::size_t kMostStageOverdraw = 6;
constexpr int kMostStartPoints = 160;
constexpr int kMostShapeSamples = 400;
constexpr int kTolerancePixels = 2;
constexpr int kStepsBetweenStartPoints = 50;

}  // namespace

class StageFitter {
 public:
  StageFitter(SearchContext& context, DensityFitter& ink, const Code& code)
      : context_(context),
        fitter_(ink),
        pixels_(ink.shading().levels),
        to_pixels_(context.target.to_pixels() * inverse(ink.from_plane())),
        start_(conjugate(code, ink.from_plane())),
        box_(attractor_box(start_)) {
    // A map may shrink one axis in each round, so two rounds tell how fast the leaves shrink.
    for (const Affine& leaf : compositions_of(lower(start_), 2))
      scale_ = std::max(scale_, std::sqrt(singular_values(leaf).larger));
    is_regular_ = std::ranges::all_of(start_, [&](const Map& map) {
      return singular_values(map.transform).larger > (1 - kSameScales) * scale_;
    });
    cv::Mat1b inner;
    cv::erode(pixels_ > 0, inner, cv::Mat());
    outline_pixels_ = cv::countNonZero(pixels_) - cv::countNonZero(inner);
    cv::dilate(pixels_ > 0, near_ink_, nearness());
    cv::dilate(pixels_, wider_pixels_, cv::Mat());
    is_thin_ = 2 * outline_pixels_ > cv::countNonZero(pixels_);
  }

  double leaf_pixels(int rounds) const {
    return box_.longer_side() * to_pixels_.a * std::pow(scale_, rounds);
  }

  /// Nothing if the stage does not explain the ink.
  std::optional<StageFit> fit(int rounds) const {
    Individual stage{start_};
    std::vector<Point> shape;
    // A tiling is right as it stands, and a descent with no start shape yet would only spoil it.
    StageFit best = is_regular_ ? with_common_shape(start_, rounds, shape) : StageFit{};
    if (best.error > kNearStageError) shape.clear();
    const int first_pass = shape.empty() ? 0 : 1;
    if (Random random(0); shape.empty())
      shape = Walker(lower(start_)).points(kFirstStartPoints, random, kStepsBetweenStartPoints);
    for (int pass = first_pass; pass < kStagePasses; ++pass) {
      descend(stage, shape, rounds, pass);
      StageFit found = with_common_shape(stage.code, rounds, shape);
      if (found.error > (pass == 0 ? kPromisingStageError : kNearStageError)) break;
      // A later pass is more exact, though the tolerance may hide that.
      if (found.error < std::max(best.error, kStageError)) best = std::move(found);
    }
    if (best.error >= kStageError || !is_usable(best.code)) return std::nullopt;
    return best;
  }

 private:
  /// The code's stage from the start shape that its leaves share, which replaces `shape`.
  StageFit with_common_shape(const Code& code, int rounds, std::vector<Point>& shape) const {
    const std::vector<Affine> leaves = compositions_of(lower(code), rounds);
    StageFit found;
    const auto try_shape = [&](const cv::Mat1f& ink, double least_share) {
      std::vector<Point> common = common_shape(ink, leaves, rounds, least_share);
      context_.log.check();
      context_.log.add_work(pixel_work(
          pixels_.total() +
              std::min(leaves.size() * common.size(), kMostStageOverdraw * pixels_.total()),
          2));
      StageFit drawn = drawn_stage(code, leaves, common, rounds);
      if (drawn.error >= found.error) return;
      found = std::move(drawn);
      shape = std::move(common);
    };
    try_shape(pixels_, kCommonInk);
    // Thin lines that are a pixel apart share nothing, until they are widened.
    if (is_thin_ && found.error >= kStageError) try_shape(wider_pixels_, kCommonInk);
    // Nearly every solid leaf may have a neighbour on the same side, which is no part of it.
    if (!is_thin_ && found.error >= kStageError && found.error < 2 * kNearStageError)
      try_shape(pixels_, 1 - 0.5 / kPulledLeaves);
    return found;
  }

  static cv::Mat1b nearness() {
    return cv::Mat1b::ones(2 * kTolerancePixels + 1, 2 * kTolerancePixels + 1);
  }

  /// At first the cells are so large that only a leaf's place and spread show.
  void descend(Individual& stage, std::vector<Point> shape, int rounds, int pass) const {
    int level = pass == 0 ? kFewMapsLevel : kFineDensityLevel;
    while (level < kFinestDensityLevel &&
           fitter_.target().level(level).cell_pixels * kCellsPerLeaf * (1 + pass) >
               leaf_pixels(rounds))
      ++level;
    Landscape landscape = fitter_.target().landscape(level, detail::ModelKind::kStage);
    landscape.plan.stage = rounds;
    const double leaves = std::pow(stage.code.size(), rounds);
    const auto wanted = static_cast<std::size_t>(
        std::clamp<double>(kStagePoints / leaves, kLeastStartPoints, kMostStartPoints));
    Random random(0);
    random.shuffle(shape);
    shape.resize(std::min<std::size_t>(shape.size(), 32 * wanted));
    DensityField field = *landscape.field;
    field.sources.clear();
    for (const auto& cell :
         k_means_cells(shape, static_cast<int>(std::min(wanted, shape.size())), random))
      field.sources.push_back({field_point(moment_frame(cell, kLeastSpread) * Point{}),
                               static_cast<float>(cell.size()) / static_cast<float>(shape.size())});
    landscape.field = std::make_shared<DensityField>(std::move(field));
    stage.extra = {{}, 1};
    descend_all(context_, landscape, {&stage, 1});
  }

  /// The start shape is where so many of the leaves, taken back to full size, have ink.
  std::vector<Point> common_shape(const cv::Mat1f& ink, std::vector<Affine> leaves, int rounds,
                                  double least_share) const {
    const double side = (1 + 2 * kStartShapeMargin) * box_.longer_side();
    const int samples = std::min(
        static_cast<int>(2 * (1 + 2 * kStartShapeMargin) * leaf_pixels(rounds)), kMostShapeSamples);
    const Affine from_samples = translation(box_.centre() - 0.5 * Point{side, side}) *
                                scaling(side / samples, side / samples);
    Random(0).shuffle(leaves);
    leaves.resize(std::min<std::size_t>(leaves.size(), kPulledLeaves));
    cv::Mat1f sum = cv::Mat1f::zeros(samples, samples);
    context_.log.add_work(pixel_work(sum.total() * leaves.size(), 3));
    for (const Affine& leaf : leaves) {
      const Affine m = translation({-0.5, -0.5}) * to_pixels_ * leaf * from_samples;
      cv::Mat1f pulled;
      cv::warpAffine(ink, pulled, cv::Matx23d(m.a, m.b, m.e, m.c, m.d, m.f), sum.size(),
                     cv::INTER_LINEAR | cv::WARP_INVERSE_MAP);
      sum += pulled;
    }
    double most = 0;
    cv::minMaxLoc(sum, nullptr, &most);
    std::vector<Point> shape;
    for (int y = 0; y < samples && 2 * most > static_cast<double>(leaves.size()); ++y) {
      for (int x = 0; x < samples; ++x) {
        if (sum(y, x) >= least_share * most)
          shape.push_back(from_samples * Point{static_cast<double>(x), static_cast<double>(y)});
      }
    }
    return shape;
  }

  StageFit drawn_stage(const Code& code, std::span<const Affine> leaves,
                       std::span<const Point> shape, int rounds) const {
    // Leaves that lie this deep on each other would not show as a stage.
    if (shape.empty() || leaves.size() * shape.size() > kMostStageOverdraw * pixels_.total())
      return {};
    StageFit stage{conjugate(code, inverse(fitter_.from_plane())), rounds};
    cv::Mat1b drawn = cv::Mat1b::zeros(pixels_.size());
    for (const Affine& leaf : leaves) {
      const Affine to_pixels = to_pixels_ * leaf;
      for (const Point point : shape) {
        const Point at = to_pixels * point;
        if (at.x >= 0 && at.y >= 0 && at.x < pixels_.cols && at.y < pixels_.rows)
          drawn(static_cast<int>(at.y), static_cast<int>(at.x)) = 255;
      }
    }
    const Affine to_plane = inverse(fitter_.from_plane());
    for (const Point point : shape) stage.shape.push_back(to_plane * point);
    cv::Mat1b near_drawn;
    cv::dilate(drawn, near_drawn, nearness());
    stage.error =
        (cv::countNonZero((pixels_ > 0) & ~near_drawn) + cv::countNonZero(drawn & ~near_ink_)) /
        outline_pixels_;
    stage.mismatches = cv::countNonZero((pixels_ > 0) != drawn) / outline_pixels_;
    return stage;
  }

  SearchContext& context_;
  DensityFitter& fitter_;
  const cv::Mat1f& pixels_;
  cv::Mat1f wider_pixels_;
  Affine to_pixels_;
  Code start_;
  Box box_;
  double scale_ = 0;
  bool is_regular_ = false, is_thin_ = false;
  double outline_pixels_ = 0;
  cv::Mat1b near_ink_;
};

StageTrial::StageTrial(SearchContext& context, DensityFitter& ink, const Code& code,
                       double least_leaf_pixels) {
  if (code.size() < 2 || code.size() >= detail::kMaxKernelMaps) return;
  fitter_ = std::make_unique<StageFitter>(context, ink, code);
  while (std::pow(code.size(), rounds_ + 1) <= kMostStageLeaves &&
         fitter_->leaf_pixels(rounds_ + 1) >= least_leaf_pixels)
    ++rounds_;
}

StageTrial::~StageTrial() = default;

void StageTrial::try_next_depth() {
  std::optional<StageFit> found = fitter_->fit(rounds_--);
  if (!found) return;
  // Every stage is also an earlier one of a richer shape, so that must be clearly closer to win.
  // It is when the deeper one has only hidden its finest holes within the tolerance.
  const bool is_closer =
      !best_ || found->mismatches <= std::max(best_->mismatches - kCloserStage,
                                              kCloserStageShare * best_->mismatches);
  if (!is_closer || found->mismatches < kCloserStage) rounds_ = 0;
  if (is_closer) best_ = std::move(found);
}

std::optional<StageFit> fit_stage_at(SearchContext& context, DensityFitter& ink, const Code& code,
                                     int rounds) {
  return StageFitter(context, ink, code).fit(rounds);
}

}  // namespace ifsfit
