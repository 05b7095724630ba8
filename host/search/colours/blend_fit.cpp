#include "search/colours/blend_fit.hpp"

#include "model/blend.hpp"
#include "model/geometry.hpp"
#include "optimise/least_squares.hpp"
#include "search/colours/settings.hpp"

namespace ifsfit {
namespace {

using namespace settings;
using Mixtures = Eigen::Matrix<float, Eigen::Dynamic, Eigen::Dynamic, Eigen::RowMajor>;

/// How much of each colour the points of each patch hold.
Mixtures mixtures_of(const Patches& patches, const BlendFit& fit) {
  const auto maps = std::ssize(fit.pulls);
  Mixtures sums = Mixtures::Zero(patches.count(), fit.stops > 0 ? fit.stops : maps);
  double place = 0;
  std::array<float, kMostBlendedMaps> mixture{};
  for (const auto [map, patch] : patches.orbit()) {
    const Pull& pull = fit.pulls[map];
    if (fit.stops > 0) {
      place = (1 - pull.speed) * place + pull.speed * pull.place * (fit.stops - 1);
      if (patch < 0) continue;
      const int stop = std::min(static_cast<int>(place), fit.stops - 2);
      sums(patch, stop) += static_cast<float>(stop + 1 - place);
      sums(patch, stop + 1) += static_cast<float>(place - stop);
    } else {
      // The floor keeps a rare map's share from fading into numbers that are slow to work with.
      for (float& share : mixture) share = static_cast<float>(1 - pull.speed) * share + 1e-20F;
      mixture[map] += static_cast<float>(pull.speed);
      for (int other = 0; patch >= 0 && other < maps; ++other) sums(patch, other) += mixture[other];
    }
  }
  return patches.points().cast<float>().cwiseInverse().asDiagonal() * sums;
}

/// Sets the colours and the error, and returns the residuals.
Eigen::VectorXd solve_colors(const Patches& patches, const Mixtures& mixtures, BlendFit& fit) {
  const Mixtures design = patches.levels(fit.light).cast<float>().asDiagonal() * mixtures;
  const Eigen::MatrixX3f wanted = patches.contrasts().cast<float>();
  Eigen::MatrixXd normal = (design.transpose() * design).cast<double>();
  const double smoothing =
      kPaletteSmoothing * normal.trace() / static_cast<double>(normal.rows()) + 1e-30;
  normal.diagonal().array() += smoothing / 100;
  for (int stop = 0; stop + 1 < fit.stops; ++stop)
    normal.block<2, 2>(stop, stop) += smoothing * Eigen::Matrix2d{{1, -1}, {-1, 1}};
  fit.colors = normal.llt().solve(design.transpose().lazyProduct(wanted).cast<double>().eval());
  const Eigen::MatrixX3f residuals = design.lazyProduct(fit.colors.cast<float>().eval()) - wanted;
  fit.error = residuals.squaredNorm();
  return residuals.reshaped().cast<double>();
}

/// The numbers that steps may change. Those of the light come last.
std::vector<double*> unknowns_in(BlendFit& fit) {
  std::vector<double*> unknowns;
  for (Pull& pull : fit.is_flat() ? std::span<Pull>() : std::span(fit.pulls)) {
    unknowns.push_back(&pull.speed);
    if (fit.stops > 0) unknowns.push_back(&pull.place);
  }
  if (fit.light) unknowns.insert(unknowns.end(), {&fit.light->gain, &fit.light->gamma});
  return unknowns;
}

/// The light's numbers change by factors.
BlendFit moved(BlendFit fit, const Eigen::VectorXd& change) {
  constexpr double kGainPace = 8;
  const std::vector<double*> unknowns = unknowns_in(fit);
  const auto of_pulls = change.size() - (fit.light ? 2 : 0);
  for (int index = 0; index < of_pulls; ++index) *unknowns[index] += change(index);
  if (fit.light)
    fit.light = {std::clamp(fit.light->gain * std::exp(kGainPace * change(of_pulls)), 1e-2, 1e7),
                 std::clamp(fit.light->gamma * std::exp(change(of_pulls + 1)), 0.5, 8.0)};
  for (Pull& pull : fit.pulls)
    pull = {std::clamp(pull.speed, kLeastBlendSpeed, 1.0), std::clamp(pull.place, 0.0, 1.0)};
  return fit;
}

double rounded(double value) { return std::round(value * 1e4) / 1e4; }

/// By how much the colours must be weakened, and the light strengthened, for them to exist.
double excess_of(const Eigen::MatrixX3d& colors, Color background) {
  const Eigen::Array3d paper(background.r, background.g, background.b);
  std::vector<double> excesses{1};
  for (const auto& color : colors.rowwise()) {
    const Eigen::Array3d own = color.transpose();
    // A channel with no room at all can only be clipped.
    excesses.push_back((own.abs() / (own > 0).select(255 - paper, paper).max(128)).maxCoeff());
  }
  std::ranges::sort(excesses);
  return std::max(
      1.0, excesses[static_cast<std::size_t>(kInGamut * static_cast<double>(colors.rows()))]);
}

}  // namespace

BlendFit solved(const Patches& patches, BlendFit fit) {
  solve_colors(patches, mixtures_of(patches, fit), fit);
  return fit;
}

BlendFit in_best_light(const Patches& patches, BlendFit fit) {
  const Mixtures mixtures = mixtures_of(patches, fit);
  fit.light.reset();
  solve_colors(patches, mixtures, fit);
  // Every light can come near to none, so it must do clearly better.
  double to_beat = 0.8 * fit.error;
  for (const double gain : kLightGains) {
    for (const double gamma : kLightGammas) {
      BlendFit lit = fit;
      lit.light = {gain, gamma};
      solve_colors(patches, mixtures, lit);
      if (lit.error < to_beat) to_beat = (fit = lit).error;
    }
  }
  return fit;
}

BlendFit refined(const Patches& patches, BlendFit fit) {
  constexpr double kNudge = 0.01;
  constexpr double kLeastProgress = 0.03;
  constexpr double kLongestStep = 0.3;
  constexpr std::array<StepTrial, 3> kTrials{{{1e-4}, {1e-2}, {1}}};
  const auto count = std::ssize(unknowns_in(fit));
  if (count == 0) return solved(patches, std::move(fit));
  const auto linearise = [&] {
    const std::vector<double*> unknowns = unknowns_in(fit);
    const Mixtures mixtures = mixtures_of(patches, fit);
    const Eigen::VectorXd residuals = solve_colors(patches, mixtures, fit);
    Eigen::MatrixXd slopes(residuals.size(), count);
    for (int index = 0; index < count; ++index) {
      const bool is_light = fit.light && index >= count - 2;
      const double nudge = *unknowns[index] > 0.5 ? -kNudge : kNudge;
      BlendFit other = moved(fit, nudge * Eigen::VectorXd::Unit(count, index));
      slopes.col(index) =
          (solve_colors(patches, is_light ? mixtures : mixtures_of(patches, other), other) -
           residuals) /
          nudge;
    }
    const Eigen::MatrixXd normal = slopes.transpose() * slopes;
    return NormalEquations{normal, -slopes.transpose() * residuals,
                           Eigen::VectorXd::Constant(count, normal.diagonal().mean() + 1e-8)};
  };
  solve_least_squares(kBlendSteps, kTrials, linearise, [&](const Eigen::VectorXd& change) {
    BlendFit trial =
        solved(patches, moved(fit, change.cwiseMax(-kLongestStep).cwiseMin(kLongestStep)));
    if (!(trial.error < fit.error)) return StepResult::kRefused;
    // Colours that have become flat have fewer unknowns than these steps move.
    const bool has_settled =
        trial.error > (1 - kLeastProgress) * fit.error || trial.is_flat() != fit.is_flat();
    fit = std::move(trial);
    return has_settled ? StepResult::kSettled : StepResult::kTaken;
  });
  return fit;
}

Eigen::MatrixX3d patch_colors(const Patches& patches, const BlendFit& fit) {
  return mixtures_of(patches, fit).cast<double>().lazyProduct(fit.colors);
}

Model painted(Model model, const Patches& patches, const BlendFit& fit) {
  const double excess = fit.light ? excess_of(patch_colors(patches, fit), model.background) : 1;
  std::vector<Color> colors;
  for (const auto& own : fit.colors.rowwise()) {
    const Color paper = model.background;
    colors.push_back(color_of(
        {paper.r + own(0) / excess, paper.g + own(1) / excess, paper.b + own(2) / excess}));
  }
  Blend blend;
  for (const Pull& pull : fit.pulls)
    blend.pulls.push_back({rounded(pull.speed), rounded(pull.place)});
  if (fit.stops > 0) blend.palette = colors;
  for (std::size_t map = 0; fit.stops == 0 && map < colors.size(); ++map)
    model.maps[map].color = colors[map];
  model.blend = fit.is_flat() ? std::nullopt : std::optional(blend);
  summarise_colors(model);
  model.tone.reset();
  if (const auto& light = fit.light) {
    model.tone = {
        .white = patches.bright_share() * std::abs(determinant(plane_to_pixels(model.view))) /
                 light->gain,
        .flame = FlameLight{.brightness = std::pow(excess, light->gamma) / std::log1p(light->gain),
                            .gamma = rounded(light->gamma),
                            .gamma_threshold = 0,
                            .filter = 0}};
  }
  return model;
}

}  // namespace ifsfit
