#include "search/pipeline.hpp"

#include <tbb/parallel_invoke.h>

#include "devices/threads.hpp"
#include "model/formats.hpp"
#include "search/alignment.hpp"
#include "search/methods.hpp"
#include "search/moves.hpp"
#include "search/painting.hpp"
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
void search(Workshop& workshop, const FitOptions& options, const Mask& labels, FitResult& result) {
  const std::optional<Code> init = initial_code(options, workshop.target);
  try {
    if (options.preset == Preset::kDefault) {
      run_default_method(workshop, init);
    } else {
      run_published_method(workshop, options.preset,
                           whole_picture_level(workshop.target, labels, workshop.parameters.mesh),
                           init);
    }
    result.ending = workshop.journal.was_cut_short() ? Ending::kTimeLimit : Ending::kFinished;
  } catch (const SearchEnded& ended) {
    result.ending = ended.ending;
  } catch (const DeviceError& error) {
    if (workshop.journal.history().empty()) throw;
    result.ending = Ending::kDeviceFailed;
    result.failure = error.what();
  }
  result.model = workshop.journal.history().back().model;
}

}  // namespace

FitInput examine(Picture picture, const FitOptions& options, Stopwatch clock) {
  FitInput input{make_parameters(options),
                 Journal(options, clock, search_seconds(options, picture))};
  input.journal.enter("ink");
  Ink ink = find_ink(picture, options.ink);
  input.journal.enter("colors");
  input.clusters = cluster_colors(picture, ink, input.parameters.clustering);
  input.original = {std::move(picture), std::move(ink.mask)};
  input.background = ink.background;
  input.journal.enter("open");
  return input;
}

FitRecord run_fit(FitInput input, const FitOptions& options, Backend& backend) {
  FitRecord record{{.backend = backend.name()},
                   backend.hardware(),
                   std::move(input.original),
                   std::move(input.clusters)};
  FitResult& result = record.result;
  Journal& journal = input.journal;

  journal.enter("prepare");
  const Target target = make_target(record.clusters, input.background);
  Workshop workshop(backend, target, input.parameters, journal, options.seed);
  search(workshop, options, record.clusters.labels, result);

  journal.enter("measure");
  if (options.preset != Preset::kPaper) paint_maps(result.model, target, record.original);
  if (std::ssize(result.model.maps) < input.parameters.maps.least)
    pad_code(result.model.maps, input.parameters.maps.least);
  tbb::parallel_invoke(
      [&] { result.exact = !workshop.seeks_likeness && is_exact(target, result.model); },
      [&] { record.reconstruction = reconstruct(result.model, record.original.mask); });
  result.measures = measure(record.original, record.reconstruction.figure);

  record.iterations = journal.iterations();
  record.history = journal.history();
  record.history.back().model = result.model;
  record.stages = journal.stage_times();
  result.seconds = journal.seconds();
  return record;
}

FitResult fit(const Picture& picture, const FitOptions& options) {
  return with_threads(options.compute.threads, [&] {
    FitInput input = examine(picture, options);
    return run_fit(std::move(input), options, *open_backend(options.compute).backend).result;
  });
}

}  // namespace ifsfit
