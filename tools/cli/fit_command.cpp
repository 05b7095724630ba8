#include <fmt/core.h>

#include "commands.hpp"
#include "console.hpp"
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

}  // namespace

void complete_fit_options(Arguments& arguments) {
  if (!arguments.init.empty()) arguments.fit.init = load_model(arguments.init, arguments.entry);
  if (!arguments.mask.empty()) arguments.fit.ink.mask = load_picture(arguments.mask);
  describe_parameters(arguments.fit);
}

int fit_command(Arguments& arguments) {
  const Stopwatch clock;
  FitOptions& options = arguments.fit;
  options.stop = &catch_interrupts();
  options.on_progress = follower(arguments.output);
  complete_fit_options(arguments);
  Picture picture = load_picture(arguments.input);
  FitJob job =
      naming_file(arguments.input, [&] { return FitJob(std::move(picture), options, clock); });
  prepare_fit_folder(arguments.output);

  const Engine engine(options.compute);

  FitRecord fit = std::move(job).run(engine);
  fit.picture_name = arguments.input.string();
  announce(engine, options.compute);
  write_fit_folder(arguments.output, fit);
  if (arguments.frames) write_frames(arguments.output, fit);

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

}  // namespace ifsfit::cli
