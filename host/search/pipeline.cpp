#include "search/pipeline.hpp"

#include <tbb/parallel_invoke.h>

#include "model/checks.hpp"
#include "model/tone.hpp"
#include "picture/readings.hpp"
#include "search/core/alignment.hpp"
#include "search/default_method.hpp"
#include "search/evolve/moves.hpp"
#include "search/published/methods.hpp"
#include "search/refine/painting.hpp"
#include "search/settings.hpp"
#include "search/verdict.hpp"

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

Ink first_reading(const Picture& picture, const InkOptions& options) {
  if (const auto number = options.figure) {
    std::vector<Ink> figures = separate_figures(picture, options);
    require(*number >= 1 && *number <= std::ssize(figures),
            "--figure is " + std::to_string(*number) + ", but the picture holds " +
                std::to_string(figures.size()));
    return std::move(figures[*number - 1]);
  }
  try {
    return find_ink(picture, options);
  } catch (const InputError&) {
    OtherReadings others = other_readings(picture, options, nullptr, [] { return false; });
    if (others.inks.empty()) throw;
    return std::move(others.inks.front());
  }
}

/// However the search ends, its last milestone is the result.
template <class Search>
void run_to_any_end(SearchLog& log, FitResult& result, const Search& search) {
  try {
    search();
    result.ending = log.was_cut_short() ? Ending::kTimeLimit : Ending::kFinished;
  } catch (const SearchEnded& ended) {
    result.ending = ended.ending;
  } catch (const DeviceError& error) {
    if (log.history().empty()) throw;
    result.ending = Ending::kDeviceFailed;
    result.failure = error.what();
  }
  result.model = log.history().back().model;
}

/// The pixels of each piece in the colour of its outermost map.
Reconstruction stage_picture(const Model& model, Mask pieces) {
  Picture picture{pieces.width, pieces.height, {}};
  for (std::uint8_t& owner : pieces.values) {
    const Color color = owner == 0
                            ? model.background
                            : model.maps[std::min<std::size_t>(owner, model.maps.size()) - 1].color;
    picture.pixels.push_back({color.r, color.g, color.b});
    owner = owner == 0 ? 0 : 1;
  }
  return {{std::move(picture), std::move(pieces)}};
}

/// Colours the model, draws it, and judges it.
void conclude(FitRecord& record, Reading& reading, const Attempt* attempt) {
  FitResult& result = record.result;
  const Target& target = reading.target;
  if (record.options.preset != Preset::kPaper) paint_maps(result.model, target, record.original);
  const StageFit* stage = attempt != nullptr && attempt->stage() ? &*attempt->stage() : nullptr;
  const Code code = conjugate(result.model.maps, inverse(target.to_user_plane));
  tbb::parallel_invoke(
      [&] {
        result.exact = attempt != nullptr ? attempt->is_exact(code) : follows_outline(target, code);
      },
      [&] {
        if (stage != nullptr) {
          record.reconstruction = stage_picture(result.model, stage->drawn);
        } else {
          record.reconstruction =
              result.model.tone ? reconstruct_shaded(result.model, record.original)
                                : reconstruct_until(result.model, record.original.mask, [&] {
                                    return reading.context.log.is_past(settings::kDrawingTimeShare);
                                  });
        }
      });
  if (result.exact)
    restore_ink(record.original.mask, reading.ink.erased, record.reconstruction.figure.mask);
  result.measures = measure(record.original, record.reconstruction.figure);
  result.stage = stage != nullptr ? stage->rounds : 0;
  result.figures = reading.figures;
  const Box whole = attractor_box(result.model.maps);
  const View& view = result.model.view;
  result.cut = sides_met(reading.ink).any() &&
               std::max({view.x0 - whole.low.x, view.y0 - whole.low.y, whole.high.x - view.x1,
                         whole.high.y - view.y1}) > settings::kCutReach;
  if (!result.exact) result.advice = advice_for(record, !result.model.tone && target.is_smooth());
  const int least = reading.context.parameters.maps.least;
  if (std::ssize(result.model.maps) < least) pad_code(result.model.maps, least);
}

/// The same model, for a picture that shows `view`.
void move_to_view(Model& model, View view) {
  view.width = model.view.width;
  view.height = model.view.height;
  const Affine change = inverse(plane_to_pixels(view)) * plane_to_pixels(model.view);
  model.maps = conjugate(model.maps, change);
  model.view = view;
  if (!model.tone) return;
  model.tone->white /= std::abs(determinant(change));
  model.tone->blur *= std::sqrt(std::abs(determinant(change)));
}

}  // namespace

FitInput examine(Picture picture, const FitOptions& options, Stopwatch clock) {
  FitInput input{make_parameters(options),
                 SearchLog(options, clock, search_seconds(options, picture)), std::move(picture)};
  check_tone({.parameter = options.tone.parameter.value_or(1),
              .blur = options.tone.blur.value_or(0),
              .ramp = options.tone.ramp});
  if (options.view) check_view(*options.view);
  input.log.enter("ink");
  InkOptions ink = options.ink;
  if (!ink.background && !options.tone.ramp.empty()) ink.background = options.tone.ramp.front();
  input.ink = first_reading(input.picture, ink);
  input.log.enter("colors");
  input.clusters = cluster_colors(input.picture, input.ink, input.parameters.clustering);
  input.log.enter("open");
  return input;
}

FitRecord run_fit(FitInput input, const FitOptions& options, Backend& backend) {
  SearchLog& log = input.log;
  log.enter("prepare");
  log.excuse("open");
  const auto prepare = [&](Ink ink, ColorClusters clusters) {
    return std::make_unique<Reading>(std::move(ink), std::move(clusters), backend, input.parameters,
                                     log, options.seed);
  };
  const auto attempt_on = [&](const Picture& picture, std::unique_ptr<Reading> reading) {
    std::optional<Shading> shading = read_shading(picture, reading->ink, options.tone);
    return std::make_unique<Attempt>(std::move(reading), std::move(shading));
  };
  std::unique_ptr<Reading> first = prepare(std::move(input.ink), std::move(input.clusters));
  const std::optional<Code> init = initial_code(options, first->target);

  FitRecord record{.options = options};
  record.options.on_progress = nullptr;
  record.options.stop = nullptr;
  std::unique_ptr<Attempt> leader;
  run_to_any_end(log, record.result, [&] {
    if (options.preset != Preset::kDefault)
      return run_published_method(first->context, options.preset, first->clusters.labels, init);
    leader = attempt_on(input.picture, std::move(first));
    run_default_method(
        input.picture, options, init,
        [&](const Picture& picture, Ink ink) {
          ColorClusters clusters = cluster_colors(picture, ink, input.parameters.clustering);
          return attempt_on(picture, prepare(std::move(ink), std::move(clusters)));
        },
        leader);
  });

  log.enter("measure");
  Reading& reading = leader ? leader->reading() : *first;
  record.original = {std::move(input.picture), reading.ink.mask};
  conclude(record, reading, leader.get());
  record.clusters = std::move(reading.clusters);
  record.history = log.history();
  record.history.back().model = record.result.model;
  if (options.view) {
    move_to_view(record.result.model, *options.view);
    for (Milestone& milestone : record.history) move_to_view(milestone.model, *options.view);
  }
  record.result.backend = backend.name();
  record.hardware = backend.hardware();
  record.iterations = log.iterations();
  record.stages = log.stage_times();
  record.traffic = log.traffic();
  record.result.seconds = log.seconds();
  return record;
}

}  // namespace ifsfit
