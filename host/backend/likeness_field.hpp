// What goes into a descent through the chaos game, and what comes out; see detail/likeness.hpp.
#pragma once

#include <memory>
#include <vector>

#include "backend/results.hpp"
#include "ifsfit/detail/likeness.hpp"

namespace ifsfit {

/// Like a canvas, it stays on a device for as long as it lives.
struct LikenessField {
  detail::LikenessTarget layout;  ///< Without its planes.
  std::vector<float> planes;

  std::size_t bytes() const { return bytes_in(planes); }
  detail::LikenessTarget at(const float* place) const {
    detail::LikenessTarget target = layout;
    target.planes = place;
    return target;
  }
};
using LikenessFieldPtr = std::shared_ptr<const LikenessField>;

/// Codes of equal length, laid end to end.
struct LikenessBatch {
  detail::LikenessPlan plan;
  int maps_each = 1;
  std::vector<detail::Traits> maps;

  std::size_t size() const { return maps.size() / maps_each; }
  /// That each code draws.
  double points() const {
    return detail::kRowLanes * (static_cast<double>(plan.rounds) * (plan.steps + maps_each) +
                                plan.measuring_steps / 3.0);
  }
};

struct Likenesses {
  Likenesses() = default;
  Likenesses(const LikenessBatch& batch, const LikenessField& field)
      : maps(batch.maps), gradients(maps.size()), errors(batch.size() * field.layout.cells()) {}

  std::vector<detail::Traits> maps;
  /// Of the error in the last round, where a map's probability does not follow its area.
  std::vector<detail::Traits> gradients;
  std::vector<float> errors;  ///< Of each code, in each cell.

  static auto vectors(auto& own) { return std::tie(own.maps, own.gradients, own.errors); }
};

}  // namespace ifsfit
