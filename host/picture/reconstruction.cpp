#include "picture/reconstruction.hpp"

#include "imageio/decoders.hpp"
#include "picture/backdrop.hpp"
#include "picture/comparison.hpp"
#include "picture/settings.hpp"

namespace ifsfit {
namespace {

/// Point counts are tried from the number of ink pixels upwards, in these steps.
constexpr double kPointsGrowth = 1.3;
/// More points are drawn while each step finds this share of the ink anew, up to the limit.
constexpr double kLeastGain = 0.002;
constexpr std::int64_t kMostPointsPerInkPixel = 60;
/// A tiny figure gains no pixel in many a step, so neither limit holds below this.
constexpr std::int64_t kFewPoints = 20'000;
/// Once the drawing has about as much ink, it goes on only while its new pixels are ink this often.
constexpr double kDenseEnough = 0.99;
constexpr double kLeastHitShare = 0.8;
constexpr std::int64_t kShadedPointsPerInkPixel = 30;
constexpr std::int64_t kBlendedPointsPerInkPixel = 120;  ///< Their colours are noisy too.
constexpr std::int64_t kLeastShadedPoints = 300'000;
constexpr std::int64_t kMostShadedCopyPoints = 10'000'000;
constexpr double kLeastPaintedShare = 0.15;  ///< Of the picture.

/// One drawing of so many points holds all sparser ones, and is mostly enough.
constexpr std::int64_t kFirstPointsPerInkPixel = 24;

Mask blank_like(const Mask& mask) {
  return {mask.width, mask.height, std::vector<std::uint8_t>(mask.values.size())};
}

/// The least mark that so many of all the points have.
std::uint32_t least_mark(std::int64_t points, std::int64_t all) {
  return 1 + static_cast<std::uint32_t>(static_cast<double>(all - points) /
                                        static_cast<double>(all) * (UINT32_MAX - 1.0));
}

/// How many of the points to keep, or nothing if even all are too few.
std::optional<std::int64_t> fitting_points(std::span<const std::uint32_t> marks, std::int64_t all,
                                           const Mask& wanted, std::int64_t ink) {
  std::vector<std::int64_t> steps;
  for (auto points = static_cast<double>(ink); points <= static_cast<double>(all);
       points *= kPointsGrowth)
    steps.push_back(std::llround(points));
  std::vector<std::uint32_t> least(steps.size());
  std::ranges::transform(steps, least.begin(),
                         [&](std::int64_t points) { return least_mark(points, all); });
  std::vector<std::array<double, 2>> fresh(steps.size() + 1);  // Off the ink, and on it.
  for (std::size_t at = 0; at < marks.size(); ++at) {
    if (marks[at] != 0)
      ++fresh[std::ranges::lower_bound(least, marks[at], std::ranges::greater()) - least.begin()]
             [wanted.values[at] != 0 ? 1 : 0];
  }
  double drawn = 0;
  double common = 0;
  for (std::size_t step = 0; step < steps.size(); ++step) {
    const double hits = fresh[step][1];
    const double gained = fresh[step][0] + hits;
    drawn += gained;
    common += hits;
    const bool as_dense =
        drawn >= kDenseEnough * static_cast<double>(ink) && hits < kLeastHitShare * gained;
    const bool saturated = gained < kLeastGain * static_cast<double>(ink) &&
                           (steps[step] > kFewPoints || common == static_cast<double>(ink));
    if (as_dense || saturated) return steps[step];
  }
  return std::nullopt;
}

Reconstruction reconstruct_flat(const Model& model, const Mask& wanted, Backend& backend) {
  const std::int64_t ink = std::max(1, cv::countNonZero(as_matrix(wanted)));
  const auto points_for = [&](std::int64_t each) { return std::max(each * ink, 2 * kFewPoints); };
  std::int64_t all = points_for(kFirstPointsPerInkPixel);
  std::vector<std::uint32_t> marks = draw_marks(backend, model, all);
  std::optional<std::int64_t> kept = fitting_points(marks, all, wanted, ink);
  if (const std::int64_t more = points_for(kMostPointsPerInkPixel); !kept && more > all) {
    marks = draw_marks(backend, model, all = more);
    kept = fitting_points(marks, all, wanted, ink);
  }
  const std::int64_t points = kept.value_or(all);
  const std::uint32_t least = least_mark(points, all);
  Figure drawn{model.blend ? draw(backend, model, {all}).picture
                           : blank_picture(wanted.width, wanted.height),
               blank_like(wanted)};
  for (std::size_t at = 0; at < marks.size(); ++at) {
    const bool is_drawn = marks[at] >= least;
    drawn.mask.values[at] = is_drawn ? 1 : 0;
    if (is_drawn && model.blend) continue;
    const Color color =
        is_drawn ? model.maps[marks[at] % (1U << detail::kOwnerBits) - 1].color : model.background;
    drawn.picture.pixels[at] = {color.r, color.g, color.b};
  }
  return {std::move(drawn), points};
}

Reconstruction reconstruct_shaded(const Model& model, const Figure& original, Backend& backend) {
  const cv::Mat1b ink = as_matrix(original.mask);
  const std::int64_t each = model.blend ? kBlendedPointsPerInkPixel : kShadedPointsPerInkPixel;
  const bool has_flame = model.tone && model.tone->flame;
  // Only a flame's light tells whether the picture's pixels were supersampled.
  RenderOptions options{
      std::clamp(each * cv::countNonZero(ink), kLeastShadedPoints, kMostShadedCopyPoints),
      has_flame ? 0 : 1};
  // A painting is measured as `render` draws it, since fewer points would leave holes.
  if (model.blend && !has_flame &&
      cv::countNonZero(ink) > kLeastPaintedShare * static_cast<double>(ink.total()))
    options = {};
  Figure drawn{draw(backend, model, options).picture, blank_like(original.mask)};
  const cv::Mat1b contrast = contrast_with(original.picture, model.background);
  double faintest_ink = 0;
  double strongest_paper = 0;
  cv::minMaxLoc(contrast, &faintest_ink, nullptr, nullptr, nullptr, ink);
  cv::minMaxLoc(contrast, nullptr, &strongest_paper, nullptr, nullptr, ink == 0);
  // In a histogram of few points, the faintest ink is far above the density that they sample.
  const double threshold =
      std::clamp((faintest_ink + strongest_paper) / 2, 1.0, std::max(faintest_ink, 1.0));
  as_matrix(drawn.mask).setTo(1, contrast_with(drawn.picture, model.background) >= threshold);
  return {std::move(drawn), options.points > 0 ? options.points : enough_points(model)};
}

}  // namespace

Reconstruction reconstruct(const Model& model, const Figure& original, Backend& backend) {
  Model sized = model;
  sized.view.width = original.mask.width;
  sized.view.height = original.mask.height;
  if (lower(model).is_game())
    return model.tone ? reconstruct_shaded(sized, original, backend)
                      : reconstruct_flat(sized, original.mask, backend);
  sized.tone.reset();
  Drawing drawing = draw(backend, sized);
  Mask mask = blank_like(original.mask);
  as_matrix(mask).setTo(1, drawing.coverage > ink_settings::kThreshold / 255.0);
  return {{std::move(drawing.picture), std::move(mask)}};
}

}  // namespace ifsfit
