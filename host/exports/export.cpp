#include "ifsfit/book.hpp"
#include "ifsfit/files.hpp"
#include "ifsfit/formats.hpp"
#include "ifsfit/text.hpp"

namespace ifsfit {

std::vector<std::string> export_model(const Model& model, const std::filesystem::path& path,
                                      std::optional<int> depth) {
  const std::string extension = extension_of(path);
  const bool is_drawing = extension == ".svg" || extension == ".py";
  require(!depth || is_drawing, path.string() + ": only an .svg or a .py is drawn to a depth");
  if (extension == ".tex") {
    write_file(path, format_latex(model));
    return {};
  }
  if (!is_drawing) {
    save_model(model, path);
    return format_warnings(model, model_format_of(path));
  }
  write_file(path, naming_file(path, [&] {
               return extension == ".svg" ? format_svg(model, depth)
                                          : format_script(depth ? at_depth(model, *depth) : model);
             }));
  std::vector<std::string> warnings;
  if (model.tone) warnings.emplace_back("this format cannot hold the tone, so it draws no shades");
  return warnings;
}

}  // namespace ifsfit
