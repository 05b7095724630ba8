#include <fmt/core.h>

#include <mutex>
#include <utility>

#include "commands.hpp"
#include "console.hpp"
#include "ifsfit/density.hpp"
#include "ifsfit/files.hpp"
#include "ifsfit/formats.hpp"
#include "ifsfit/lsystem.hpp"
#include "ifsfit/parameters.hpp"
#include "ifsfit/report.hpp"
#include "watchdog.hpp"

namespace ifsfit::cli {
namespace {

/// Between saves of the best model. A fit that is done sooner writes only its result.
constexpr double kSavePeriod = 1;
/// The pictures of a smaller fit are drawn and written in a moment.
constexpr std::size_t kManyPixels = 4'000'000;

/// Shows progress and saves the best model as a draft while it improves.
class Follower {
 public:
  explicit Follower(Path folder) : folder_(std::move(folder)) {}

  void follow(const Progress& progress) {
    const std::string closeness = progress.decibels > 0
                                      ? fmt::format("{:.2f} dB", progress.decibels)
                                      : fmt::format("IoU {:.3f}", progress.iou);
    show_progress(fmt::format("{:5.1f} s  {:<11}  iteration {}  {} maps  {}", progress.seconds,
                              progress.stage, progress.iteration, progress.best.maps.size(),
                              closeness));
    if (progress.improved) keep(progress.best);
    if (progress.seconds >= saved_at_ + kSavePeriod && save()) saved_at_ = progress.seconds;
  }

  void keep(const Model& model) {
    const std::scoped_lock lock(mutex_);
    unsaved_ = model;
  }

  bool save() {
    const std::scoped_lock lock(mutex_);
    if (unsaved_) save_draft(folder_, *unsaved_);
    return std::exchange(unsaved_, std::nullopt).has_value();
  }

 private:
  Path folder_;
  double saved_at_ = 0;
  std::mutex mutex_;
  std::optional<Model> unsaved_;
};

/// Runs `work`, which reads the input, for no longer than the time limit allows.
template <class Work>
auto in_time(const Arguments& arguments, const FitOptions& options, const Stopwatch& clock,
             const Work& work) {
  const Watchdog watchdog =
      watch_reading(arguments.input, clock, time_limit_of(options), *options.stop);
  return work();
}

/// The user may have edited the model. Once it has a name of its own, a copy may be replaced.
void keep_initial_model(const Arguments& arguments) {
  const Path& folder = arguments.output;
  std::error_code absent;
  const std::string name =
      equivalent(arguments.init, folder / "model.json", absent) ? "model.json" : "draft.json";
  Path kept = folder / "init.json";
  for (int number = 2; exists(symlink_status(kept)); ++number)
    kept = folder / numbered("init.json", std::to_string(number));
  rename(folder / name, kept);
  replace_files(folder, {{name, read_file_start(kept, SIZE_MAX)}});
  note(fmt::format("the model that this fit goes on from is kept as {}", kept.string()));
}

Path figure_folder(const Arguments& arguments, int figure) {
  return arguments.output / fmt::format("figure-{}", figure);
}

int fit_into(const Path& folder, Picture picture, FitOptions options, const Stopwatch& clock,
             const Arguments& arguments) {
  Follower follower(folder);
  options.on_progress = [&](const Progress& progress) { follower.follow(progress); };
  const bool is_large = picture.pixels.size() > kManyPixels;
  FitJob job = in_time(arguments, options, clock, [&] {
    return naming_file(arguments.input, [&] { return FitJob(std::move(picture), options, clock); });
  });
  if (goes_on_in_place(arguments) && !arguments.all_figures) keep_initial_model(arguments);
  claim_fit_folder(folder, arguments.frames);
  const auto save_at_least_the_model = [&] {
    follower.save();
    note("interrupted; of so large a picture, only the best model so far is saved, as draft.json");
  };
  const Watchdog watchdog =
      is_large ? watch_stopping(*options.stop, save_at_least_the_model) : Watchdog();

  const Engine engine(options.compute);

  FitRecord fit = std::move(job).run(engine);
  follower.keep(fit.result.model);
  fit.picture_name = arguments.input.string();
  announce(engine, options.compute);
  if (fit.source) {
    note(fmt::format("to keep the time limit, a copy of {}x{} pixels was fitted",
                     fit.original.mask.width, fit.original.mask.height));
  }
  try {
    if (!keep_fit(folder, fit, arguments.frames, noting(folder)))
      note("the earlier result stays; the best model so far is saved as draft.json");
  } catch (const InputError&) {
    follower.save();  // Something was put in the way during the search.
    throw;
  }

  clear_progress();
  std::string book = fit.result.book ? "\nIn its own coordinates:\n" + fit.result.book->text : "";
  if (const std::string system = fit.result.exact_shape ? lsystem_text(fit.result.model) : "";
      !system.empty())
    book += "\nAs an L-system:\n" + system;
  if (fit.result.exact_shape && !fit.result.model.maps.empty())
    book += fmt::format("\nThe figure's dimension is {}.", dimension_words(fit.result.dimension));
  const Model& model = fit.result.model;
  const std::string table =
      model.maps.size() > kMostListedMaps ? "The maps are in model.json.\n" : code_table(model);
  fmt::print("{}", arguments.json
                       ? result_json(fit)
                       : fmt::format("{}\n{}\n{}\n{:.2f} s on {}.\n", table + book,
                                     closeness_text(fit.result), verdict_text(fit.result),
                                     clock.seconds(), fit.result.backend));
  if (fit.result.ending == Ending::kDeviceFailed) {
    throw DeviceError(fit.result.failure +
                      "; the best model so far is saved, and --init goes on from it");
  }
  return fit.result.ending == Ending::kStopped ? kInterrupted : kDone;
}

}  // namespace

bool goes_on_in_place(const Arguments& arguments) {
  std::error_code absent;
  return equivalent(arguments.init, arguments.output / "model.json", absent) ||
         equivalent(arguments.init, arguments.output / "draft.json", absent);
}

void complete_fit_options(Arguments& arguments) {
  if (!arguments.init.empty())
    arguments.fit.init = load_model_aloud(arguments.init, arguments.entry);
  if (!arguments.mask.empty()) arguments.fit.ink.mask = load_picture(arguments.mask);
  describe_parameters(arguments.fit);
}

int fit_command(Arguments& arguments) {
  const Stopwatch clock;
  FitOptions& options = arguments.fit;
  options.stop = &catch_interrupts();
  Picture picture = in_time(arguments, options, clock, [&] {
    complete_fit_options(arguments);
    return load_fit_input(arguments.input, options, noting(arguments.input));
  });
  if (carries_model(arguments.input))
    note(arguments.input.string() +
         ": it carries the model that drew it, which `ifsfit convert` reads");
  if (!arguments.all_figures)
    return fit_into(arguments.output, std::move(picture), options, clock, arguments);

  const int figures = in_time(arguments, options, clock, [&] {
    return naming_file(arguments.input, [&] { return count_figures(picture, options.ink); });
  });
  for (int figure = 1; figure <= figures; ++figure) {
    if (exists(figure_folder(arguments, figure)))
      claim_fit_folder(figure_folder(arguments, figure), arguments.frames);
  }
  const std::optional<double> limit = options.time_limit;
  for (int figure = 1; figure <= figures; ++figure) {
    options.ink.figure = figure;
    if (limit)
      options.time_limit =
          std::max(*limit - clock.seconds(), *limit / 100) / (figures - figure + 1);
    if (!arguments.json) fmt::print("Figure {} of {}:\n", figure, figures);
    if (fit_into(figure_folder(arguments, figure), picture, options, {}, arguments) != kDone)
      return kInterrupted;
  }
  return kDone;
}

}  // namespace ifsfit::cli
