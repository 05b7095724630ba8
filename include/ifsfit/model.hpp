// An iterated function system, and the files that hold one.
#pragma once

#include <cstdint>
#include <filesystem>
#include <string>
#include <vector>

namespace ifsfit {

struct Color {
  std::uint8_t r = 0, g = 0, b = 0;
  bool operator==(const Color&) const = default;
};

/// x' = ax + by + e, y' = cx + dy + f.
struct Affine {
  double a = 1, b = 0, c = 0, d = 1, e = 0, f = 0;
  bool operator==(const Affine&) const = default;
};

struct Map {
  Affine transform;
  double probability = 0;
  Color color;
  bool operator==(const Map&) const = default;
};

/// The rectangle of the plane that a picture of `width` by `height` pixels shows; y points up.
struct View {
  double x0 = 0, y0 = 0, x1 = 1, y1 = 1;
  int width = 600, height = 600;
  bool operator==(const View&) const = default;
};

struct Model {
  View view;
  Color background{255, 255, 255};
  std::vector<Map> maps;
  bool operator==(const Model&) const = default;
};

/// Reads our JSON, Fractint's `.ifs` or a linear flam3 `.flame`. `entry` names one of several
/// systems in a file, in any letter case; without it the first is taken.
Model load_model(const std::filesystem::path& path, const std::string& entry = {});

/// Writes the format that the extension names. A failure leaves any earlier file whole.
void save_model(const Model& model, const std::filesystem::path& path);

}  // namespace ifsfit
