// Lindenmayer systems: strings that grow by rewriting, and that steer a pen. docs/formats.md lists
// the commands. Errors are InputErrors that name the cause.
#pragma once

#include <map>
#include <optional>
#include <string>
#include <string_view>

#include "ifsfit/render.hpp"

namespace ifsfit {

/// An entry of one of Fractint's `.l` files.
struct LSystem {
  std::string name;
  int turns = 0;  ///< So many of `+` make a full circle.
  std::string axiom;
  std::map<char, std::string> productions;
  std::optional<int> depth = std::nullopt;  ///< The rounds of rewriting that a picture showed.
};

/// The most commands that the strings of all rounds may have together.
inline constexpr double kMaxLSystemCommands = 16'000'000;

/// From Fractint's format, or as a book prints it. Nothing if the file, or this entry of it, is no
/// L-system. `warn` is told of what its writer may have meant otherwise.
std::optional<LSystem> parse_lsystem(std::string_view bytes, const std::string& entry = {},
                                     const Warn& warn = nullptr);
std::optional<LSystem> load_lsystem(const std::filesystem::path& path,
                                    const std::string& entry = {}, const Warn& warn = nullptr);
std::string format_lsystem(const LSystem& system);

/// Its drawing in black on white, or in its own colours, as large as fits. Without a depth in
/// `options` or in the system, it is drawn with some thousand lines.
Picture render_lsystem(const Engine& engine, const LSystem& system, int width, int height,
                       const RenderOptions& options = {}, Color background = {255, 255, 255});

/// The maps of its drawing. It throws if the drawing is not made of copies of itself. The model has
/// no trunk if the maps draw only the limit.
Model model_of(const LSystem& system);

/// Nothing unless the model is a line drawing whose copies join end to end, or branch.
std::optional<LSystem> lsystem_of(const Model& model);

/// That system as a book would print it, or an empty text if it does not draw the model's figure.
std::string lsystem_text(const Model& model);

/// Writes it as export_model does, in any format, and returns what is lost of its drawing.
std::vector<std::string> export_lsystem(const LSystem& system, const std::filesystem::path& path,
                                        std::optional<int> depth = std::nullopt);

}  // namespace ifsfit
