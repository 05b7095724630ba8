#include "search/advice.hpp"

#include <fmt/core.h>

#include "picture/comparison.hpp"

namespace ifsfit {
namespace {

/// Dots miss most of any drawing, so they are held against the whole attractor, and only one way.
std::string shortfall_text(const FitRecord& fit, const Reading& reading, const Verdict& verdict) {
  if (reading.target.has_sparse_dots) {
    return fmt::format(
        "{:.1f}% of the dots lie off the attractor, and the others are no fair sample of it",
        100.0 * verdict.counts.missed / reading.target.fine().canvas->ink_cells);
  }
  const Unexplained rest = unexplained(fit.original.mask, fit.reconstruction.figure.mask);
  return fmt::format("{:.1f}% of the ink is not drawn{}, and {:.1f}% of the drawing is off the ink",
                     100 * rest.missed, rest.where.empty() ? "" : ", most of it " + rest.where,
                     100 * rest.stray);
}

std::string help_text(const FitRecord& fit, const Reading& reading, const Verdict& verdict) {
  const FitOptions& options = fit.options;
  const bool has_tone = fit.result.model.tone.has_value();
  if (options.kind && kind_of(fit.result.model) != options.kind)
    return "No model of the --kind that was asked for was found";
  if (fit.result.figures > 1) return "--figure N picks another figure";
  if (!has_tone && reading.target.is_smooth())
    return "A smooth shape has no exact code; more --maps give a closer likeness";
  if (fit.result.ending == Ending::kTimeLimit) return "A longer --time-limit may help";
  if (verdict.is_too_coarse) return "A larger or sharper picture would tell the codes apart";
  if (options.maps) return "Another number of --maps may help";
  // Points, arrays and masks hold nothing but the figure.
  if (options.ink.mask) return "Another --seed may help, if the figure has a code at all";
  if (has_tone && !options.tone.curve) return "--tone and --blur may help, if they are known";
  return "--crop or --mask may help if the ink in mask.png is more than the figure";
}

}  // namespace

std::string advice_for(const FitRecord& fit, const Reading& reading, const Verdict& verdict) {
  if (verdict.has_exact_shape) {
    return fit.options.tone.curve
               ? "The probabilities are only the nearest that were found."
               : "--tone and --blur may help, if they are known; --shading off ignores the shades.";
  }
  return fmt::format("{}. {}.", shortfall_text(fit, reading, verdict),
                     help_text(fit, reading, verdict));
}

}  // namespace ifsfit
