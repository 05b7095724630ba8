// Each optimiser on a function whose minimum is known.
#include "optimise/bat.hpp"
#include "optimise/cuckoo.hpp"
#include "optimise/ga.hpp"
#include "optimise/luus_jaakola.hpp"
#include "optimise/mads.hpp"
#include "optimise/pso.hpp"
#include "support/harness.hpp"

namespace ifsfit::test {
namespace {

const Vector kLowest{0.3, -0.6, 0.1, 0.5};
const Vector kOrigin(4);

Vector bowl(const std::vector<Vector>& positions) {
  Vector values;
  for (const Vector& position : positions) values.push_back(norm(difference(position, kLowest)));
  return values;
}

const Problem kBowl{
    bowl,
    [](Random& random) { return moved(kOrigin, random.uniform(), random_direction(4, random)); },
    [](Vector& position) {
      for (double& value : position) value = std::clamp(value, -1.0, 1.0);
    }};

bool go_on(const Trial& /*best*/) { return true; }

class Optimiser : public testing::Test {
 protected:
  Random random{1};
};

TEST_F(Optimiser, MadsFindsTheMinimum) {
  EXPECT_LT(mads(bowl, kOrigin, {200, 0.5, 1e-7}, {}, random, go_on).value, 1e-5);
}

TEST_F(Optimiser, MadsTakesASuggestionWithoutPolling) {
  std::size_t evaluations = 0;
  const Objective counted = [&](const std::vector<Vector>& positions) {
    evaluations += positions.size();
    return bowl(positions);
  };
  EXPECT_LT(mads(
                counted, kOrigin, {1, 0.5},
                [](const Vector&) { return std::vector<Vector>{kLowest}; }, random, go_on)
                .value,
            0.003);
  EXPECT_EQ(evaluations, 2U);
}

TEST_F(Optimiser, MadsKeepsOutOfTheInfeasible) {
  const Objective walled = [](const std::vector<Vector>& positions) {
    Vector values = bowl(positions);
    for (std::size_t index = 0; index < values.size(); ++index)
      values[index] += positions[index][0] > 0.1 ? kInfeasible : 0;
    return values;
  };
  EXPECT_NEAR(mads(walled, kOrigin, {400, 0.5, 1e-9}, {}, random, go_on).value, 0.2, 0.03);
}

TEST_F(Optimiser, LuusJaakolaFindsTheMinimum) {
  EXPECT_LT(luus_jaakola(bowl, kOrigin, {.iterations = 400}, random, go_on).value, 1e-4);
}

TEST_F(Optimiser, SwarmFindsTheMinimum) {
  std::vector<Vector> starts(30);
  for (Vector& start : starts) start = kBowl.sample(random);
  EXPECT_LT(swarm_search(kBowl, starts, 4, 300, {.inertia_period = 10}, random, go_on).value, 1e-5);
}

TEST_F(Optimiser, BlocksOfUnequalListsPairByDistance) {
  EXPECT_THAT(match_blocks({5, 5, 0, 0, 9, 9}, {0, 1, 8, 8}, 2),
              testing::ElementsAre(std::nullopt, 0, 1));
}

TEST_F(Optimiser, GaFindsAPalette) {
  const Palette wanted{{200, 40, 41}, {3, 150, 255}};
  const PaletteErrors errors = [&](std::span<const Color> all) {
    std::vector<std::uint32_t> sums(all.size() / 2);
    for (std::size_t at = 0; at < all.size(); ++at) {
      sums[at / 2] += std::abs(all[at].r - wanted[at % 2].r) +
                      std::abs(all[at].g - wanted[at % 2].g) +
                      std::abs(all[at].b - wanted[at % 2].b);
    }
    return sums;
  };
  PaletteGa ga({.patience = 200});
  ga.rearrange({std::nullopt, std::nullopt}, random);
  EXPECT_EQ(ga.evolve(errors, random), wanted);
}

TEST_F(Optimiser, BatsNearTheMinimum) {
  EXPECT_LT(bat_search(kBowl, 2, 40, 500, {}, random, go_on).value, 0.1);
  EXPECT_LT(bat_search(kBowl, 2, 40, 500, {.against_own_fitness = true}, random, go_on).value,
            0.02);
}

TEST_F(Optimiser, EveryCuckooFindsTheMinimum) {
  for (const CuckooVariant variant :
       {CuckooVariant::kOriginal, CuckooVariant::kModified, CuckooVariant::kMemetic}) {
    EXPECT_LT(cuckoo_search(kBowl, 40, 600, {.variant = variant}, random, go_on).value, 0.05)
        << static_cast<int>(variant);
  }
}

TEST_F(Optimiser, AStalledMemeticSearchStartsAnewAndKeepsItsBest) {
  int samples = 0;
  Problem counted = kBowl;
  counted.sample = [&](Random& source) {
    ++samples;
    return kBowl.sample(source);
  };
  cuckoo_search(counted, 10, 300, {.restart_after = 0}, random, go_on);
  EXPECT_EQ(samples, 10);
  double least = kInfeasible;
  cuckoo_search(counted, 10, 300, {.restart_after = 5}, random, [&](const Trial& best) {
    EXPECT_LE(best.value, least);
    least = best.value;
    return true;
  });
  EXPECT_GT(samples, 30);
}

TEST_F(Optimiser, TheMemeticFlightIsLongerEarlyAndShorterLate) {
  const CuckooSettings modified{.variant = CuckooVariant::kModified};
  EXPECT_GT(levy_step_at({}, 100, 2500), levy_step_at(modified, 100, 2500));
  EXPECT_LT(levy_step_at({}, 2400, 2500), levy_step_at(modified, 2400, 2500));
}

TEST_F(Optimiser, AssrsFindsTheMinimum) {
  std::vector<Climber> points{{evaluate(bowl, {kOrigin}).front()}};
  for (int iteration = 0; iteration < 400; ++iteration) assrs_step(kBowl, {}, points, random);
  EXPECT_LT(points[0].value, 0.002);
}

TEST_F(Optimiser, AssrsStepsStayWithTheirPoints) {
  std::vector<Climber> points{{{kOrigin, 0}, 0.5}, {{kOrigin, 0}, 0.004}};
  std::swap(points[0], points[1]);
  std::vector<double> lengths;
  const Problem watched{[&](const std::vector<Vector>& positions) {
                          for (const Vector& position : positions)
                            lengths.push_back(norm(position));
                          return bowl(positions);
                        },
                        {},
                        kBowl.confine};
  assrs_step(watched, {}, points, random);
  EXPECT_THAT(lengths, testing::Pointwise(testing::DoubleNear(1e-9), {0.004, 0.006, 0.5, 0.75}));
}

TEST_F(Optimiser, ARestartLengthensTheFlightsAgain) {
  double late_reach = 0;
  int iteration = 0;
  Problem flat{[&](const std::vector<Vector>& positions) {
                 for (const Vector& position : positions)
                   late_reach += iteration > 290 ? std::min(norm(position), 1.0) : 0;
                 return Vector(positions.size(), 1.0);
               },
               [](Random&) { return kOrigin; }, [](Vector&) {}};
  cuckoo_search(flat, 10, 300, {.restart_after = 5}, random,
                [&](const Trial&) { return ++iteration > 0; });
  EXPECT_GT(late_reach, 50);  // Some 70 flights, of which each would be below 0.01 by then.
}

TEST_F(Optimiser, EveryBlockOfALongerParticleMoves) {
  Swarm swarm({{0, 0}, {0, 0, 1, 1}}, 2, {.first_speed = 0}, random);
  swarm.tell({0, 1});
  swarm.move(random);
  EXPECT_LT(swarm.positions()[1][2], 1);
  Swarm stirred({{0, 0}}, 2, {}, random);
  stirred.tell({0});
  stirred.move(random);
  EXPECT_GT(norm(stirred.positions()[0]), 0);
}

TEST_F(Optimiser, MadsThatRestartsUsesAllOfItsIterations) {
  for (const bool restarts : {false, true}) {
    int iterations = 0;
    mads(bowl, kLowest, {.iterations = 50, .last_frame = 0.01, .restarts = restarts}, {}, random,
         [&](const Trial&) { return ++iterations > 0; });
    EXPECT_EQ(iterations, restarts ? 50 : 7);
  }
}

TEST_F(Optimiser, ASeedRepeats) {
  Random twin = random;
  EXPECT_EQ(cuckoo_search(kBowl, 10, 20, {}, random, go_on).position,
            cuckoo_search(kBowl, 10, 20, {}, twin, go_on).position);
}

TEST_F(Optimiser, ABadParameterThrows) {
  EXPECT_THROW(cuckoo_search(kBowl, 1, 1, {}, random, go_on), InputError);
  EXPECT_THROW(bat_search(kBowl, 2, 5, 1, {.loudness_decay = 2}, random, go_on), InputError);
  EXPECT_THROW(luus_jaakola(bowl, kOrigin, {.shrink = 1}, random, go_on), InputError);
  EXPECT_THROW(mads(bowl, kOrigin, {1, 0}, {}, random, go_on), InputError);
  EXPECT_THROW(Swarm({}, 1, {}, random), InputError);
  EXPECT_THROW(PaletteGa({.population = 1}), InputError);
  EXPECT_THROW(assrs_step(kBowl, {.growth = 1}, {}, random), InputError);
}

}  // namespace
}  // namespace ifsfit::test
