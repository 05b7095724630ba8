#include <fmt/core.h>

#include "exports/exports.hpp"
#include "exports/read_back.hpp"
#include "ifsfit/book.hpp"
#include "ifsfit/files.hpp"
#include "ifsfit/text.hpp"
#include "lsystem/spelling.hpp"

namespace ifsfit {
namespace {

constexpr std::size_t kMostFractintMaps = 63;

std::string name_in(const std::filesystem::path& path) { return to_utf8(path.stem().string()); }

std::vector<std::string> warnings_of(const Loss& loss) {
  return loss.what.empty() ? std::vector<std::string>() : std::vector{loss.what};
}

/// An SVG and a script draw every kind of figure, but in flat colours.
std::vector<std::string> export_drawing(const Model& model, const std::filesystem::path& path,
                                        std::optional<int> depth) {
  const Loss loss = loss_without_tone(model);
  write_file(path, naming_file(path, [&] {
               require(!loss.is_of_figure, loss.what + "; `ifsfit render` draws it at any size");
               return extension_of(path) == ".svg"
                          ? format_svg(model, depth)
                          : format_script(depth ? at_depth(model, *depth) : model);
             }));
  return warnings_of(loss);
}

}  // namespace

std::vector<std::string> export_maps(const Model& model, const std::filesystem::path& path,
                                     std::optional<int> depth) {
  const std::string extension = extension_of(path);
  if (extension == ".svg" || extension == ".py") return export_drawing(model, path, depth);
  require(!depth, path.string() + ": only an .svg or a .py is drawn to a depth");
  if (extension == ".tex") {
    write_file(path, format_latex(model));
    return {};
  }
  const ModelFormat format = model_format_of(path);
  const std::string text =
      naming_file(path, [&] { return format_model(model, format, name_in(path)); });
  std::vector<std::string> warnings = warnings_of(loss_in(text, format, model));
  if (format == ModelFormat::kFractint && model.maps.size() > kMostFractintMaps)
    warnings.push_back(fmt::format("Fractint itself refuses more than {} maps, and this has {}",
                                   kMostFractintMaps, model.maps.size()));
  write_file(path, text);
  return warnings;
}

std::vector<std::string> export_lsystem(const LSystem& system, const std::filesystem::path& path,
                                        std::optional<int> depth) {
  if (extension_of(path) == ".l" && !depth) {
    write_file(path, format_lsystem({name_in(path), system.turns, system.axiom, system.productions,
                                     system.depth}));
    return {};
  }
  const Model model = model_of(system);
  std::vector<std::string> warnings = export_model(model, path, depth);
  const std::string lost = model.trunk ? loss_between(system, model).what
                                       : "the maps draw only the limit of the L-system";
  if (!lost.empty()) warnings.push_back(lost);
  return warnings;
}

std::string lsystem_text(const Model& model) {
  if (model.maps.empty()) return {};
  const std::optional<LSystem> system = lsystem_of(model);
  return system && !loss_between(*system, model).is_of_figure ? printed_lsystem_of(model) : "";
}

}  // namespace ifsfit
