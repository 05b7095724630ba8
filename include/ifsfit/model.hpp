// An iterated function system, and the files that hold one.
#pragma once

#include <array>
#include <cstdint>
#include <filesystem>
#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "ifsfit/point.hpp"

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
  /// Set if the picture was a camera's photograph of the plane. This matrix, in rows, takes (x, y,
  /// 1) to a multiple of the photograph's column, row and 1. A drawing is always flat.
  std::optional<std::array<double, 9>> slant = std::nullopt;
  bool operator==(const View&) const = default;
};

enum class ToneCurve { kLinear, kPower, kLog };

/// flam3's way from density to colour. With x the density as a share of the tone's `white`, the
/// light is `brightness` times log(1 + x), with no upper end. The rest are flam3's own settings.
struct FlameLight {
  double brightness = 4;
  double gamma = 4, gamma_threshold = 0.01;
  double vibrancy = 1, highlight_power = -1;
  double filter = 0.5;  ///< A radius in pixels.
  int supersample = 1;

  bool operator==(const FlameLight&) const = default;
};

/// How the density of points becomes colour. With x the density as a share of `white`, at most 1,
/// the level is x, x to the power `parameter`, or log(1 + parameter x) / log(1 + parameter).
struct Tone {
  ToneCurve curve = ToneCurve::kLog;
  double parameter = 100;
  double white = 0;  ///< A share of all points for each unit of area; 0 exposes automatically.
  double blur = 0;   ///< The deviation of a Gaussian on the density, in the plane's units.
  /// Evenly spaced from level 0 to level 1. If empty, the maps' colours rise from the background.
  std::vector<Color> ramp;
  std::optional<FlameLight> flame =
      std::nullopt;  ///< It takes the place of the curve and the ramp.

  bool operator==(const Tone&) const = default;
};

/// After map i, the chance of map j is in proportion to `rule[i][j]` times j's probability. With no
/// rows, each map is chosen independently.
using Rule = std::vector<std::vector<double>>;

enum class PartKind {
  kStroke,   ///< The pen goes from point to point,
  kOutline,  ///< and back to the first,
  kPolygon,  ///< and all within is filled.
};

struct TrunkPart {
  PartKind kind = PartKind::kStroke;
  std::vector<Point> points;
  bool operator==(const TrunkPart&) const = default;
};

/// As a depth, it grows a tree until its twigs are smaller than a pixel.
inline constexpr int kAllLevels = 1000;

/// Makes a stage a **filling curve**: one line runs through the copies of the start shape, in the
/// order of the maps and of the placements. The start shape is one stroke, and may be one point.
struct Joining {
  std::vector<bool>
      backwards;           ///< For each map, whether the line runs through its copy in reverse.
  bool is_closed = false;  ///< The line returns to its start.
  bool operator==(const Joining&) const = default;
};

/// A **tree** is its trunk under every composition of 0 to `depth` maps. A **stage** is its start
/// shape under every composition of exactly so many.
struct Trunk {
  std::vector<TrunkPart> parts;
  int depth = 0;
  bool is_start_shape = false;
  double pen = 0;            ///< Its width in the plane's units. A line is at least a pixel wide.
  bool pen_shrinks = false;  ///< With each copy, or else all copies have the same pen.
  Color color;               ///< Of the trunk itself; a copy has that of its outermost map.
  std::optional<Joining> joining = std::nullopt;
  bool operator==(const Trunk&) const = default;
};

/// What one map does to the colour of a point.
struct Pull {
  double speed = 1;    ///< The share of the way that the colour moves towards the map's own.
  double place = 0;    ///< The map's own place on the palette, from 0 to 1.
  double opacity = 1;  ///< How much a point counts if this was its last map.
  bool operator==(const Pull&) const = default;
};

/// A point carries a colour, which blends those of the maps in its address. In a tree, it starts
/// as the trunk's colour, or at the start of the palette.
struct Blend {
  std::vector<Pull> pulls;  ///< One for each map.
  /// Without one, red, green and blue blend. With one, a place on it does, and is then looked up.
  /// Its colours are evenly spaced; 256 of them are steps, as in flam3, and fewer are interpolated.
  std::vector<Color> palette;

  Pull pull_of(std::size_t map) const { return map < pulls.size() ? pulls[map] : Pull{}; }
  bool operator==(const Blend&) const = default;
};

/// What chooses the colour of a point that escapes from a Julia set.
enum class JuliaStyle {
  kBands,    ///< Its steps. The palette has a colour for each.
  kSmooth,   ///< Those, less the fraction by which it overshot.
  kOutline,  ///< Its distance from the set. The palette has four colours for each pixel.
};

/// The Julia set of z to the `power`, plus `c`. A point **escapes** once it is further than
/// `radius` from 0, and is inside if it has not done so within `steps`.
struct Julia {
  double real = 0, imaginary = 0;  ///< Of c.
  int power = 2;
  int steps = 256;
  double radius = 2;
  JuliaStyle style = JuliaStyle::kBands;
  std::vector<Color> palette{{255, 255, 255}};  ///< The last colour goes on for ever.
  Color inside;

  bool operator==(const Julia&) const = default;
};

struct Model {
  View view;
  Color background{255, 255, 255};
  std::vector<Map> maps;
  std::optional<Tone> tone = std::nullopt;  ///< Without one, the model is drawn in flat colours.
  Rule rule = {};
  std::optional<Trunk> trunk = std::nullopt;  ///< A rule prunes its copies.
  std::optional<Blend> blend = std::nullopt;  ///< Without one, a point has its last map's colour.
  /// With any, the model is an **island**: what the rest draws is drawn once under each of them.
  std::vector<Affine> placements = {};
  /// With this, the model has only a view and a background beside it, and no maps.
  std::optional<Julia> julia = std::nullopt;

  bool is_tree() const { return trunk && !trunk->is_start_shape; }
  bool operator==(const Model&) const = default;
};

/// What a model's maps draw. A game with a rule draws a part of their attractor. Placed copies
/// of any other kind are an island.
enum class Kind { kAttractor, kStage, kTree, kRule, kFilling, kIsland, kJulia };

Kind kind_of(const Model& model);

/// The tree grown to this depth, or this stage of the start shape. With kAllLevels, a model that is
/// no tree draws its attractor.
Model at_depth(Model model, int depth);

/// Is told each thing that a file holds and a model cannot.
using Warn = std::function<void(const std::string&)>;

/// Reads our JSON, Fractint's `.ifs` and `.l`, or a linear flam3 `.flame`. `entry` names one of
/// several systems in a file, in any letter case; without it the first is taken.
Model load_model(const std::filesystem::path& path, const std::string& entry = {},
                 const Warn& warn = nullptr);

/// Writes the format that the extension names. A failure leaves any earlier file whole.
void save_model(const Model& model, const std::filesystem::path& path);

}  // namespace ifsfit
