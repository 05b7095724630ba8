// The descent through the chaos game. Its error is noisy, so finite differences need many points.
#include <numeric>

#include "cpu/likening.hpp"
#include "devices/workloads.hpp"
#include "render/drawing.hpp"
#include "support/harness.hpp"

namespace ifsfit::test {
namespace {

using enum detail::Trait;

double error_of(const Likenesses& found, std::size_t code, const LikenessField& field) {
  const auto errors =
      std::span(found.errors).subspan(code * field.layout.cells(), field.layout.cells());
  return std::accumulate(errors.begin(), errors.end(), 0.0);
}

TEST(ChaosGameDescent, ItsGradientIsTheSlopeOfItsErrorWhereCopiesAreSmall) {
  constexpr int kMaps = 200;
  constexpr int kTried = 6;
  const LikenessFieldPtr field = colored_disc(96);
  LikenessBatch code{{.seed = 3,
                      .rounds = 1,
                      .steps = 30'000,
                      .measuring_steps = 30'000,
                      .pool = 65'536,
                      .density = 1.4F,
                      .coverage_weight = 0.3F,
                      .evenness_weight = 0.05F,
                      .first_rate = 1e-9F,
                      .last_rate = 1e-9F},
                     kMaps,
                     {}};
  Random random(1);
  const auto share = [&] { return static_cast<float>(random.uniform(0.1, 0.9)); };
  for (int map = 0; map < kMaps; ++map) {
    const Affine on_spiral = rotation(2.4 * map) *
                             translation({0.8 * std::sqrt(1 - 1.0 * map / kMaps), 0}) *
                             scaling(0.16, 0.14);
    const auto [a, b, c, d, e, f] = field_map(on_spiral);
    code.maps.push_back({a, b, c, d, e, f, share(), share(), share(), 0.1F, share()});
  }
  const std::vector<detail::Traits> gradient = host_backend().run(LikenCall{field, code}).gradients;

  // Each kind of number by itself, or the largest slopes would hide the others.
  for (const auto& [first, end] :
       {std::pair(kA, kE), {kE, kRed}, {kRed, kKeep}, {kKeep, kFavour}, {kFavour, kTraits}}) {
    const float step = first == kFavour ? 0.3F : 0.02F;
    LikenessBatch nudged{code.plan, kMaps, {}};
    nudged.plan.rounds = 0;
    for (int number = 2 * first * kTried; number < 2 * end * kTried; ++number) {
      std::vector<detail::Traits> maps = code.maps;
      detail::Traits& map = maps[number / 2 % kTried];
      const float chance = detail::chance_of(map);
      map[number / 2 / kTried] += number % 2 == 0 ? step : -step;
      if (first == kA) map[kFavour] += std::log(chance / detail::chance_of(map));
      nudged.maps.insert(nudged.maps.end(), maps.begin(), maps.end());
    }
    const Likenesses found = host_backend().run(LikenCall{field, nudged});
    double squared_gap = 0;
    double squared_slope = 0;
    for (std::size_t pair = 0; pair < nudged.size() / 2; ++pair) {
      const double slope =
          (error_of(found, 2 * pair, *field) - error_of(found, 2 * pair + 1, *field)) / (2 * step);
      squared_gap += std::pow(slope - gradient[pair % kTried][first + pair / kTried], 2);
      squared_slope += slope * slope;
    }
    // What a map does to the pool is left out, and slopes across the picture are smoothed.
    EXPECT_LT(std::sqrt(squared_gap / squared_slope), first == kFavour ? 0.7 : 0.4)
        << "from trait " << first;
  }
}

TEST(ChaosGameDescent, AnyNumberOfThreadsGivesTheSameBits) {
  Random random(5);
  LikenCall call{colored_disc(96), random_likenesses(1, 300, 3, random)};
  call.batch.plan.steps = 4000;
  const Likenesses alone = liken_on_host(vector_routines(), call, 1);
  const Likenesses shared = liken_on_host(vector_routines(), call, 7);
  EXPECT_NE(alone.maps, call.batch.maps);
  EXPECT_EQ(alone.maps, shared.maps);
  EXPECT_EQ(alone.errors, shared.errors);
}

TEST(ChaosGameDescent, MakesNoMoreRoundsOnceItIsLate) {
  Random random(5);
  int rounds = 0;
  host_backend().run(LikenCall{colored_disc(32), random_likenesses(1, 5, 1000, random),
                               [&] { return ++rounds >= 3; }});
  EXPECT_EQ(rounds, 3);
}

TEST(ChaosGameDescent, LowersTheErrorOfEveryCode) {
  Random random(2);
  const LikenessFieldPtr field = colored_disc(48);
  LikenessBatch batch = random_likenesses(4, 40, 0, random);
  const Likenesses before = host_backend().run(LikenCall{field, batch});
  batch.plan.rounds = 80;
  const Likenesses after = host_backend().run(LikenCall{field, batch});
  for (std::size_t code = 0; code < batch.size(); ++code)
    EXPECT_LT(error_of(after, code, *field), 0.5 * error_of(before, code, *field));
}

}  // namespace
}  // namespace ifsfit::test
