#include "search/outline/tilings.hpp"

#include "search/outline/settings.hpp"

namespace ifsfit {
namespace {

using namespace settings;

constexpr int kTurnsOfSquare = 8;

/// The ink's range along one axis, less any ticks that stand out from a straight side.
std::pair<double, double> body_range(const Level& level, double Point::*axis) {
  const double low =
      std::ranges::min(level.dots, {}, [&](const Dot& dot) { return dot.place.*axis; }).place.*axis;
  std::vector<int> lines;
  for (const Dot& dot : level.dots) {
    const auto line =
        static_cast<std::size_t>(std::lround((dot.place.*axis - low) * level.cells_per_unit));
    lines.resize(std::max(lines.size(), line + 1));
    ++lines[line];
  }
  const int fullest = std::ranges::max(lines);
  const auto ticks = [&](const auto& first) {
    const auto end = first + std::lround(kLongestTick * static_cast<double>(lines.size()));
    const auto side = std::find_if(first, end, [&](int ink) { return 2 * ink > fullest; });
    return side == end ? 0.0 : static_cast<double>(side - first);
  };
  return {low + (ticks(lines.begin()) - 0.5) / level.cells_per_unit,
          low + (static_cast<double>(lines.size()) - ticks(lines.rbegin()) - 0.5) /
                    level.cells_per_unit};
}

/// For each tile that holds ink, the maps that send the box onto it.
std::vector<std::vector<Affine>> tile_maps(const Level& level, const Affine& from_square,
                                           int side) {
  const Affine to_tiles = scaling(side, side) * translation({0.5, 0.5}) * inverse(from_square);
  std::vector<int> ink(static_cast<std::size_t>(side) * side);
  for (const Dot& dot : level.dots) {
    const Point at = to_tiles * dot.place;
    ++ink[std::clamp(static_cast<int>(at.y), 0, side - 1) * side +
          std::clamp(static_cast<int>(at.x), 0, side - 1)];
  }
  std::vector<std::vector<Affine>> tiles;
  for (int row = 0; row < side; ++row) {
    for (int column = 0; column < side; ++column) {
      if (ink[row * side + column] < kLeastTileInk * std::ranges::max(ink)) continue;
      tiles.emplace_back();
      for (int turn = 0; turn < kTurnsOfSquare; ++turn)
        tiles.back().push_back(inverse(to_tiles) * translation({column + 0.5, row + 0.5}) *
                               rotation(turn % 4 * std::numbers::pi / 2) *
                               scaling(1, turn < 4 ? 1 : -1) * inverse(from_square));
    }
  }
  return tiles;
}

/// The first turn that is about as good as any. A symmetric figure's tiles then all lie alike.
Footprint best_turn(const std::vector<Footprint>& turns) {
  const auto merit = [](const Footprint& one) {
    return one.covered.size() - kUsualOutsideWeight * one.outside;
  };
  const Footprint& best = *std::ranges::max_element(turns, {}, merit);
  return *std::ranges::find_if(turns, [&](const Footprint& one) {
    return merit(one) >= merit(best) - kTurnSlack * best.covered.size();
  });
}

}  // namespace

std::vector<Code> tilings(const SearchContext& context, const Coverage& coverage) {
  if (!context.parameters.uses(kTilingsPart)) return {};
  const auto [left, right] = body_range(context.target.sharp, &Point::x);
  const auto [top, bottom] = body_range(context.target.sharp, &Point::y);
  const Affine from_square =
      translation({(left + right) / 2, (top + bottom) / 2}) * scaling(right - left, bottom - top);
  std::vector<Code> codes;
  for (int side = 2; side <= kMostTilesPerSide; ++side) {
    const auto tiles = tile_maps(context.target.middle(), from_square, side);
    if (std::ssize(tiles) > std::min(context.parameters.maps.most, side * side - 1)) continue;
    std::vector<Footprint> chosen;
    std::vector<Affine> maps;
    for (const std::vector<Affine>& turns : tiles) {
      chosen.push_back(best_turn(coverage.footprints(turns)));
      if (chosen.back().outside > chosen.back().covered.size() * kMostTileOutside) break;
      maps.push_back(chosen.back().map);
    }
    if (maps.size() == tiles.size() && coverage.uncovered(chosen, Coloring::kIgnored).size() <
                                           kMostUntiled * coverage.all().size())
      codes.push_back(code_from(maps));
  }
  return codes;
}

}  // namespace ifsfit
