#include "search/advice.hpp"

#include <fmt/core.h>

#include "picture/comparison.hpp"

namespace ifsfit {
namespace {

/// Clutter leaves so many times more ink undrawn than is drawn off the ink.
constexpr double kClutterLike = 2;
/// Of the ink's side. Some of it lies so far from the drawing, as a lost twig does not.
constexpr double kClutterDistance = 0.08;
/// Of the ink. Maps that miss less are affine enough.
constexpr double kSmallShortfall = 0.01;

std::string shortfall_text(const Unexplained& rest) {
  return fmt::format("{:.1f}% of the ink is not drawn{}, and {:.1f}% of the drawing is off the ink",
                     100 * rest.missed, rest.where.empty() ? "" : ", most of it " + rest.where,
                     100 * rest.stray);
}

std::string help_text(const FitRecord& fit, const Reading& reading, const Verdict& verdict,
                      const Unexplained& rest) {
  const FitOptions& options = fit.options;
  const bool has_tone = fit.result.model.tone.has_value();
  if (options.kind && kind_of(fit.result.model) != options.kind)
    return "No model of the --kind that was asked for was found";
  if (verdict.objection == Objection::kMostlyClutter)
    return "This is only a small part of the picture; --crop or --mask marks the figure";
  if (verdict.objection == Objection::kLostPart)
    return "What is not drawn recurs under the maps, so the code lacks a part; more --effort may "
           "find it";
  if (verdict.objection == Objection::kNotSimplest)
    return "The code draws the figure, but a simpler one may do so too";
  if (fit.result.figures > 1) return "--figure N picks another figure";
  if (!has_tone && reading.target.is_smooth())
    return std::ssize(fit.result.model.maps) < detail::kMaxKernelMaps && !options.kind
               ? "A smooth shape has no exact code; more --maps give a closer likeness"
               : "A smooth shape has no exact code";
  if (verdict.objection == Objection::kTooPlain)
    return "The figure is too coarse to tell one code from another; a larger or sharper picture "
           "may help";
  if (options.similarities) return "The figure may need maps that --similarities forbids";
  if (fit.result.ending == Ending::kEvaluationLimit) return "More --evaluations may help";
  if (fit.result.ending == Ending::kTimeLimit) return "A longer --time-limit may help";
  if (options.maps && options.maps->most < detail::kMaxKernelMaps)
    return "Another number of --maps may help";
  if (has_tone && !options.tone.curve) return "--tone and --blur may help, if they are known";
  // Only a drawing that is right in most places shows that the rest may be clutter.
  if (verdict.is_near() && !options.ink.mask && rest.missed > kClutterLike * rest.stray &&
      fit.result.measures.hausdorff > kClutterDistance * reading.target.to_pixels().a)
    return "--crop or --mask may help if the ink in mask.png is more than the figure";
  if (std::max(rest.missed, rest.stray) < kSmallShortfall)
    return "The outline fits, but the detail within it differs where report.html marks it";
  if (options.effort == kMaxEffort || options.preset != Preset::kDefault)
    return "The figure's maps may not be affine, or it may have none";
  return "The figure's maps may not be affine, or it may have none; if it has, more --effort may "
         "find them";
}

}  // namespace

std::string advice_for(const FitRecord& fit, const Reading& reading, const Verdict& verdict) {
  if (fit.result.decibels) {
    const char* closer = fit.result.ending == Ending::kTimeLimit
                             ? "A longer --time-limit gives a closer one."
                             : "More --effort gives a closer one.";
    if (fit.result.ending == Ending::kEvaluationLimit)
      closer = "More --evaluations give a closer one.";
    return reading.ink.is_photograph
               ? fmt::format("{} To compress a photograph, use `ifsfit pifs`.", closer)
               : closer;
  }
  if (verdict.has_exact_shape()) {
    return fit.options.tone.curve
               ? "The probabilities are only the nearest that were found."
               : "--tone and --blur may help, if they are known; --shading off ignores the shades.";
  }
  const Unexplained rest = unexplained(fit.original.mask, fit.reconstruction.figure.mask);
  return fmt::format("{}. {}.", shortfall_text(rest), help_text(fit, reading, verdict, rest));
}

}  // namespace ifsfit
