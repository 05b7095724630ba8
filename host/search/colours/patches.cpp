#include "search/colours/patches.hpp"

#include "model/code.hpp"
#include "model/walk.hpp"
#include "search/colours/settings.hpp"

namespace ifsfit {
namespace {

using namespace settings;

constexpr int kDensitySteps = 256;
constexpr double kStepsPerDoubling = 10;
constexpr int kBrightStep = 200;
constexpr int kSettlingVisits = 100;
/// A colour follows from the maps before, which are wrong for some steps after each leg.
constexpr int kVisitsPerLeg = 2000;

/// A channel at its end, where a flame may have been brighter still.
bool may_be_clipped(Pixel pixel, Color background) {
  return background == Color{} && std::max({pixel.r, pixel.g, pixel.b}) == 255;
}

}  // namespace

Eigen::RowVector3d contrast_of(Pixel pixel, Color background) {
  return pixel.a / 255.0 *
         Eigen::RowVector3d(pixel.r - background.r, pixel.g - background.g, pixel.b - background.b);
}

Patches::Patches(const Model& model, const Figure& original, Backend& backend)
    : background_(model.background), width_(original.mask.width) {
  const auto ink = static_cast<double>(std::ranges::count(original.mask.values, 1));
  side_ = std::max(2, static_cast<int>(std::lround(std::sqrt(ink / kColorPatches))));
  numbers_ = cv::Mat1i(1 + original.mask.height / side_, 1 + width_ / side_, -1);
  walk(model);
  add_members(original, draw_density(backend, model, kColorDensityPoints));
  contrasts_ = contrasts_in(original.picture);
}

int Patches::patch_of(int pixel) const {
  return numbers_(pixel / width_ / side_, pixel % width_ / side_);
}

void Patches::walk(const Model& model) {
  Walker walker(lower(model), kVisitsPerLeg);
  const Affine to_pixels = plane_to_pixels(model.view);
  Random random(0);
  std::vector<double> points;
  while (orbit_.size() < kColorOrbitPoints) {
    const Footstep& step = walker.next(random);
    const Point at = to_pixels * walker.placed(step.point, random);
    Visit& visit = orbit_.emplace_back(Visit{step.map, -1});
    if (orbit_.size() < kSettlingVisits ||
        !(at.x >= 0 && at.y >= 0 && at.x < model.view.width && at.y < model.view.height))
      continue;
    int& number = numbers_(static_cast<int>(at.y) / side_, static_cast<int>(at.x) / side_);
    if (number < 0) number = static_cast<int>(points.size());
    points.resize(std::max<std::size_t>(points.size(), number + 1));
    ++points[visit.patch = number];
  }
  points_ = Eigen::Map<Eigen::VectorXd>(points.data(), std::ssize(points));
}

void Patches::add_members(const Figure& original, const cv::Mat1f& density) {
  std::vector<float> drawn;
  std::ranges::copy_if(std::span(density[0], density.total()), std::back_inserter(drawn),
                       [](float share) { return share > 0; });
  if (drawn.empty()) drawn = {1};
  const auto bright =
      drawn.begin() + std::lround(kBrightShare * static_cast<double>(drawn.size() - 1));
  std::ranges::nth_element(drawn, bright);
  bright_share_ = *bright;

  const Picture& picture = original.picture;
  const bool is_mostly_clipped =
      4 * std::ranges::count_if(picture.pixels,
                                [&](Pixel pixel) { return may_be_clipped(pixel, background_); }) >
      std::ssize(drawn);
  Eigen::VectorXd pixels = Eigen::VectorXd::Zero(count());
  for (int pixel = 0; pixel < std::ssize(picture.pixels); ++pixel) {
    const bool is_ink = original.mask.values[pixel] != 0;
    if ((density(pixel) == 0 && !is_ink) || patch_of(pixel) < 0 ||
        (!is_mostly_clipped && may_be_clipped(picture.pixels[pixel], background_)))
      continue;
    const double step =
        density(pixel) > 0
            ? kBrightStep + kStepsPerDoubling * std::log2(density(pixel) / bright_share_)
            : 0;
    members_.push_back({pixel, patch_of(pixel), cv::saturate_cast<std::uint8_t>(step), is_ink});
    ++pixels(patch_of(pixel));
  }
  const Eigen::ArrayXd trust = points_.array() / (points_.array() + kTrustedPatchPoints);
  scales_ =
      (trust / pixels.array().max(1) / std::max(3 * (trust * pixels.array()).sum(), 1.0)).sqrt();
}

Eigen::MatrixX3d Patches::contrasts_in(const Picture& picture) const {
  Eigen::MatrixX3d sums = Eigen::MatrixX3d::Zero(count(), 3);
  for (const Member& member : members_)
    sums.row(member.patch) += contrast_of(picture.pixels[member.pixel], background_);
  return scales_.asDiagonal() * sums;
}

Eigen::VectorXd Patches::levels(const std::optional<Light>& light) const {
  std::array<double, kDensitySteps> level_of_step{};
  for (int step = 1; light && step < kDensitySteps; ++step)
    level_of_step.at(step) = light->level_of(std::exp2((step - kBrightStep) / kStepsPerDoubling));
  Eigen::VectorXd sums = Eigen::VectorXd::Zero(count());
  for (const Member& member : members_)
    sums(member.patch) +=
        light ? level_of_step[member.density_step] : static_cast<double>(member.is_ink);
  return sums.cwiseProduct(scales_);
}

}  // namespace ifsfit
