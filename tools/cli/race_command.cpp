#include <fmt/core.h>

#include "commands.hpp"
#include "console.hpp"
#include "ifsfit/density.hpp"
#include "ifsfit/files.hpp"
#include "ifsfit/race.hpp"

namespace ifsfit::cli {

int race_command(Arguments& arguments) {
  arguments.fit.stop = &catch_interrupts();
  complete_fit_options(arguments);
  const Picture picture = load_fit_input(arguments.input, arguments.fit, noting(arguments.input));
  prepare_race_folder(arguments.output);
  const Engine engine(arguments.fit.compute);
  Race race = naming_file(arguments.input, [&] {
    return run_race(picture, {arguments.presets, arguments.runs, arguments.fit, show_progress},
                    engine);
  });
  race.picture_name = arguments.input.filename().string();
  if (*arguments.fit.stop && exists(arguments.output / "table.md"))
    note("interrupted; the earlier race in this folder stays");
  else
    write_race_folder(arguments.output, race);
  clear_progress();
  fmt::print("{}", race_table(race));
  return *arguments.fit.stop ? kInterrupted : kDone;
}

}  // namespace ifsfit::cli
