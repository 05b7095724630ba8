#include "model/formats/formats.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "ifsfit/files.hpp"
#include "ifsfit/text.hpp"
#include "model/code.hpp"
#include "model/formats/png_text.hpp"
#include "model/formats/printed_lsystem.hpp"

namespace ifsfit {
namespace {

constexpr std::size_t kNamesListed = 100;

constexpr std::size_t kMostPngBytes = std::size_t{1} << 30;

/// A pipe can be read only once, so it is not looked into.
bool holds_png(const std::filesystem::path& path) {
  std::error_code unknown;
  return is_regular_file(path, unknown) &&
         read_file_start(path, kPngSignature.size()) == kPngSignature;
}

/// Outside of comments and quoted cells.
bool has_braces(std::string_view text) {
  return std::ranges::any_of(split(text, "\n"), [](std::string_view line) {
    return line.find_first_of("{}") < line.find_first_of(";\"");
  });
}

/// A nameless Fractint entry also opens with a brace, but goes on with a number or a comment.
bool looks_like_json(std::string_view text) {
  return text.find("\"format_version\"") < text.find(';') || text.starts_with('[') ||
         (text.starts_with('{') &&
          (trimmed(text.substr(1)).starts_with('"') || text.find("\":") < text.find(';')));
}

std::optional<LSystem> lsystem_in(std::string_view text, const std::string& entry,
                                  const Warn& warn) {
  const std::string_view start = trimmed(text);
  if (text.find('\0') != std::string::npos || start.starts_with('<') || looks_like_json(start))
    return std::nullopt;
  if (has_braces(text)) return parse_fractint_lsystem(text, entry, warn);
  if (!is_printed_lsystem(text)) return std::nullopt;
  require(entry.empty() || entry == "1", "this file holds one L-system, and no named entries");
  return parse_printed_lsystem(text, warn);
}

ModelFile parse_any_format(std::string_view bytes, const std::string& entry) {
  const std::optional<std::string> carried = model_text_in_png(bytes);
  require(carried || !bytes.starts_with("\x89PNG"),
          "this is not a model: it is a PNG that carries none; `ifsfit fit` finds one for it");
  const std::string text = decode_text(carried ? *carried : bytes);
  const std::string_view start = trimmed(text);
  if (text.find('\0') != std::string::npos) {
    throw InputError("this is not a model: it is binary, not JSON, .ifs or .flame text");
  }
  if (start.starts_with('<')) return parse_flame(text, entry);
  std::vector<std::string> warnings;
  if (const auto system =
          lsystem_in(text, entry, [&](const auto& own) { warnings.push_back(own); })) {
    Model model = model_of(*system);
    if (!model.trunk)
      warnings.emplace_back("the maps draw only the limit of this L-system, and not its stages");
    return {std::move(model), warnings};
  }
  if (!looks_like_json(start) && has_braces(text)) return parse_fractint(text, entry);
  if (!entry.empty() && entry != "1")
    throw InputError("this file holds one model, and no named entries");
  return looks_like_json(start) ? parse_json(text) : ModelFile{parse_table(text)};
}

}  // namespace

std::string entry_key(std::string_view name) {
  std::string key = lower_case(name);
  std::erase(key, ' ');
  return key;
}

std::size_t find_entry(std::span<const std::string> names, const std::string& wanted) {
  if (wanted.empty()) return 0;
  std::string listed;
  for (std::size_t index = 0; index < names.size(); ++index) {
    const std::string name = entry_key(names[index]);
    if (name == entry_key(wanted) || name == entry_key(wanted) + "(3d)") return index;
    if (index < kNamesListed)
      listed += fmt::format("{}{} '{}'", index > 0 ? ", " : "", index + 1, printable(names[index]));
  }
  const double number = parse_number(wanted).value_or(0);
  if (number >= 1 && number <= static_cast<double>(names.size()) && number == std::floor(number))
    return static_cast<std::size_t>(number) - 1;
  throw InputError(fmt::format(
      "no entry has the name or number {}; it has {}{}", excerpt(wanted), listed,
      names.size() > kNamesListed ? fmt::format(" and more, up to {}", names.size()) : ""));
}

std::optional<LSystem> parse_lsystem(std::string_view bytes, const std::string& entry,
                                     const Warn& warn) {
  return lsystem_in(
      decode_text(bytes), entry, warn ? warn : [](const std::string&) {});
}

std::optional<LSystem> load_lsystem(const std::filesystem::path& path, const std::string& entry,
                                    const Warn& warn) {
  if (std::error_code unknown; !is_regular_file(path, unknown) || holds_png(path))
    return std::nullopt;
  const std::string bytes = read_file(path, kMaxModelFileBytes);
  return naming_file(path, [&] { return parse_lsystem(bytes, entry, warn); });
}

Model parse_model(std::string_view bytes, const std::string& entry, const Warn& warn) {
  ModelFile file = parse_any_format(bytes, entry);
  if (warn) std::ranges::for_each(file.warnings, warn);
  return std::move(file.model);
}

std::string format_model(const Model& model, ModelFormat format, std::string_view name) {
  if (format == ModelFormat::kJson) return format_json(model);
  require(!model.maps.empty(), "this format holds affine maps, and the model has none");
  if (format == ModelFormat::kCsv) return format_csv(model);
  if (format == ModelFormat::kLSystem) {
    std::optional<LSystem> system = lsystem_of(model);
    if (!system)
      throw InputError(
          "the model has no L-system: it is no line drawing whose copies join end to end, or "
          "branch");
    system->name = name;
    return format_lsystem(*system);
  }
  return format == ModelFormat::kFractint ? format_fractint(model, name)
                                          : format_flame(model, name);
}

ModelFormat model_format_of(const std::filesystem::path& path) {
  const std::string extension = extension_of(path);
  if (extension == ".json") return ModelFormat::kJson;
  if (extension == ".ifs") return ModelFormat::kFractint;
  if (extension == ".l") return ModelFormat::kLSystem;
  if (extension == ".csv") return ModelFormat::kCsv;
  require(extension == ".flame" || extension == ".flam3",
          path.string() +
              ": the name must end in .json, .ifs, .l, .flame or .csv, or for export in .tex, .py "
              "or .svg");
  return ModelFormat::kFlame;
}

Model load_model(const std::filesystem::path& path, const std::string& entry, const Warn& warn) {
  const std::string bytes = read_file(path, holds_png(path) ? kMostPngBytes : kMaxModelFileBytes);
  return naming_file(path, [&] { return parse_model(bytes, entry, warn); });
}

bool carries_model(const std::filesystem::path& picture) {
  return holds_png(picture) && model_text_in_png(read_file_start(picture, kMaxModelFileBytes));
}

void save_model(const Model& model, const std::filesystem::path& path) {
  const ModelFormat format = model_format_of(path);
  write_file(path, naming_file(path, [&] {
               return format_model(model, format, to_utf8(path.stem().string()));
             }));
}

}  // namespace ifsfit
