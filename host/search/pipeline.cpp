#include "search/pipeline.hpp"

#include "devices/factory.hpp"
#include "model/checks.hpp"
#include "model/extent.hpp"
#include "model/tone.hpp"
#include "picture/readings.hpp"
#include "picture/reconstruction.hpp"
#include "search/advice.hpp"
#include "search/colours/colouring.hpp"
#include "search/core/alignment.hpp"
#include "search/default_method.hpp"
#include "search/evolve/moves.hpp"
#include "search/hypotheses/verdict.hpp"
#include "search/published/methods.hpp"
#include "search/refine/painting.hpp"
#include "search/settings.hpp"
#include "search/trees/tree_search.hpp"

namespace ifsfit {
namespace {

double search_seconds(const FitOptions& options, const Picture& picture) {
  const double limit = time_limit_of(options).value_or(kInfeasible);
  return std::max(
      limit - settings::kOutputSecondsPerPixel * static_cast<double>(picture.pixels.size()),
      limit / 2);
}

std::optional<Code> initial_code(const FitOptions& options, const Target& target) {
  if (!options.init) return std::nullopt;
  check_view(options.init->view);
  check_maps(options.init->maps, "the initial model");
  check_model(*options.init);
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
    std::vector<FoundInk> others = other_readings(picture, options, nullptr, [] {});
    if (others.empty()) throw;
    return std::move(others.front().ink);
  }
}

/// However the search ends, its last milestone is the result.
template <class Search>
void run_to_any_end(SearchLog& log, FitResult& result, const Search& search) {
  try {
    search();
    result.ending = Ending::kFinished;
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

/// A published method's last code, judged as the default method's are. That is done on the host,
/// since the device may have failed.
std::pair<Hypothesis, Verdict> judge_published(const Workshop& workshop, const ReadingPtr& reading,
                                               const Model& model) {
  const Hypothesis last{reading, conjugate(model.maps, inverse(reading->target.to_user_plane))};
  const std::unique_ptr<Backend> host = open_backend({BackendKind::kCpu});
  SearchLog log = workshop.log.branch();
  log.allow_ending(false);
  SearchContext context(*host, reading->target, workshop.parameters, log, workshop.options.seed);
  return {last, judge(context, last)};
}

/// A stage's start shape, as a model stores it. No call to the back end is made for it.
std::optional<Trunk> start_shape_of(const Workshop& workshop, Hypothesis stage) {
  SearchLog log = workshop.log.branch();
  log.allow_ending(false);
  SearchContext context(workshop.backend, stage.reading->target, workshop.parameters, log,
                        workshop.options.seed);
  stage.trunk = TreeSearch(context, workshop.picture, stage.reading->ink)
                    .start_shape_of(stage.code, stage.stage->rounds, stage.stage->shape);
  return stage.model().trunk;
}

std::optional<Model> blended_model(const Workshop& workshop, const FitRecord& record,
                                   const Hypothesis& winner, const Verdict& verdict) {
  const Model& model = record.result.model;
  const ToneOptions& asked = workshop.options.tone;
  if (workshop.options.preset != Preset::kDefault || verdict.shades == Shades::kExact ||
      asked.shaded == false || asked.curve || !asked.ramp.empty() ||
      record.result.ending > Ending::kTimeLimit ||
      workshop.log.share_used() > settings::kLatestBlend ||
      !(verdict.has_exact_shape || verdict.error < settings::kWithinReach))
    return std::nullopt;
  if (model.trunk) return model.is_tree() ? color_by_depth(model, record.original) : std::nullopt;
  SearchLog log = workshop.log.branch();
  log.allow_ending(false);
  SearchContext context(workshop.backend, winner.reading->target, workshop.parameters, log,
                        workshop.options.seed);
  return find_blend(context, workshop.backend, model, record.original);
}

/// Colours the model, draws it, and measures it.
void conclude(FitRecord& record, const Hypothesis& winner, Verdict verdict,
              const Workshop& workshop) {
  const SearchLog& log = workshop.log;
  FitResult& result = record.result;
  const Reading& reading = *winner.reading;
  if (record.options.preset != Preset::kPaper && !result.model.blend)
    paint_maps(result.model, reading.target, record.original);
  if (result.model.trunk) paint_trunk(result.model, record.original);
  if (std::optional<Model> blended = blended_model(workshop, record, winner, verdict)) {
    result.model = std::move(*blended);
    verdict.shades = Shades::kBlended;
  }
  result.exact = verdict.is_exact();
  result.exact_shape = verdict.has_exact_shape;
  result.shades = verdict.shades;
  result.strays = verdict.strays;
  if (winner.stage) {
    record.reconstruction = stage_picture(result.model, winner.stage->drawn);
  } else {
    record.reconstruction = reconstruct(result.model, record.original, workshop.backend,
                                        [&] { return log.share_used() > 1; });
  }
  if (result.exact_shape)
    restore_ink(record.original.mask, reading.ink.erased, record.reconstruction.figure.mask);
  result.measures = measure(record.original, record.reconstruction.figure);
  if (winner.stage) result.stage = winner.stage->rounds;
  if (winner.trunk && winner.trunk->is_start_shape) result.stage = winner.trunk->depth;
  result.figures = reading.figures;
  const Box whole = figure_box(result.model);
  const View& view = result.model.view;
  result.cut = sides_met(reading.ink).any() &&
               std::max({view.x0 - whole.low.x, view.y0 - whole.low.y, whole.high.x - view.x1,
                         whole.high.y - view.y1}) > settings::kCutReach;
  if (!result.exact) result.advice = advice_for(record, reading, verdict);
}

/// The same model, for a picture that shows `view`.
void move_to_view(Model& model, View view) {
  view.width = model.view.width;
  view.height = model.view.height;
  const Affine change = inverse(plane_to_pixels(view)) * plane_to_pixels(model.view);
  model = conjugate(std::move(model), change);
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
  require(options.preset == Preset::kDefault ||
              options.kind.value_or(Kind::kAttractor) == Kind::kAttractor,
          "the published methods find only attractors, so --kind needs the default preset");
  input.log.enter("ink");
  InkOptions ink = options.ink;
  if (!ink.background && !options.tone.ramp.empty()) ink.background = options.tone.ramp.front();
  input.ink = first_reading(input.picture, ink);
  input.log.enter("colors");
  input.clusters = cluster_colors(input.picture, input.ink, input.parameters.clustering);
  input.log.enter("open");
  return input;
}

double affordable_pixels(const FitOptions& options) {
  return std::max(time_limit_of(options).value_or(kInfeasible) * settings::kPixelsPerSecond,
                  settings::kQuickPixels);
}

FitRecord run_fit(FitInput input, const FitOptions& options, Backend& backend) {
  SearchLog& log = input.log;
  log.enter("prepare");
  log.excuse("open");
  const bool is_default = options.preset == Preset::kDefault;
  const auto first = std::make_shared<Reading>(
      make_reading(input.picture, std::move(input.ink), std::move(input.clusters),
                   is_default ? options.tone : ToneOptions{.shaded = false}));
  first->is_first = true;
  first->start = initial_code(options, first->target);

  FitRecord record{.options = options};
  record.options.on_progress = nullptr;
  record.options.stop = nullptr;
  const Workshop workshop{input.picture, options, input.parameters, backend, log};
  Leaderboard board = make_leaderboard(workshop, log);
  run_to_any_end(log, record.result, [&] {
    if (is_default) return run_default_method(workshop, first, board, log);
    SearchContext context(backend, first->target, input.parameters, log, options.seed);
    run_published_method(context, options.preset, first->clusters.labels, first->start);
  });

  log.enter("measure");
  const auto [winner, verdict] = is_default ? std::pair(board.leader(), board.verdict())
                                            : judge_published(workshop, first, record.result.model);
  if (winner.stage) record.result.model.trunk = start_shape_of(workshop, winner);
  record.original = {std::move(input.picture), winner.reading->ink.mask};
  const Workshop on_host{record.original.picture, options, input.parameters, host_backend(), log};
  try {
    conclude(record, winner, verdict, record.result.failure.empty() ? workshop : on_host);
  } catch (const DeviceError& error) {
    record.result.ending = Ending::kDeviceFailed;
    record.result.failure = error.what();
    conclude(record, winner, verdict, on_host);
  }
  if (const int least = input.parameters.maps.least;
      std::ssize(winner.code) < least && winner.is_plain())
    pad_code(record.result.model.maps, least);
  record.clusters = winner.reading->clusters;
  record.history = log.history();
  record.history.back().model = record.result.model;
  if (options.view) {
    move_to_view(record.result.model, *options.view);
    for (Milestone& milestone : record.history) move_to_view(milestone.model, *options.view);
  }
  record.result.backend = backend.name();
  record.hardware = backend.hardware();
  record.iterations = log.iterations();
  record.stages = log.phase_times();
  record.traffic = log.traffic();
  record.result.seconds = log.seconds();
  return record;
}

}  // namespace ifsfit
