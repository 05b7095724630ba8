// A zoom would waste nearly every point. So the renderers first find the compositions of maps
// whose copies meet the view, and send each point of the orbit through one of those.
#pragma once

#include <vector>

#include "model/rule.hpp"

namespace ifsfit {

/// A composition of maps, followed by the change to pixels.
struct Copy {
  Affine to_pixels;
  double weight;
  std::uint16_t owner;  ///< 1 + its outermost map.
  std::uint16_t innermost = 0;
};

/// Plays a model's game, and sends each point through one of the visible copies.
class PointSource {
 public:
  struct Hit {
    Point pixel;
    std::uint16_t owner;
  };

  /// Orbits side by side hide each other's latency.
  class Walkers {
   public:
    Hit next() {
      const std::uint64_t bits = random_.bits();
      const Copy& copy = source_->copies_[source_->choice_(bits >> 32)];
      if (ruled_)
        return {copy.to_pixels * ruled_->next_before(copy.innermost, random_), copy.owner};
      Point& place = places_[turn_];
      turn_ = turn_ + 1 < places_.size() ? turn_ + 1 : 0;
      place = source_->orbit_.step(place, bits);
      return {copy.to_pixels * place, copy.owner};
    }

   private:
    friend PointSource;
    Walkers(const PointSource& source, std::uint64_t seed)
        : source_(&source), random_(seed), ruled_(source.ruled_) {}

    const PointSource* source_;
    Random random_;
    std::optional<RuledOrbit> ruled_;
    std::vector<Point> places_;
    std::size_t turn_ = 0;
  };

  explicit PointSource(const Model& model);

  /// The share of all points that the copies hold. With none, there can be no walkers.
  double visible_share() const;
  /// One walker starts where the orbit does; several start at places that depend on the seed.
  Walkers walkers(std::uint64_t seed, int count) const;

 private:
  std::vector<Copy> copies_;
  WeightedChoice choice_;
  Orbit orbit_;
  std::optional<RuledOrbit> ruled_;
};

}  // namespace ifsfit
