#include "search/pipeline.hpp"

#include <fmt/core.h>

#include "model/checks.hpp"
#include "model/extent.hpp"
#include "model/parallel.hpp"
#include "model/tone.hpp"
#include "picture/detail.hpp"
#include "picture/readings.hpp"
#include "picture/settings.hpp"
#include "render/drawing.hpp"
#include "search/conclusion.hpp"
#include "search/core/alignment.hpp"
#include "search/default_method.hpp"
#include "search/hypotheses/verdict.hpp"
#include "search/other_figures.hpp"
#include "search/published/methods.hpp"
#include "search/settings.hpp"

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

Ink first_reading(const Picture& picture, const InkOptions& options, Preset preset) {
  if (const auto number = options.figure) {
    std::vector<Ink> figures = separate_figures(picture, options);
    require(*number >= 1 && *number <= std::ssize(figures),
            "--figure is " + std::to_string(*number) + ", but the picture holds " +
                std::to_string(figures.size()));
    return std::move(figures[*number - 1]);
  }
  // The published methods paint no likeness.
  const bool may_paint = preset == Preset::kDefault;
  try {
    Ink ink = find_ink(picture, options);
    const bool is_chosen = options.crop || options.mask;
    return may_paint && !is_chosen && is_part_of_layout(ink) ? whole_picture_ink(picture, options)
                                                             : ink;
  } catch (const InputError&) {
    for (FoundInk& other : other_readings(picture, options, nullptr, [] {})) {
      if (share_of_edges(picture, other.ink) >= ink_settings::kLeastShareOfPicture)
        return std::move(other.ink);
    }
    if (!may_paint || !is_photograph(picture, options)) throw;
    return whole_picture_ink(picture, options);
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

void move_to_view(StandardErrors& errors, const View& from, const View& to) {
  const Point scale{(to.x1 - to.x0) / (from.x1 - from.x0), (to.y1 - to.y0) / (from.y1 - from.y0)};
  const Point origin{to.x0 - scale.x * from.x0, to.y0 - scale.y * from.y0};
  const auto move = [&](Uncertainty& own) {
    auto& [a, b, c, d, e, f] = own.errors;
    b *= scale.x / scale.y;
    c *= scale.y / scale.x;
    e = std::hypot(e * scale.x, a * origin.x, b * origin.y);
    f = std::hypot(f * scale.y, c * origin.x, d * origin.y);
  };
  std::ranges::for_each(errors.maps, move);
  std::ranges::for_each(errors.placements, move);
  for (Point& corner : errors.corners) corner = scaling(scale.x, scale.y) * corner;
}

/// The rectangle of the plane that the picture shows, if the result is to lie where `given` does.
View view_like(const Model& given, const Model& result, const Target& target) {
  if (target.is_in_place(given)) return given.view;
  const Box wanted = figure_box(given);
  const Box own = figure_box(result);
  Point scale{wanted.size().x / own.size().x, wanted.size().y / own.size().y};
  if (!(std::abs(std::log(scale.x / scale.y)) > settings::kLeastStretch) ||
      !std::isnormal(scale.x * scale.y))
    scale.x = scale.y = wanted.longer_side() > 0 && own.longer_side() > 0
                            ? wanted.longer_side() / own.longer_side()
                            : 1;
  const Affine change =
      translation(wanted.centre()) * scaling(scale.x, scale.y) * translation(-1 * own.centre());
  const Point low = change * Point{result.view.x0, result.view.y0};
  const Point high = change * Point{result.view.x1, result.view.y1};
  return {low.x, low.y, high.x, high.y};
}

/// Concludes on the search's best maps, and moves them to where the user wants them.
void conclude_on_maps(FitRecord& record, const Workshop& workshop, const ReadingPtr& first,
                      const Leaderboard& board) {
  const FitOptions& options = workshop.options;
  const bool is_default = options.preset == Preset::kDefault;
  const Hypothesis winner =
      is_default ? board.leader() : Hypothesis::of(first, record.result.model);
  const std::optional<Verdict> verdict = is_default ? std::optional(board.verdict()) : std::nullopt;
  record.original = {workshop.picture, winner.reading->ink.mask};
  const auto conclude_on = [&, found = record.result.model](Backend& chosen) {
    record.result.model = found;
    conclude(
        record, winner, verdict,
        {workshop.picture, options, workshop.parameters, chosen, workshop.log, workshop.judge});
  };
  try {
    conclude_on(record.result.failure.empty() ? workshop.backend : host_backend());
  } catch (const DeviceError& error) {
    record.result.ending = Ending::kDeviceFailed;
    record.result.failure = error.what();
    conclude_on(host_backend());
  }
  record.clusters = winner.reading->clusters;
  record.history.back().model = record.result.model;
  if (options.view || options.init) {
    const View view = options.view ? *options.view
                                   : view_like(options.init.value_or(Model{}), record.result.model,
                                               first->target);
    move_to_view(record.result.errors, record.result.model.view, view);
    move_to_view(record.result.model, view);
    for (Milestone& milestone : record.history) move_to_view(milestone.model, view);
  }
  if (record.result.exact_shape)
    record.result.book = book_form(record.result.model, record.result.errors.maps);
}

/// Takes over what the search for another type of figure has found, as the last milestone.
void conclude_on_other(FitRecord& record, FitRecord found, const SearchLog& log) {
  found.result.ending = record.result.ending;
  found.result.failure = record.result.failure;
  record.result = std::move(found.result);
  record.original = std::move(found.original);
  record.reconstruction = std::move(found.reconstruction);
  const Model& model = record.result.model;
  const Measures& measures = record.result.measures;
  record.history.push_back({record.history.empty() ? 0 : record.history.back().iteration + 1,
                            log.seconds(), name_of(kind_of(model)), model,
                            std::ssize(record.original.mask.values), measures.active,
                            measures.intersection, measures.union_size, 0, log.evaluations()});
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
  input.ink = first_reading(input.picture, ink, options.preset);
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
  const auto first = std::make_shared<Reading>();
  std::optional<Judge> judge;
  in_parallel(
      [&] {
        *first = make_reading(
            input.picture, input.ink, std::move(input.clusters),
            is_default && !input.ink.is_photograph ? options.tone : ToneOptions{.shaded = false});
      },
      [&] { judge.emplace(input.picture, input.ink, options); });
  input.ink = {};
  if (first->target.is_smooth() || input.parameters.only_paints)
    log.hold_back(settings::kPaintingSecondsPerPixel *
                  static_cast<double>(input.picture.pixels.size()));
  first->is_first = true;
  first->start = initial_code(options, first->target);

  FitRecord record{.options = options};
  record.options.on_progress = nullptr;
  record.options.stop = nullptr;
  const Workshop workshop{input.picture, options, input.parameters, backend, log, judge.value()};
  Leaderboard board = make_leaderboard(workshop, log);
  std::optional<FitRecord> other;
  const auto finds_other = [&] {
    return std::ranges::any_of(kOtherFigures, [&](const OtherFigure& figure) {
      if (options.kind ? options.kind != figure.kind : options.maps || options.init || options.echo)
        return false;
      log.enter(name_of(figure.kind));
      SearchContext context(backend, first->target, input.parameters, log, options.seed);
      if (auto own = figure.fit(context, input.picture, first->ink.region)) other = std::move(own);
      require(other || !options.kind, fmt::format("no {} was found in it", figure.name));
      return other && other->result.exact;
    });
  };
  if (std::ranges::count(kOtherFigures, options.kind, &OtherFigure::kind) > 0) {
    finds_other();
  } else {
    run_to_any_end(log, record.result, [&] {
      if (is_default) return run_default_method(workshop, first, board, log, finds_other);
      SearchContext context(backend, first->target, input.parameters, log, options.seed);
      run_published_method(context, options.preset, first->clusters.labels, first->start);
    });
  }

  log.enter("measure");
  record.history = log.history();
  if (other && !board.verdict().has_exact_shape()) {
    record.clusters = first->clusters;
    conclude_on_other(record, std::move(*other), log);
  } else {
    conclude_on_maps(record, workshop, first, board);
  }
  record.result.backend = backend.name();
  record.hardware = backend.hardware();
  record.iterations = log.iterations();
  record.stages = log.phase_times();
  record.traffic += log.traffic();
  record.result.evaluations = log.evaluations();
  record.result.seconds = log.seconds();
  return record;
}

}  // namespace ifsfit
