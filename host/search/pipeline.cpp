#include "search/pipeline.hpp"

#include <tbb/parallel_invoke.h>

#include "model/formats/formats.hpp"
#include "search/core/alignment.hpp"
#include "search/default_method.hpp"
#include "search/evolve/moves.hpp"
#include "search/published/methods.hpp"
#include "search/refine/painting.hpp"
#include "search/settings.hpp"

namespace ifsfit {
namespace {

double search_seconds(const FitOptions& options, const Picture& picture) {
  const double limit = options.time_limit.value_or(
      options.preset == Preset::kDefault ? settings::kTimeLimit : kInfeasible);
  return std::max(
      limit - settings::kOutputSecondsPerPixel * static_cast<double>(picture.pixels.size()),
      limit / 2);
}

std::optional<Code> initial_code(const FitOptions& options, const Target& target) {
  if (!options.init) return std::nullopt;
  check_view(options.init->view);
  check_maps(options.init->maps, "the initial model");
  Code code = target.from_model(*options.init);
  require(is_usable(code),
          "the initial model has a map that hardly contracts, which the search cannot use");
  return code;
}

/// However the search ends, its last milestone is the result.
void search(SearchContext& context, const FitOptions& options, const Mask& labels,
            FitResult& result) {
  const std::optional<Code> init = initial_code(options, context.target);
  try {
    if (options.preset == Preset::kDefault) {
      run_default_method(context, init);
    } else {
      run_published_method(context, options.preset,
                           whole_picture_level(context.target, labels, context.parameters.mesh),
                           init);
    }
    result.ending = context.log.was_cut_short() ? Ending::kTimeLimit : Ending::kFinished;
  } catch (const SearchEnded& ended) {
    result.ending = ended.ending;
  } catch (const DeviceError& error) {
    if (context.log.history().empty()) throw;
    result.ending = Ending::kDeviceFailed;
    result.failure = error.what();
  }
  result.model = context.log.history().back().model;
}

}  // namespace

FitInput examine(Picture picture, const FitOptions& options, Stopwatch clock) {
  FitInput input{make_parameters(options),
                 SearchLog(options, clock, search_seconds(options, picture))};
  input.log.enter("ink");
  Ink ink = find_ink(picture, options.ink);
  input.log.enter("colors");
  input.clusters = cluster_colors(picture, ink, input.parameters.clustering);
  input.original = {std::move(picture), std::move(ink.mask)};
  input.background = ink.background;
  input.log.enter("open");
  return input;
}

FitRecord run_fit(FitInput input, const FitOptions& options, Backend& backend) {
  FitRecord record{.options = options,
                   .original = std::move(input.original),
                   .clusters = std::move(input.clusters)};
  record.options.on_progress = nullptr;
  record.options.stop = nullptr;
  FitResult& result = record.result;
  SearchLog& log = input.log;

  log.enter("prepare");
  log.excuse("open");
  const Target target = make_target(record.clusters, input.background);
  SearchContext context(backend, target, input.parameters, log, options.seed);
  search(context, options, record.clusters.labels, result);

  log.enter("measure");
  if (options.preset != Preset::kPaper) paint_maps(result.model, target, record.original);
  if (std::ssize(result.model.maps) < input.parameters.maps.least)
    pad_code(result.model.maps, input.parameters.maps.least);
  tbb::parallel_invoke(
      [&] { result.exact = !context.is_approximating && is_exact(target, result.model); },
      [&] { record.reconstruction = reconstruct(result.model, record.original.mask); });
  result.measures = measure(record.original, record.reconstruction.figure);

  record.iterations = log.iterations();
  record.history = log.history();
  record.history.back().model = result.model;
  record.stages = log.stage_times();
  record.traffic = log.traffic();
  result.backend = backend.name();
  record.hardware = backend.hardware();
  result.seconds = log.seconds();
  return record;
}

}  // namespace ifsfit
