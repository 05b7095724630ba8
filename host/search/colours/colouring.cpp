#include "search/colours/colouring.hpp"

#include <bitset>

#include "model/blend.hpp"
#include "search/colours/places.hpp"
#include "search/colours/settings.hpp"
#include "search/core/alignment.hpp"
#include "search/density/density_fitter.hpp"

namespace ifsfit {
namespace {

using namespace settings;

/// Shades of one colour are a density, or the edges of flat ink.
bool has_many_hues(const Figure& figure, Color background) {
  constexpr int kSteps = 32;
  constexpr double kLeastContrast = 40;
  std::bitset<std::size_t{kSteps} * kSteps * kSteps> seen;
  for (std::size_t at = 0; at < figure.mask.values.size(); at += 3) {
    if (figure.mask.values[at] == 0) continue;
    const Eigen::Array3d contrast =
        contrast_of(figure.picture.pixels[at], background).array().abs();
    if (contrast.maxCoeff() < kLeastContrast) continue;
    const Eigen::Array3i hue = (contrast * ((kSteps - 0.5) / contrast.maxCoeff())).cast<int>();
    seen.set((hue(0) * kSteps + hue(1)) * kSteps + hue(2));
  }
  return seen.count() >= kLeastBlendedColors;
}

/// Where flat ink misses the outline by a pixel, its colours are not to blame, so such pixels are
/// taken from the original.
Picture colors_drawn_by(const Model& model, const Figure& original, Backend& backend,
                        int supersample) {
  Picture drawn = draw(backend, model, {kColorDensityPoints, supersample}).picture;
  const Pixel paper{model.background.r, model.background.g, model.background.b};
  for (std::size_t at = 0; !model.tone && at < drawn.pixels.size(); ++at) {
    if ((drawn.pixels[at] == paper) != (original.mask.values[at] == 0))
      drawn.pixels[at] = original.picture.pixels[at];
  }
  return drawn;
}

double bits_for(const Patches& patches, const BlendFit& fit) {
  const double numbers =
      3.0 * static_cast<double>(fit.colors.rows()) + (fit.light ? 2 : 0) +
      (fit.is_flat() ? 0 : (fit.stops > 0 ? 2 : 1)) * static_cast<double>(fit.pulls.size());
  return 1.5 * patches.count() / kPatchesPerWitness * std::log2(fit.error + kColorNoise) +
         kBitsPerColorNumber * std::sqrt(numbers);
}

BlendFit best_look(const Patches& patches, const Model& model) {
  const std::size_t maps = model.maps.size();
  BlendFit flat = refined(patches, in_best_light(patches, {std::vector<Pull>(maps)}));
  if (flat.error < kColorNoise) return flat;
  std::vector<BlendFit> fits;
  for (const double speed : kBlendSpeeds)
    fits.push_back(solved(patches, {std::vector(maps, Pull{speed}), 0, flat.light}));
  fits = {flat,
          refined(patches, in_best_light(patches, std::ranges::min(fits, {}, &BlendFit::error)))};
  if (fits.back().error > kColorNoise / 2) {
    const std::optional<Light> light = fits.back().light;
    const BlendFit palette =
        in_best_light(patches, {guess_places(patches, model, light), kFitStops});
    if (palette.error < flat.error) fits.push_back(refined(patches, palette));
  }
  return std::ranges::min(fits, {}, [&](const BlendFit& fit) { return bits_for(patches, fit); });
}

/// The density that is left once the colours are divided out.
Shading hidden_density(const Patches& patches, const BlendFit& fit, const Light& light,
                       const Figure& original, Color background) {
  constexpr double kHeadroom = 2;
  const Eigen::MatrixX3d colors = patch_colors(patches, fit);
  const Picture& picture = original.picture;
  Shading shading{.levels = cv::Mat1f::zeros(picture.height, picture.width),
                  .curve = Curve{},
                  .is_blur_given = true,
                  .is_curve_given = true,
                  .region = {0, 0, picture.width, picture.height}};
  const Eigen::RowVector3d usual = colors.colwise().mean();
  for (int pixel = 0; pixel < std::ssize(picture.pixels); ++pixel) {
    const int patch = patches.patch_of(pixel);
    if (patch < 0 && original.mask.values[pixel] == 0) continue;
    const Eigen::RowVector3d color = patch < 0 ? usual : colors.row(patch);
    const double level =
        contrast_of(picture.pixels[pixel], background).dot(color) / (color.squaredNorm() + 1);
    shading.levels(pixel) = static_cast<float>(
        std::min(light.density_of(std::clamp(level, 0.0, kHeadroom)) / kHeadroom, 1.0));
  }
  return shading;
}

/// Colours and probabilities can stand in for each other in part, so they are fitted in turn.
void reweigh(SearchContext& context, const Figure& original, Model& model, Patches& patches,
             BlendFit& fit) {
  const Affine& to_user_plane = context.target.to_user_plane;
  for (int round = 0; round < kReweighings && fit.light && context.log.share_used() < 1; ++round) {
    const Shading shading = hidden_density(patches, fit, *fit.light, original, model.background);
    if (cv::countNonZero(shading.levels) == 0) return;
    DensityFitter fitter(context, shading);
    const Code start = conjugate(model.maps, fitter.from_plane() * inverse(to_user_plane));
    Model next = model;
    for (const bool moves_maps : {false, true}) {
      const Code code = fitter.code_of(
          fitter
              .descended({start}, fitter.target(),
                         moves_maps ? kFinestDensityLevel : kFineDensityLevel, moves_maps)
              .individual);
      if (!is_usable(code)) return;
      Model trial = model;
      trial.maps = conjugate(code, to_user_plane);
      Patches own(trial, original, context);
      const BlendFit other = refined(own, fit);
      if (other.error >= fit.error) continue;
      std::tie(next, patches, fit) = std::tuple(std::move(trial), std::move(own), other);
    }
    if (std::exchange(model, next) == next) return;
  }
}

}  // namespace

std::optional<Model> find_blend(SearchContext& context, const Model& model,
                                const Figure& original) {
  if (model.maps.size() > kMostBlendedMaps || !has_many_hues(original, model.background))
    return std::nullopt;
  Model blended = model;
  Patches patches(blended, original, context);
  if (patches.count() < kFinalStops) return std::nullopt;
  const Picture plain = colors_drawn_by(model, original, context, 1);
  const auto error_of = [&](const Picture& drawn) {
    return (patches.contrasts_in(drawn) - patches.contrasts()).squaredNorm() + kColorNoise;
  };
  if (kUnblendedShare * error_of(plain) < kColorNoise) return std::nullopt;
  BlendFit fit = best_look(patches, model);
  if ((fit.is_flat() && !fit.light) || fit.error > 2 * kUnblendedShare * error_of(plain))
    return std::nullopt;
  if (model.rule.empty() && !context.target.known)
    reweigh(context, original, blended, patches, fit);
  if (fit.stops > 0) {
    BlendFit finer = fit;
    finer.stops = kFinalStops;
    finer = solved(patches, finer);
    if (bits_for(patches, finer) < bits_for(patches, fit)) fit = finer;
  }
  blended = painted(blended, patches, fit);
  if (error_of(colors_drawn_by(blended, original, context, 0)) > kUnblendedShare * error_of(plain))
    return std::nullopt;
  return blended;
}

std::optional<Model> color_by_depth(Backend& backend, Model tree, const Figure& original) {
  const int depth = tree.trunk->depth;
  const Drawing drawing = draw(backend, tree);
  const cv::Mat1b depths = tree_in_view(tree).depths(backend);
  std::vector<Eigen::RowVector4d> sums(depth + 1, Eigen::RowVector4d::Zero());
  for (int at = 0; at < std::ssize(original.mask.values); ++at) {
    const Pixel pixel = original.picture.pixels[at];
    // The edges of thin lines are paler than their ink.
    if (original.mask.values[at] != 0 && depths(at) <= depth)
      sums[depths(at)] +=
          std::pow(drawing.coverage(at), 8) * Eigen::RowVector4d(pixel.r, pixel.g, pixel.b, 1);
  }
  const auto error_of = [&](const Drawing& drawn) {
    const Picture& picture = drawn.picture;
    double error = 0;
    for (int at = 0; at < std::ssize(picture.pixels); ++at) {
      if (original.mask.values[at] != 0 && drawn.coverage(at) > 0.9)
        error += kColorNoise + (contrast_of(picture.pixels[at], {}) -
                                contrast_of(original.picture.pixels[at], {}))
                                       .squaredNorm() /
                                   3;
    }
    return error;
  };
  // Each level lies a little further along the palette, and owns the steps nearest to it.
  const double speed = 1 / (depth / 1.5 + 1);
  Blend blend{std::vector(tree.maps.size(), Pull{speed, 1}), {}};
  for (int step = 0; step < kPaletteSize; ++step) {
    int level =
        std::min(depth, cvRound(std::log1p(-(step + 0.5) / kPaletteSize) / std::log1p(-speed)));
    while (level > 0 && sums[level](3) == 0) --level;
    const Eigen::RowVector4d mean = sums[level] / std::max(sums[level](3), 1e-30);
    blend.palette.push_back(color_of({mean(0), mean(1), mean(2)}));
  }
  tree.blend = blend;
  if (error_of(draw(backend, tree)) >= 1.5 * kUnblendedShare * error_of(drawing))
    return std::nullopt;
  return tree;
}

}  // namespace ifsfit
