#include <fmt/core.h>

#include "commands.hpp"
#include "console.hpp"
#include "ifsfit/files.hpp"
#include "ifsfit/formats.hpp"
#include "ifsfit/report.hpp"
#include "ifsfit/sscf.hpp"

namespace ifsfit::cli {

int sscf_command(Arguments& arguments) {
  complete_fit_options(arguments);
  Picture picture = load_picture(arguments.input);
  prepare_fit_folder(arguments.output);
  SscfResult result = naming_file(arguments.input, [&] {
    return fit_sscf(std::move(picture), arguments.fit, arguments.runs, [](int done, int all) {
      show_progress(fmt::format("{} of {} runs", done, all));
    });
  });
  result.picture_name = arguments.input.string();
  const Figure& drawn = result.reconstruction;
  replace_fit_files(arguments.output,
                    {{"model.json", format_model(result.model)},
                     {"reconstruction.png", format_png(drawn.picture)},
                     {"overlay.png", format_png(overlay_picture(result.original.mask, drawn.mask))},
                     {"result.json", sscf_json(result)}});
  clear_progress();
  fmt::print("{}", arguments.json ? sscf_json(result)
                                  : code_table(result.model) + "\n" + sscf_table(result));
  return kDone;
}

}  // namespace ifsfit::cli
