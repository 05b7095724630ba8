// Test sets: random models, and pictures that carry them.
#pragma once

#include <array>
#include <filesystem>
#include <functional>

#include "ifsfit/engine.hpp"
#include "ifsfit/fit_options.hpp"

namespace ifsfit {

struct GenerateOptions {
  int count = 1;
  std::array<int, 2> size{256, 256};
  std::uint64_t seed = 1;
  Kind kind = Kind::kAttractor;
  std::optional<MapRange> maps = std::nullopt;  ///< For a Julia set, its power.
  bool is_shaded = false;                       ///< The pictures show the density of points.
  /// Told how many pictures are done. What it throws ends the work.
  std::function<void(int)> on_progress = nullptr;
};

/// The model of this number, from 1 on, which does not depend on `count`.
Model generate_model(const GenerateOptions& options, int number);

/// Writes code-0001.png and so on, in the place of any earlier set in that folder.
void generate_pictures(const std::filesystem::path& folder, const GenerateOptions& options,
                       const Engine& engine);

}  // namespace ifsfit
