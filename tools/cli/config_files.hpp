// Files of `flag = value` lines, as --config and --variant take them.
#pragma once

#include <span>

#include "flags.hpp"

namespace ifsfit::cli {

/// Sets each flag that the command has not been given. The file may set none of the `shared` ones.
void apply_config(CLI::App& command, const Path& path,
                  std::span<const std::string_view> shared = {});

/// For each --variant, the arguments with its preset or its file applied, which wins over them.
/// Each has its own name as its only `variant_names`.
std::vector<Arguments> variants_of(const Arguments& common,
                                   void (*declare_flags)(const Flags&, Arguments&));

}  // namespace ifsfit::cli
