#include <fmt/core.h>

#include "commands.hpp"
#include "console.hpp"
#include "ifsfit/density.hpp"
#include "ifsfit/files.hpp"
#include "ifsfit/parameters.hpp"
#include "ifsfit/report.hpp"

namespace ifsfit::cli {
namespace {

/// Between saves of the best model. A fit that is done sooner writes only its result.
constexpr double kSavePeriod = 1;

/// Shows progress and saves the best model as it improves.
auto follower(const Path& folder) {
  return [folder, saved_at = 0.0, unsaved = false](const Progress& progress) mutable {
    show_progress(fmt::format("{:5.1f} s  {:<11}  iteration {}  {} maps  IoU {:.3f}",
                              progress.seconds, progress.stage, progress.iteration,
                              progress.best.maps.size(), progress.iou));
    unsaved |= progress.improved;
    if (!unsaved || progress.seconds < saved_at + kSavePeriod) return;
    save_model(progress.best, folder / "model.json");
    saved_at = progress.seconds;
    unsaved = false;
  };
}

int fit_into(const Path& folder, Picture picture, FitOptions options, const Stopwatch& clock,
             const Arguments& arguments) {
  options.on_progress = follower(folder);
  FitJob job =
      naming_file(arguments.input, [&] { return FitJob(std::move(picture), options, clock); });
  prepare_fit_folder(folder);

  const Engine engine(options.compute);

  FitRecord fit = std::move(job).run(engine);
  fit.picture_name = arguments.input.string();
  announce(engine, options.compute);
  write_fit_folder(folder, fit);
  if (arguments.frames) write_frames(folder, fit);

  clear_progress();
  fmt::print("{}", arguments.json
                       ? result_json(fit)
                       : fmt::format("{}\n{}\n{}\n{:.2f} s on {}.\n", code_table(fit.result.model),
                                     measures_text(fit.result.measures), verdict_text(fit.result),
                                     clock.seconds(), fit.result.backend));
  if (fit.result.ending == Ending::kDeviceFailed) {
    throw DeviceError(fit.result.failure +
                      "; the best model so far is saved, and --init goes on from it");
  }
  return fit.result.ending == Ending::kStopped ? kInterrupted : kDone;
}

}  // namespace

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
  complete_fit_options(arguments);
  Picture picture = load_fit_input(arguments.input, options);
  if (!arguments.all_figures)
    return fit_into(arguments.output, std::move(picture), options, clock, arguments);

  const int figures =
      naming_file(arguments.input, [&] { return count_figures(picture, options.ink); });
  const std::optional<double> limit = options.time_limit;
  for (int figure = 1; figure <= figures; ++figure) {
    options.ink.figure = figure;
    if (limit)
      options.time_limit =
          std::max(*limit - clock.seconds(), *limit / 100) / (figures - figure + 1);
    if (!arguments.json) fmt::print("Figure {} of {}:\n", figure, figures);
    if (fit_into(arguments.output / fmt::format("figure-{}", figure), picture, options, {},
                 arguments) != kDone)
      return kInterrupted;
  }
  return kDone;
}

}  // namespace ifsfit::cli
