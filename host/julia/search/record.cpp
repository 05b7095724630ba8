#include "julia/search/record.hpp"

#include "julia/search/settings.hpp"
#include "picture/comparison.hpp"

namespace ifsfit {

void conclude(FitRecord& record, JuliaFit fit, const Picture& picture, double seconds) {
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
  const Measures& measures = result.measures;
  record.history.push_back({record.history.empty() ? 0 : record.history.back().iteration + 1,
                            seconds, "julia", result.model, std::ssize(picture.pixels),
                            measures.active, measures.intersection, measures.union_size});
}

}  // namespace ifsfit
