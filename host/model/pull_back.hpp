// How a point of a figure moves with the numbers of its model.
#pragma once

#include "model/expand.hpp"

namespace ifsfit {

/// The **unknowns** of a model: the six coefficients of each map, then x and y of each of the
/// trunk's corners, and then the coefficients of each placement.
std::vector<double> unknowns_of(const Model& model);
void set_unknowns(Model& model, std::span<const double> unknowns);

/// Through all its parts.
int corners_of(std::span<const TrunkPart> parts);

/// A place on the shape, `share` of the way from one corner to another, numbered through all parts.
struct ShapePlace {
  int from, to;
  double share;
};

/// Adds to `row` how far the image of `point` under the path, which starts at the root, moves along
/// `direction` with each unknown. A point at a `place` moves with its corners too. The first
/// placement is held still, since the maps can move in its stead.
void pull_back(const System& system, LimbPath path, Point point, std::optional<ShapePlace> place,
               Point direction, std::span<double> row);

}  // namespace ifsfit
