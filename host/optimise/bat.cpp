#include "optimise/bat.hpp"

#include <optional>

namespace ifsfit {
namespace {

/// A walk's length is log-uniform between these multiples of the bats' mean loudness: long walks
/// find another valley, and short ones its floor.
constexpr double kLongestWalk = 4;
constexpr double kShortestWalk = 0.04;
/// A smaller share is no gain that puts off a restart.
constexpr double kLeastGain = 0.01;
/// After a restart, this share of the walks changes the block that was drawn anew.
constexpr double kFocus = 0.8;
/// The chance that a restart takes any block, since a useful one may stand in the way of better.
constexpr double kAnyBlock = 0.4;
/// Restarts end after this share of the iterations, and the rest polish the best.
constexpr double kRestartingShare = 0.9;

struct Bat {
  Trial place;
  Vector velocity;
  double loudness, pulse_rate;
};

/// The bats of one start.
class Colony {
 public:
  Colony(const Problem& problem, std::size_t block, const std::vector<Trial>& starts,
         const BatSettings& settings, Random& random, std::optional<std::size_t> focus = {})
      : problem_(&problem), settings_(settings), block_(block), focus_(focus) {
    keep_best(best_, starts);
    for (const Trial& start : starts)
      bats_.push_back({start, difference(problem.sample(random), start.position), settings.loudness,
                       settings.pulse_rate});
    last_gain_ = best_.value;
  }

  const Trial& best() const { return best_; }
  int idle_iterations() const { return idle_; }

  /// One iteration of the paper's Algorithm 1.
  void fly(Random& random) {
    ++iteration_;
    double mean_loudness = 0;
    for (const Bat& bat : bats_) mean_loudness += bat.loudness / static_cast<double>(bats_.size());
    std::vector<Vector> positions;
    for (Bat& bat : bats_) {
      positions.push_back(next_position(bat, mean_loudness, random));
      problem_->confine(positions.back());
    }
    const std::vector<Trial> trials = evaluate(problem_->objective, std::move(positions));
    for (std::size_t index = 0; index < bats_.size(); ++index) {
      Bat& bat = bats_[index];
      const double to_beat = settings_.against_own_fitness ? bat.place.value : best_.value;
      if (!(random.uniform() < bat.loudness && trials[index].value < to_beat)) continue;
      bat.place = trials[index];
      bat.loudness = std::max(bat.loudness * settings_.loudness_decay, settings_.least_loudness);
      bat.pulse_rate = settings_.pulse_rate * (1 - std::exp(-settings_.pulse_growth * iteration_));
      if (bat.place.value < best_.value) best_ = bat.place;
    }
    idle_ = best_.value < last_gain_ * (1 - kLeastGain) ? 0 : idle_ + 1;
    if (idle_ == 0) last_gain_ = best_.value;
  }

 private:
  /// Eqs. 4 to 6, or a random walk about the best, as far as the bats are loud.
  Vector next_position(Bat& bat, double mean_loudness, Random& random) const {
    const double frequency = random.uniform(0, settings_.max_frequency);
    bat.velocity = moved(bat.velocity, frequency, difference(bat.place.position, best_.position));
    if (random.uniform() <= bat.pulse_rate) return moved(bat.place.position, 1, bat.velocity);
    Vector position = best_.position;
    const double reach =
        mean_loudness * kLongestWalk * std::pow(kShortestWalk / kLongestWalk, random.uniform());
    std::size_t axis =
        block_ *
        (focus_ && random.chance(kFocus) ? *focus_ : random.below(position.size() / block_));
    for (const double along : random_direction(block_, random)) position[axis++] += reach * along;
    return position;
  }

  const Problem* problem_;
  BatSettings settings_;
  std::size_t block_;
  std::optional<std::size_t> focus_;
  std::vector<Bat> bats_;
  Trial best_;
  double last_gain_;
  int iteration_ = 0, idle_ = 0;
};

/// Each bat is the `best` with one block drawn anew. The least useful block thus tends to lead.
Colony restarted(const Problem& problem, std::size_t block, int population, const Trial& best,
                 const BatSettings& settings, Random& random) {
  const std::size_t blocks = best.position.size() / block;
  const std::size_t offset = random.below(blocks);
  const std::size_t stride = random.chance(kAnyBlock) ? 0 : 1;
  const auto block_of = [&](std::size_t bat) { return (offset + stride * bat) % blocks; };
  std::vector<Vector> positions(population, best.position);
  for (std::size_t bat = 0; bat < positions.size(); ++bat) {
    const std::size_t first = block_of(bat) * block;
    std::copy_n(&problem.sample(random)[first], block, &positions[bat][first]);
  }
  const std::vector<Trial> starts = evaluate(problem.objective, std::move(positions));
  const std::size_t leader = std::ranges::min_element(starts, {}, &Trial::value) - starts.begin();
  return {problem, block, starts, settings, random, block_of(leader)};
}

}  // namespace

Trial bat_search(const Problem& problem, std::size_t block, int population, int iterations,
                 const BatSettings& settings, Random& random, const Monitor& monitor) {
  require(population > 0 && settings.loudness_decay > 0 && settings.loudness_decay <= 1,
          "the bat algorithm needs bats, and a loudness decay from 0 to 1");
  Colony colony(problem, block, random_population(problem, population, random), settings, random);
  Trial best = colony.best();

  const int last_restart =
      settings.restart_after > 0 ? static_cast<int>(kRestartingShare * iterations) : 0;
  for (int iteration = 0; iteration < iterations; ++iteration) {
    if (iteration < last_restart && colony.idle_iterations() >= settings.restart_after)
      colony = restarted(problem, block, population, best, settings, random);
    if (iteration > 0 && iteration == last_restart)
      colony = {problem, block, std::vector(population, best), settings, random};
    colony.fly(random);
    if (colony.best().value < best.value) best = colony.best();
    if (!monitor(best)) break;
  }
  return best;
}

}  // namespace ifsfit
