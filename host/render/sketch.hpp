// Draws a system where only a comparison with the picture is wanted, and no pixel need leave the
// back end.
#pragma once

#include "backend/backend.hpp"
#include "model/system.hpp"

namespace ifsfit {

/// On a grid whose cells have their centres at whole numbers. `tints` has one for each of the
/// system's own maps, and the walk serves only a game.
Sketch sketch_of(const System& system, const Affine& to_cells, const Grid& grid, const Walk& walk,
                 std::span<const std::uint8_t> tints);

/// How a sketch on the canvas's grid overlaps its ink.
Counts counts_of(Backend& backend, Sketch sketch, const CanvasPtr& canvas);

/// For a game of more maps than the search's kernels take.
Counts counts_of(Backend& backend, const Model& game, const Affine& to_cells, std::int64_t points,
                 const CanvasPtr& canvas);

}  // namespace ifsfit
