// Seeded batches of every kind of work, for comparing back ends in their results and their speed.
#pragma once

#include <vector>

#include "backend/backend.hpp"

namespace ifsfit {

/// Contracting maps that keep the unit square within itself or near it.
Code random_unit_code(int maps, Random& random);

/// From the unit square to the cells within the frame.
Affine unit_square_to_cells(const Grid& grid);

/// The code's attractor, with a cluster for each map. Its field sends every cell to some ink
/// point near it, which is all that a comparison of back ends needs.
CanvasPtr canvas_showing(const Code& code, const Grid& grid);

RegistrationBatch random_registrations(const Canvas& canvas, int groups, Random& random);

std::vector<Color> random_colors(std::size_t count, Random& random);

MatchCall random_matches(int samples, int ranges, int domain_groups, Random& random);

/// Scenes of each power in turn, with `side` cells each way. Some roots lie beyond the field.
PreimageCall preimages_of_noise(int side, int scenes, Random& random);

/// A plan like the search's, for a canvas that shows the unit square.
detail::AlignmentPlan unit_alignment(const Grid& grid, int steps);

/// Some of the canvas's ink, as points of the unit square and as probes.
ProbeFieldPtr probes_of(const CanvasPtr& canvas);

/// The code's density over the unit square, on a grid of about `side` cells each way.
DensityFieldPtr density_showing(const Code& code, int side);

/// The canvas, with a random colour for each cluster.
DetailFieldPtr details_of(const Canvas& canvas, int channels);

/// The code's game over the unit square, with a tint for each map.
Sketch sketch_of(const Code& code, const Grid& grid, std::int64_t points);

/// The code's tree on a polygon and a stroke, over the unit square.
PaintScene tree_scene(const Code& code, int width, int height, int depth);

/// The canvas's ink, with a blur of this deviation.
InkFieldPtr ink_of(const Canvas& canvas, double blur);

/// Bans one map after each, and makes some others rare.
Rule random_rule(int maps, Random& random);

/// Random details about a figure of `side` cells, with so many points of it.
CorrelationFieldPtr random_details(int side, int points, Random& random);

/// As the search makes them: every scale at so many turns, both mirrors, and all useful shifts.
std::vector<detail::ShiftSearch> similarity_searches(int side, int scales, int turns);

/// A disc in two colours, on a grid of so many cells each way, which must be a multiple of 16.
LikenessFieldPtr colored_disc(int side);

/// Random codes, with a plan like the search's.
LikenessBatch random_likenesses(int codes, int maps, int rounds, Random& random);

/// A plan like the search's on its coarse level.
detail::DescentPlan unit_descent(detail::ModelKind kind, int steps);

}  // namespace ifsfit
