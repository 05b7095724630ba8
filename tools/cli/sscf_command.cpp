#include <fmt/core.h>

#include "commands.hpp"
#include "console.hpp"
#include "ifsfit/files.hpp"
#include "ifsfit/report.hpp"
#include "ifsfit/sscf.hpp"

namespace ifsfit::cli {

int sscf_command(Arguments& arguments) {
  complete_fit_options(arguments);
  Picture picture = load_picture(arguments.input);
  prepare_folder(arguments.output);
  SscfResult result = naming_file(arguments.input, [&] {
    return fit_sscf(std::move(picture), arguments.fit, arguments.runs, [](int done, int all) {
      show_progress(fmt::format("{} of {} runs", done, all));
    });
  });
  result.picture_name = arguments.input.string();
  save_model(result.model, arguments.output / "model.json");
  save_png(result.reconstruction.picture, arguments.output / "reconstruction.png");
  save_png(overlay_picture(result.original.mask, result.reconstruction.mask),
           arguments.output / "overlay.png");
  write_file(arguments.output / "result.json", sscf_json(result));
  clear_progress();
  fmt::print("{}", arguments.json ? sscf_json(result)
                                  : code_table(result.model) + "\n" + sscf_table(result));
  return kDone;
}

}  // namespace ifsfit::cli
