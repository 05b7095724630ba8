#include "julia/search/record.hpp"

#include "julia/search/settings.hpp"
#include "picture/comparison.hpp"

namespace ifsfit {

std::optional<FitRecord> record_julia_fit(Backend& backend, const Picture& picture,
                                          Rectangle region) {
  std::optional<JuliaFit> found = fit_julia(backend, picture, region);
  if (!found) return std::nullopt;
  JuliaFit& fit = *found;
  FitRecord record;
  FitResult& result = record.result;
  result.model = {.view = fit.view, .background = fit.background, .julia = std::move(fit.julia)};
  result.exact = result.exact_shape = fit.is_exact;
  result.agreement = fit.agreement;
  result.needed_agreement = settings::kExactJulia;
  if (!fit.is_exact)
    result.advice =
        "Its drawing differs from the picture; --crop may help if that shows more than the set.";
  record.original = figure_against(picture, fit.background, fit.region);
  record.reconstruction = {figure_against(std::move(fit.drawing), fit.background, fit.region)};
  result.measures = measure(record.original, record.reconstruction.figure);
  return record;
}

}  // namespace ifsfit
