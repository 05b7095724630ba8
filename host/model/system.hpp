// The one form in which every kind of model is drawn: a graph-directed system. Each of its
// **symbols** stands for a figure, which is made of copies of the symbols' figures.
#pragma once

#include <vector>

#include "model/blend.hpp"
#include "model/code.hpp"

namespace ifsfit {

struct System {
  /// The root's figure is all that is drawn, and consists of placed copies of the whole's. Without
  /// a rule there is no other symbol, and the whole is made of copies of itself.
  static constexpr int kRoot = 0, kWhole = 1;

  struct Map {
    Affine transform;
    int symbol = kWhole;        ///< It makes a copy of this one's figure.
    bool is_backwards = false;  ///< A joined line runs through that copy in reverse.
    TintMap tint = {};
    double opacity = 1;  ///< Of the points whose outermost map this is.
  };

  struct Edge {
    int map;
    double chance;  ///< The share of the symbol's points that lie in this map's copy.
  };

  /// What the copies are copies of, once the system has grown to its depth.
  struct Shape {
    std::vector<TrunkPart> parts;
    double pen = 0;
    bool pen_shrinks = false;
    Tint tint{};
    bool is_on_every_level = false;  ///< Or else only on the last.
    bool is_joined = false;          ///< One line runs through all copies,
    bool is_closed = false;          ///< and back to its start.
  };

  std::vector<Map> maps;  ///< The model's own, and then its placements.
  std::vector<std::vector<Edge>> symbols;
  Shape shape;
  int depth = kAllLevels;      ///< In levels below the placements.
  std::vector<Color> palette;  ///< All its steps, if tints are places on one.

  int own_maps() const { return static_cast<int>(maps.size() - symbols[kRoot].size()); }
  /// Which maps may follow a point depends on its last map.
  bool has_memory() const { return std::ssize(symbols) > kWhole + 1; }
  /// Its figure is the points of a chaos game, since no copy of a shape is large enough to show.
  bool is_game() const {
    return shape.parts.empty() || (depth == kAllLevels && !shape.is_on_every_level);
  }
};

/// The only code that knows how each kind of model is drawn.
System lower(const Model& model);
System lower(const Code& code);

/// For each of the system's own maps, the share of all points whose last map it is.
std::vector<double> shares_of(const System& system);

/// The system's own maps, with those shares as their probabilities.
Code code_of(const System& system);

/// For each last map, the chances of the next. Without memory there is one row for all.
std::vector<std::vector<double>> chances_after(const System& system);

/// Each map follows one and leads to one, as the back ends' games need.
bool is_playable(const System& system);

}  // namespace ifsfit
