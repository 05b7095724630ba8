#include "optimise/pso.hpp"

#include "model/parallel.hpp"

namespace ifsfit {

namespace {

/// What one block of a position is nearest to in another.
struct Nearest {
  double distance = kInfeasible;
  std::size_t block = 0;
};

/// Finds pairs of blocks, in memory that it keeps, since a swarm asks for hundreds in each move.
class BlockMatcher {
 public:
  BlockMatcher& between(const Vector& from, const Vector& to, std::size_t block) {
    others_ = to.size() / block;
    distances_.resize(from.size() / block * others_);
    // Loops of a known length are unrolled, and nearly all blocks are maps.
    if (block == kUsualBlock)
      measure(from, to, std::integral_constant<std::size_t, kUsualBlock>());
    else
      measure(from, to, block);
    barred_.assign(others_, 0);
    open_.resize(from.size() / block);
    for (std::size_t own = 0; own < open_.size(); ++own) open_[own] = nearest_free(own);
    nearest_ = open_;
    return *this;
  }

  /// Whether it is paired or not.
  std::size_t nearest_to(std::size_t own) const { return nearest_[own].block; }

  /// Calls `pair(own, other)` for each pair, the nearest first.
  template <class Pair>
  void pair_off(const Pair& pair) {
    for (std::size_t left = std::min(open_.size(), others_); left > 0;) {
      const auto best = std::ranges::min_element(open_, {}, &Nearest::distance);
      if (!(best->distance < kInfeasible)) return;
      const std::size_t own = best - open_.begin();
      if (barred_[best->block] != 0) {
        *best = nearest_free(own);
        continue;
      }
      pair(own, best->block);
      barred_[best->block] = best->distance = kInfeasible;
      --left;
    }
  }

 private:
  static constexpr std::size_t kUsualBlock = 6;

  void measure(const Vector& from, const Vector& to, auto block) {
    double* next = distances_.data();
    for (std::size_t own = 0; own < from.size(); own += block) {
      for (std::size_t other = 0; other < to.size(); other += block) {
        double sum = 0;
        for (std::size_t axis = 0; axis < block; ++axis) {
          const double gap = from[own + axis] - to[other + axis];
          sum += gap * gap;
        }
        *next++ = sum;
      }
    }
  }

  Nearest nearest_free(std::size_t own) const {
    Nearest nearest;
    for (std::size_t other = 0; other < others_; ++other) {
      const double distance = distances_[own * others_ + other] + barred_[other];
      nearest.block = distance < nearest.distance ? other : nearest.block;
      nearest.distance = std::min(nearest.distance, distance);
    }
    return nearest;
  }

  std::size_t others_ = 0;
  Vector distances_;
  Vector barred_;  ///< For each of the other blocks: 0, or infinity once it is taken.
  std::vector<Nearest> nearest_, open_;
};

thread_local BlockMatcher block_matcher;

}  // namespace

std::vector<std::optional<std::size_t>> match_blocks(const Vector& from, const Vector& to,
                                                     std::size_t block) {
  std::vector<std::optional<std::size_t>> partners(from.size() / block);
  block_matcher.between(from, to, block).pair_off([&](std::size_t own, std::size_t other) {
    partners[own] = other;
  });
  return partners;
}

Swarm::Swarm(std::vector<Vector> starts, std::size_t block, const PsoSettings& settings,
             Random& random)
    : block_(block), settings_(settings), positions_(std::move(starts)) {
  require(!positions_.empty() && settings.inertia_period > 0 && settings.max_speed > 0,
          "a swarm needs particles, an inertia period and a speed");
  for (const Vector& position : positions_) {
    velocities_.push_back(random_velocity(position.size(), random));
    personal_bests_.push_back({position});
  }
  best_ = personal_bests_.front();
}

Vector Swarm::random_velocity(std::size_t size, Random& random) const {
  Vector velocity(size);
  for (double& speed : velocity)
    speed = settings_.first_speed * settings_.max_speed * random.uniform(-1, 1);
  return velocity;
}

void Swarm::tell(const Vector& values) {
  for (std::size_t particle = 0; particle < positions_.size(); ++particle) {
    if (!(values[particle] < personal_bests_[particle].value)) continue;
    personal_bests_[particle] = {positions_[particle], values[particle]};
    if (values[particle] < best_.value) best_ = personal_bests_[particle];
  }
}

void Swarm::pull(std::size_t particle, const Vector& towards, double strength, Random& random) {
  const Vector& position = positions_[particle];
  const auto partners = match_blocks(position, towards, block_);
  double* speed = velocities_[particle].data();
  for (std::size_t own = 0; own < partners.size(); ++own) {
    // A longer particle's surplus blocks would stand still, so each follows the block nearest to
    // it.
    const std::size_t partner = partners[own].value_or(block_matcher.nearest_to(own));
    for (std::size_t axis = 0; axis < block_; ++axis)
      *speed++ += strength * random.uniform() *
                  (towards[partner * block_ + axis] - position[own * block_ + axis]);
  }
}

void Swarm::move(Random& random) {
  const int drops = moves_++ / settings_.inertia_period;
  const double inertia =
      std::max(settings_.first_inertia - drops * settings_.inertia_drop, settings_.last_inertia);
  // Each particle draws its own numbers, so that the threads' order does not matter.
  const std::uint64_t seed = random.bits();
  parallel_for(positions_.size(), [&](std::size_t particle) {
    Random own(seed + particle);
    Vector& velocity = velocities_[particle];
    for (double& speed : velocity) speed *= inertia;
    pull(particle, best_.position, settings_.social, own);
    pull(particle, personal_bests_[particle].position, settings_.cognitive, own);
    for (double& speed : velocity)
      speed = std::clamp(speed, -settings_.max_speed, settings_.max_speed);
    positions_[particle] = moved(std::move(positions_[particle]), 1, velocity);
  });
}

void Swarm::confine(const std::function<void(Vector&)>& confine) {
  for (Vector& position : positions_) confine(position);
}

void Swarm::place(std::size_t particle, Vector position, Random& random) {
  if (position.size() != positions_[particle].size())
    velocities_[particle] = random_velocity(position.size(), random);
  positions_[particle] = std::move(position);
}

Trial swarm_search(const Problem& problem, std::vector<Vector> starts, std::size_t block,
                   int iterations, const PsoSettings& settings, Random& random,
                   const Monitor& monitor, const Mutation& mutate) {
  Swarm swarm(std::move(starts), block, settings, random);
  for (int iteration = 0;; ++iteration) {
    swarm.confine(problem.confine);
    swarm.tell(problem.objective(swarm.positions()));
    if (!monitor(swarm.best()) || iteration == iterations) return swarm.best();
    swarm.move(random);
    if (mutate) mutate(swarm);
  }
}

}  // namespace ifsfit
