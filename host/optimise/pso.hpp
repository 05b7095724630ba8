// Particle swarm optimisation over positions of unequal length.
#pragma once

#include "optimise/block_matcher.hpp"

namespace ifsfit {

struct PsoSettings {
  double social = 2, cognitive = 2;
  double first_inertia = 0.9, last_inertia = 0.4;
  double inertia_drop = 0.05;
  int inertia_period = 100;
  double max_speed = 0.05;  ///< Along each axis.
  double first_speed = 1;   ///< A new particle's is random, up to this share of the most.
};

/// The particles, with their speeds and the best places that they have seen.
class Swarm {
 public:
  Swarm(std::vector<Vector> starts, std::size_t block, const PsoSettings& settings, Random& random);

  const std::vector<Vector>& positions() const { return positions_; }
  const Trial& personal_best(std::size_t particle) const { return personal_bests_[particle]; }
  const Trial& best() const { return best_; }

  /// Takes the value of each position.
  void tell(const Vector& values);

  /// Eqs. 10 and 11 of the paper.
  void move(Random& random);

  /// `confine` must keep the length of each position.
  void confine(const std::function<void(Vector&)>& confine);

  /// Puts a particle elsewhere. It keeps its speed if its length stays the same.
  void place(std::size_t particle, Vector position, Random& random);

 private:
  void pull(std::size_t particle, const Vector& towards, double strength, Random& random);
  Vector random_velocity(std::size_t size, Random& random) const;

  std::size_t block_;
  BlockMatcher matcher_;
  PsoSettings settings_;
  int moves_ = 0;
  std::vector<Vector> positions_, velocities_;
  std::vector<Trial> personal_bests_;
  Trial best_;
};

/// May put particles elsewhere after they have moved, which is how their lengths change.
using Mutation = std::function<void(Swarm&)>;

/// Positions are lists of blocks of `block` numbers. The monitor also sees the best of the starts.
Trial swarm_search(const Problem& problem, std::vector<Vector> starts, std::size_t block,
                   int iterations, const PsoSettings& settings, Random& random,
                   const Monitor& monitor, const Mutation& mutate = {});

}  // namespace ifsfit
