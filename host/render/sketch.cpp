#include "render/sketch.hpp"

#include "model/extent.hpp"
#include "render/drawing.hpp"
#include "render/tree.hpp"

namespace ifsfit {
namespace {

constexpr std::size_t kMostSketchLimbs = 200'000;

/// A back end plays the game of one placed copy far faster than limbs can be grown down to points.
bool has_fast_game(const System& system) {
  return system.is_game() && system.symbols[System::kRoot].size() == 1 &&
         system.maps.size() <= 1 + detail::kMaxKernelMaps && is_playable(system);
}

template <class Test>
Counts counts_where(Backend& backend, const CanvasPtr& canvas, const Test& is_drawn) {
  const auto drawn = std::make_shared<ProbeField>(ProbeField{canvas});
  for (int y = 0, at = 0; y < canvas->grid.height; ++y) {
    for (int x = 0; x < canvas->grid.width; ++x, ++at) {
      if (is_drawn(at)) drawn->points.push_back(field_point({1.0 * x, 1.0 * y}));
    }
  }
  return backend.run(CopiesCall{drawn, {drawn->whole_copy({})}}).counts.front();
}

}  // namespace

Sketch sketch_of(const System& system, const Affine& to_cells, const Grid& grid, const Walk& walk,
                 std::span<const std::uint8_t> tints) {
  Sketch sketch;
  if (has_fast_game(system)) {
    Code code = code_of(system);
    const Rule rule = system.has_memory() ? chances_after(system) : Rule();
    // Those rows are whole chances, and no factors on the maps' own.
    for (std::size_t map = 0; map < rule.size(); ++map)
      code[map].probability = 1 / static_cast<double>(code.size());
    sketch.games.add(code, to_cells * system.maps.back().transform, rule);
    sketch.walk = walk;
    sketch.tints.assign(tints.begin(), tints.end());
    return sketch;
  }
  const Tree tree(system, translation({0.5, 0.5}) * to_cells, {grid.width, grid.height},
                  kMostSketchLimbs);
  // Left without tints, the levels of a tree each get their own.
  sketch.painting = tree.scene([&](const Mark& mark) {
    const int owner = mark.limb().owner;
    if (!system.shape.is_on_every_level) sketch.tints.push_back(owner > 0 ? tints[owner - 1] : 0);
  });
  return sketch;
}

Counts counts_of(Backend& backend, Sketch sketch, const CanvasPtr& canvas) {
  if (sketch.games.size() > 0)
    return backend.run(ScoreCall{canvas, std::move(sketch.games), sketch.walk}).counts.front();
  const std::vector<std::uint32_t> ink =
      backend.run(PaintCall{std::move(sketch.painting), detail::PaintForm::kInk});
  return counts_where(backend, canvas, [&](int at) { return test_bit(ink, at); });
}

Counts counts_of(Backend& backend, const Model& game, const Affine& to_cells, std::int64_t points,
                 const CanvasPtr& canvas) {
  const Grid& grid = canvas->grid;
  const View view{0, 0, 1.0 * grid.width, 1.0 * grid.height, grid.width, grid.height};
  Model placed =
      conjugate(game, inverse(plane_to_pixels(view)) * translation({0.5, 0.5}) * to_cells);
  placed.view = view;
  const std::vector<std::uint32_t> marks = draw_marks(backend, placed, points);
  return counts_where(backend, canvas, [&](int at) { return marks[at] != 0; });
}

}  // namespace ifsfit
