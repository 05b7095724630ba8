// The coordinates in which the local searches work.
#pragma once

#include "search/core/encoding.hpp"
#include "search/refine/settings.hpp"

namespace ifsfit {

/// Coordinates about a code in which a unit step, along any axis, moves the attractor by about a
/// cell: whitened, and shorter for maps whose errors pile up because they contract slowly.
class LocalCoordinates {
 public:
  LocalCoordinates(const Code& centre, const Affine& frame, double cells_per_unit)
      : centre_(centre), frame_(frame) {
    for (const Map& map : centre)
      steps_.push_back((settings::kSlowMapBase - spectral_radius(map.transform)) / cells_per_unit);
  }

  Code code_at(const Vector& position) const {
    Code code = centre_;
    for (std::size_t map = 0; map < code.size(); ++map) {
      const Affine change =
          affine_from(std::span(position).subspan(map * kCoefficients)) * inverse(frame_);
      code[map].transform = shifted(code[map].transform, steps_[map], change);
    }
    return code;
  }

  Vector position_of(const Code& code) const {
    Code changes = code;
    for (std::size_t map = 0; map < code.size(); ++map) {
      changes[map].transform =
          shifted(scaling(0, 0), 1 / steps_[map],
                  shifted(code[map].transform, -1, centre_[map].transform) * frame_);
    }
    return flatten(changes);
  }

 private:
  Code centre_;
  Affine frame_;
  Vector steps_;
};

}  // namespace ifsfit
