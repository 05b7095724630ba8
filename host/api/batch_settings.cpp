#include "api/batch_settings.hpp"

#include <fmt/format.h>

#include "ifsfit/density.hpp"
#include "ifsfit/text.hpp"

namespace ifsfit {
namespace {

namespace fs = std::filesystem;

/// A list of points or an array of counts brings these settings with it.
constexpr std::array<std::string_view, 7> kSetByInputs{
    "shading", "tone", "tone-parameter", "blur", "clipped", "ramp", "mask"};

/// Those that have changed since. A run that left them alone did what it was asked to.
std::map<std::string, nlohmann::json> defaults_of_release_1_0(Preset preset) {
  std::map<std::string, nlohmann::json> changed{{"max-speed", 0.2}};
  if (preset == Preset::kDefault)
    changed.insert({{"maps", "2-32"}, {"patience", 3}, {"move-rate", 0.15}});
  if (preset == Preset::kPaper) changed["move-rate"] = 0.002;
  if (preset == Preset::kCuckoo) changed["maps"] = "3-3";
  return changed;
}

std::vector<fs::path> folders_in(const fs::path& folder) {
  std::vector<fs::path> folders;
  std::error_code unreadable;
  for (const auto& entry : fs::directory_iterator(folder, unreadable)) {
    if (entry.is_directory(unreadable)) folders.push_back(entry.path());
  }
  std::ranges::sort(folders);
  return folders;
}

/// Nothing if the picture cannot be read, which its own run will report.
std::optional<FitOptions> options_for(const fs::path& picture, FitOptions options) {
  try {
    load_fit_input(picture, options);
    return options;
  } catch (const InputError&) {
    return std::nullopt;
  }
}

}  // namespace

std::vector<std::string> changed_settings(const Record& result, const FitOptions& options) {
  const nlohmann::json stored = result.value("settings", Record());
  if (!stored.is_object()) return {"preset"};
  nlohmann::json wanted = settings_record(options);
  if (stored.value("preset", nlohmann::json()) != wanted["preset"]) return {"preset"};
  // Parameters that an earlier release did not have count as set to their defaults.
  const nlohmann::json defaults = settings_record({.preset = options.preset});
  nlohmann::json completed = defaults;
  completed.update(stored);
  if (!stored.contains("cluster-starts")) {
    for (const auto& [name, value] : defaults_of_release_1_0(options.preset)) {
      if (completed[name] == value && wanted[name] != value) completed[name] = defaults[name];
    }
  }
  nlohmann::json either = completed;
  either.update(wanted);
  std::vector<std::string> names;
  for (const auto& setting : either.items()) {
    if (completed[setting.key()] != wanted[setting.key()]) names.push_back(setting.key());
  }
  return names;
}

void refuse_other_settings(const fs::path& folder, const FitOptions& options,
                           const std::map<std::string, fs::path>& pictures) {
  for (const fs::path& runs : folders_in(folder)) {
    for (const fs::path& run : folders_in(runs)) {
      const std::optional<Record> result =
          run.filename().string().starts_with("seed-") ? finished_result(run) : std::nullopt;
      if (!result || changed_settings(*result, options).empty()) continue;
      const auto picture = pictures.find(runs.filename());
      const std::optional<FitOptions> own =
          picture != pictures.end() ? options_for(picture->second, options) : std::nullopt;
      std::vector<std::string> names = changed_settings(*result, own.value_or(options));
      std::erase_if(names, [&](const std::string& name) {
        return !own && std::ranges::count(kSetByInputs, name) > 0;
      });
      require(names.empty(),
              fmt::format("{}: this run had another --{}, and a batch does not mix settings; give "
                          "the same ones, or name another folder",
                          run.string(), fmt::join(names, ", --")));
    }
  }
}

}  // namespace ifsfit
