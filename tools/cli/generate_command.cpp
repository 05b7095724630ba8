#include <fmt/core.h>

#include "commands.hpp"
#include "console.hpp"
#include "ifsfit/generate.hpp"

namespace ifsfit::cli {

int generate_command(Arguments& arguments) {
  struct Interruption {};
  const std::atomic<bool>& is_interrupted = catch_interrupts();
  const FitOptions& fit = arguments.fit;
  const GenerateOptions options{
      .count = arguments.count,
      .size = arguments.size.value_or(GenerateOptions().size),
      .seed = fit.seed,
      .kind = fit.kind.value_or(Kind::kAttractor),
      .maps = fit.maps,
      .is_shaded = fit.tone.shaded.value_or(false),
      .on_progress = [&](int done) {
        if (is_interrupted) throw Interruption();
        show_progress(fmt::format("picture {} of {}", done, arguments.count));
      }};
  try {
    generate_pictures(arguments.output, options, Engine(fit.compute));
  } catch (const Interruption&) {
    return kInterrupted;
  }
  clear_progress();
  fmt::print("{} written. Each carries its model, which `ifsfit batch` scores its runs against.\n",
             arguments.count == 1 ? "1 picture" : fmt::format("{} pictures", arguments.count));
  return kDone;
}

}  // namespace ifsfit::cli
