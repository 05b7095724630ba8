// The tree of a system's addresses.
#pragma once

#include <span>

#include "model/system.hpp"

namespace ifsfit {

/// A copy of one symbol's figure, under a composition of maps.
struct Limb {
  Affine to_pixels;  ///< The view, and then the composition.
  int symbol = System::kRoot;
  int level = -1;  ///< A placed copy of the whole has level 0.
  int map = -1;    ///< The innermost.
  int owner = 0;   ///< 1 + the outermost of the system's own maps, or 0 if there is none.
  bool is_backwards = false;
  double weight = 1;  ///< Its share of all points, times its opacity.
  TintMap tint = {};
};

/// From the outermost limb to the innermost, each a branch of the one before.
using LimbPath = std::span<const Limb>;

inline Limb branch_of(const System& system, const Limb& limb, System::Edge edge) {
  const System::Map& map = system.maps[edge.map];
  const bool is_owner = limb.level == 0;
  return {limb.to_pixels * map.transform,
          map.symbol,
          limb.level + 1,
          edge.map,
          is_owner ? 1 + edge.map : limb.owner,
          limb.is_backwards != map.is_backwards,
          limb.weight * ((is_owner ? map.opacity : 1) * edge.chance),
          limb.tint * map.tint};
}

/// What is to become of a limb.
enum class Growth { kBranch, kEnd, kEndAll };

/// Calls `visit(path)` for each branch of the path's last limb, and for their branches if it
/// answers kBranch, in the order of a line that runs through them all. Returns false after kEndAll.
template <class Visit>
bool expand(const System& system, std::vector<Limb>& path, const Visit& visit) {
  const Limb limb = path.back();
  const std::vector<System::Edge>& edges = system.symbols[limb.symbol];
  for (std::size_t step = 0; step < edges.size(); ++step) {
    path.push_back(
        branch_of(system, limb, edges[limb.is_backwards ? edges.size() - 1 - step : step]));
    const Growth growth = visit(LimbPath(path));
    if (growth == Growth::kEndAll || (growth == Growth::kBranch && !expand(system, path, visit)))
      return false;
    path.pop_back();
  }
  return true;
}

template <class Visit>
bool expand(const System& system, const Limb& from, const Visit& visit) {
  std::vector<Limb> path{from};
  return expand(system, path, visit);
}

/// Every composition of so many of the system's own maps, in the order of their addresses.
inline std::vector<Affine> compositions_of(const System& system, int length) {
  if (length == 0) return {Affine()};
  std::vector<Affine> found;
  expand(system, Limb{.symbol = System::kWhole, .level = 0}, [&](LimbPath path) {
    if (path.back().level < length) return Growth::kBranch;
    found.push_back(path.back().to_pixels);
    return Growth::kEnd;
  });
  return found;
}

}  // namespace ifsfit
