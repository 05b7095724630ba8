#include "config_files.hpp"

#include "ifsfit/parameters.hpp"

namespace ifsfit::cli {

void apply_config(CLI::App& command, const Path& path, std::span<const std::string_view> shared) {
  std::set<std::string> seen;
  for (const ConfigLine& line : read_config(path)) {
    try {
      CLI::Option* option = command.get_option_no_throw("--" + line.name);
      require(option != nullptr && line.name != "config" && !line.name.starts_with("help"),
              "there is no setting " + excerpt(line.name));
      require(std::ranges::count(shared, line.name) == 0,
              excerpt(line.name) + " is the same for all variants, so give it as a flag");
      require(seen.insert(line.name).second, excerpt(line.name) + " is set twice");
      if (option->count() > 0) continue;
      if (std::ranges::count(describe_parameters({}), line.name, &ParameterText::name) > 0)
        describe_parameters({.parameters = {{line.name, line.value}}});
      option->add_result(line.value)->run_callback();
    } catch (const std::runtime_error& error) {
      throw InputError(fmt::format("{}: line {}: {}", path.string(), line.line, error.what()));
    }
  }
}

std::vector<Arguments> variants_of(const Arguments& common,
                                   void (*declare_flags)(const Flags&, Arguments&)) {
  constexpr std::array<std::string_view, 6> kShared{"output", "seed",   "threads",
                                                    "device", "frames", "json"};
  std::vector<Arguments> variants;
  for (const std::string& name : common.variant_names) {
    Arguments& own = variants.emplace_back(common);
    if (const auto preset = preset_names().find(lower_case(name)); preset != preset_names().end()) {
      own.variant_names = {preset->first};
      own.fit.preset = preset->second;
      continue;
    }
    std::error_code unknown;
    require(std::filesystem::exists(name, unknown),
            fmt::format("--variant must be default, paper, bat, cuckoo or a file, not {}",
                        excerpt(name)));
    own.variant_names = {to_utf8(Path(name).stem().string())};
    CLI::App command;
    declare_flags(Flags(&command), own);
    apply_config(command, name, kShared);
  }
  return variants;
}

}  // namespace ifsfit::cli
