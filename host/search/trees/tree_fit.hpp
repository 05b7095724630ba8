// A tree or a stage while it is being fitted.
#pragma once

#include "model/extent.hpp"
#include "model/joints.hpp"
#include "model/pull_back.hpp"
#include "render/tree.hpp"
#include "search/trees/settings.hpp"

namespace ifsfit {

struct TreeFit {
  Model model;  ///< In the search's plane. It has a trunk.
  double error = std::numeric_limits<double>::infinity();  ///< At the blur of its last refinement.
  bool ends_meet = false;          ///< Its start shape is a line whose ends follow from the maps.
  std::vector<Joint> joints = {};  ///< A refinement keeps them closed.
  /// The picture shows it stretched, and its maps are similarities only once this is undone.
  std::optional<Affine> stretch = std::nullopt;

  Trunk& trunk() { return *model.trunk; }
  const Trunk& trunk() const { return *model.trunk; }
  int corners() const { return corners_of(trunk().parts); }

  TreeFit moved_by(const Affine& change) const {
    TreeFit moved{conjugate(model, change)};
    if (stretch) moved.stretch = linear_part(change) * *stretch;
    return moved;
  }

  /// The error, and a little for each number that it takes to write down.
  double priced_error() const {
    const auto maps = static_cast<double>(model.maps.size() + model.placements.size());
    return error + settings::kCornerPrice * (corners() + settings::kCornersPerMap * maps);
  }
};

}  // namespace ifsfit
