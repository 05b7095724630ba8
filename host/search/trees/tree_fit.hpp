// A tree or a stage while it is being fitted: its unknowns, and how its points move with them.
#pragma once

#include "model/joints.hpp"
#include "render/tree.hpp"

namespace ifsfit {

/// In the search's plane.
struct TreeFit {
  Code code;
  Trunk trunk;
  double error = std::numeric_limits<double>::infinity();  ///< At the blur of its last refinement.
  std::vector<Affine> placements = {};
  bool ends_meet = false;          ///< Its start shape is a line whose ends follow from the maps.
  std::vector<Joint> joints = {};  ///< A refinement keeps them closed.

  Model model() const { return {.maps = code, .trunk = trunk, .placements = placements}; }
  static TreeFit of(const Model& model) {
    return {
        .code = model.maps, .trunk = model.trunk.value_or(Trunk{}), .placements = model.placements};
  }
  /// The error, and a little for each number that it takes to write down.
  double priced_error() const;
};

/// For each map its six coefficients, then x and y of each of the trunk's corners, and then the
/// coefficients of each placement.
std::vector<double> unknowns_of(const TreeFit& fit);
void set_unknowns(TreeFit& fit, std::span<const double> unknowns);

int corners_of(const Trunk& trunk);

/// A point of the trunk, `share` of the way from one corner to another, numbered through all parts.
struct TrunkPlace {
  int from, to;
  double share;
};

/// Adds to `row` how the image of `point` under the limb moves along `direction` with each unknown.
void add_derivatives(const TreeFit& fit, std::span<const Limb> path, TrunkPlace place, Point point,
                     Point direction, std::span<double> row);

}  // namespace ifsfit
