#include "search/density/density_fitter.hpp"

#include "backend/work.hpp"
#include "render/drawing.hpp"
#include "search/core/alignment.hpp"
#include "search/core/moments.hpp"
#include "search/refine/local_search.hpp"

namespace ifsfit {
namespace {

using namespace settings;
using detail::ModelKind;

Affine plane_of_density(const Target& target) {
  const Affine& frame = target.frame;
  return scaling(1 / radius_of(frame), 1 / radius_of(frame)) * translation({-frame.e, -frame.f});
}

double four_digits(double value) {
  const double scale = value > 0 ? std::pow(10, 3 - std::floor(std::log10(value))) : 1;
  return std::round(value * scale) / scale;
}

}  // namespace

DensityFitter::DensityFitter(SearchContext& context, const Shading& shading)
    : context_(context),
      shading_(shading),
      from_plane_(plane_of_density(context.target)),
      from_pixels_(from_plane_ * inverse(context.target.to_pixels())) {
  target_for(shading_.curve.value_or(Curve{}));
}

DensityTarget& DensityFitter::target_for(const Curve& curve) {
  const auto known = std::ranges::find(targets_, curve, &DensityTarget::curve);
  if (known != targets_.end()) return *known;
  context_.log.check();
  context_.log.add_work(pixel_work(shading_.levels.total(), 4));
  return targets_.emplace_back(shading_, curve, from_pixels_);
}

Code DensityFitter::code_of(const Individual& individual) const {
  return conjugate(individual.code, inverse(from_plane_));
}

Tone DensityFitter::tone_of(const DensityFit& fit) const {
  const double pixels_per_unit = plane_to_pixels(context_.target.view).a;
  const double all_mass = fit.target->mass() * fit.individual.extra.probability;
  const Curve& curve = fit.target->curve();
  return {curve.kind, curve.parameter, four_digits(pixels_per_unit * pixels_per_unit / all_mass),
          four_digits(fit.blur / pixels_per_unit), shading_.ramp};
}

DensityFit DensityFitter::descended(Individual individual, DensityTarget& target, int level,
                                    bool moves_maps) {
  Landscape landscape = target.landscape(level, ModelKind::kAttractor);
  landscape.plan.moves_maps = moves_maps;
  descend_all(context_, landscape, {&individual, 1});
  const double misfit = individual.cost / target.level(level).detail;
  // A steeper reading has more detail to divide by, so it must fit far better to be believed.
  // Under blur, only an exact code is evidence for one.
  const double blurred_doubt = misfit < kExactMisfit ? kBlurredCurveCost : kUnprovenCurveCost;
  const double doubt = shading_.blur > 0 ? blurred_doubt : kCurveCost;
  const bool is_guessed = target.curve() != shading_.curve.value_or(Curve{});
  return {individual, &target, shading_.blur, misfit,
          std::log(misfit + kMisfitFloor) +
              kCostPerMap * static_cast<double>(individual.code.size()) + (is_guessed ? doubt : 0)};
}

// Compared on the middle level, which is four times as cheap.
DensityFit DensityFitter::with_best_curve(DensityFit fit, bool moves_maps) {
  if (shading_.is_curve_given || fit.misfit < (shading_.curve ? kExactMisfit : kCleanMisfit))
    return fit;
  DensityFit best = descended(fit.individual, *fit.target, kMiddleDensityLevel, moves_maps);
  best.fitness -= kNotableGain;
  for (const Curve& curve : kUsualCurves) {
    if (curve == fit.target->curve()) continue;
    DensityFit other =
        descended(fit.individual, target_for(curve), kMiddleDensityLevel, moves_maps);
    if (other.fitness < best.fitness) best = std::move(other);
  }
  return best.target == fit.target
             ? fit
             : descended(best.individual, *best.target, kFineDensityLevel, moves_maps);
}

DensityFit DensityFitter::with_imputed_peaks(DensityFit fit) {
  const Code code = code_of(fit.individual);
  if (!shading_.is_clipped || fit.misfit >= kLikeMisfit || !is_usable(code)) return fit;
  const cv::Mat1f drawn = draw_density(context_, context_.target.to_model(code), kImputedPoints);
  return descended(fit.individual,
                   targets_.emplace_back(shading_, fit.target->curve(), from_pixels_, drawn),
                   kFineDensityLevel, true);
}

DensityFit DensityFitter::weighed(const Code& code) {
  return with_best_curve(
      descended({conjugate(code, from_plane_)}, target(), kFineDensityLevel, false), false);
}

void DensityFitter::fit_blur(DensityFit& fit) {
  if (shading_.is_blur_given || fit.blur == 0) return;
  for (const double blur : {fit.blur * kBlurStep, fit.blur / kBlurStep}) {
    Landscape landscape = fit.target->landscape(kFinestDensityLevel, ModelKind::kAttractor);
    landscape.field = fit.target->with_blur(kFinestDensityLevel, blur);
    Individual trial = fit.individual;
    descend_all(context_, landscape, {&trial, 1});
    if (trial.cost >= fit.individual.cost) continue;
    fit.individual = std::move(trial);
    fit.blur = blur;
    return;
  }
}

void DensityFitter::search_near(DensityFit& fit) {
  Landscape landscape = fit.target->landscape(kFinestDensityLevel, ModelKind::kAttractor);
  landscape.field = fit.target->with_blur(kFinestDensityLevel, fit.blur);
  landscape.plan.steps = 0;
  const auto costs = [&](const std::vector<Code>& codes) {
    std::vector<Individual> trials;
    trials.reserve(codes.size());
    for (const Code& code : codes) trials.push_back({code, fit.individual.extra});
    descend_all(context_, landscape, trials);
    Vector values(trials.size());
    std::ranges::transform(trials, values.begin(), &Individual::cost);
    return values;
  };
  fit.individual.code = search_locally(
      context_, fit.individual.code,
      {.frame = landscape.ink.frame,
       .cells_per_unit = landscape.field->grid.cells_per_unit,
       .iterations = std::min(kDensityRefineIterations, context_.parameters.local_iterations),
       .first_step = kDensityRefineStep,
       .last_step = kDensityRefineStep / 2,
       .errors = costs});
}

// The usual curves lie far apart, and a wrong one bends the probabilities.
void DensityFitter::fit_curve(DensityFit& fit) {
  const Curve first = fit.target->curve();
  if (shading_.curve || first.kind == ToneCurve::kLinear) return;
  const double step = first.kind == ToneCurve::kLog ? kLogStep : kPowerStep;
  for (const double factor : {step, 1 / step}) {
    DensityFit other =
        descended(fit.individual, target_for({first.kind, four_digits(first.parameter * factor)}),
                  kFineDensityLevel, true);
    if (other.fitness < fit.fitness) fit = std::move(other);
  }
}

// Only the finest level shows which way round a small copy lies.
void DensityFitter::turn_small_maps(DensityFit& fit) {
  if (fit.misfit >= kLikeMisfit || fit.blur > 0) return;
  Landscape finest = fit.target->landscape(kFinestDensityLevel, ModelKind::kAttractor);
  finest.plan.steps = kTurnSteps;
  std::vector<Individual> trials{fit.individual};
  const Code& code = fit.individual.code;
  const Map& smallest = *std::ranges::min_element(
      code, {}, [](const Map& map) { return singular_values(map.transform).larger; });
  if (singular_values(smallest.transform).larger > kSmallCopy) return;
  for (const Affine& turned :
       turns_of(smallest.transform, finest.ink.frame, 2 * kRandomTurns, context_.random))
    trials.emplace_back(fit.individual).code[&smallest - code.data()].transform = turned;
  descend_all(context_, finest, trials);
  fit = descended(*std::ranges::min_element(trials, {}, &Individual::cost), *fit.target,
                  kFinestDensityLevel, true);
}

DensityFit DensityFitter::polished(const Code& code, const Curve& curve) {
  DensityFit fit =
      descended({conjugate(code, from_plane_)}, target_for(curve), kFineDensityLevel, true);
  fit_curve(fit);
  fit = with_imputed_peaks(std::move(fit));
  for (double before = kInfeasible;;) {
    fit = descended(fit.individual, *fit.target, kFinestDensityLevel, true);
    if (!(fit.fitness < std::exchange(before, fit.fitness) - kNotableGain)) break;
  }
  turn_small_maps(fit);
  fit_blur(fit);
  search_near(fit);
  return fit;
}

}  // namespace ifsfit
