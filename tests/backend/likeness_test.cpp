// The descent through the chaos game. Its error is noisy, so finite differences need many points.
#include <numeric>

#include "devices/workloads.hpp"
#include "render/drawing.hpp"
#include "support/harness.hpp"

namespace ifsfit::test {
namespace {

double error_of(const detail::LikenessResult& result) {
  return std::accumulate(result.errors.begin(), result.errors.end(), 0.0);
}

TEST(ChaosGameDescent, ItsGradientIsTheSlopeOfItsError) {
  constexpr int kMaps = 4;
  constexpr float kStep = 0.02F;
  const LikenessFieldPtr field = colored_disc(48);
  // The slopes are smoothed over three cells, so the copies overlap enough to have no finer detail.
  const LikenessBatch code{
      {.seed = 3,
       .rounds = 1,
       .sweeps = 64,
       .measuring_sweeps = 64,
       .density = 1.4F,
       .coverage_weight = 0.3F,
       .evenness_weight = 0.05F,
       .first_rate = 1e-9F,
       .last_rate = 1e-9F},
      kMaps,
      {{0.78F, 0.13F, 0, 0.71F, -0.21F, -0.14F, 0.8F, 0.2F, 0.3F, 0.2F, 0},
       {0.65F, -0.26F, 0.13F, 0.78F, 0.17F, -0.21F, 0.3F, 0.7F, 0.2F, 0.3F, 0.3F},
       {0.13F, -0.78F, 0.71F, 0, -0.14F, 0.21F, 0.2F, 0.3F, 0.9F, 0.1F, -0.3F},
       {-0.71F, 0, 0.13F, 0.65F, 0.21F, 0.14F, 0.6F, 0.6F, 0.1F, 0.25F, 0}}};
  const std::vector<detail::Traits> gradient = host_backend().run(LikenCall{field, code}).gradients;

  LikenessBatch nudged{code.plan, kMaps, {}};
  nudged.plan.rounds = 0;
  for (int number = 0; number < 2 * kMaps * detail::kTraits; ++number) {
    std::vector<detail::Traits> maps = code.maps;
    maps[number / 2 % kMaps][number / 2 / kMaps] += number % 2 == 0 ? kStep : -kStep;
    nudged.maps.insert(nudged.maps.end(), maps.begin(), maps.end());
  }
  const std::vector<detail::LikenessResult> results =
      host_backend().run(LikenCall{field, nudged}).results;

  // Each kind of number by itself, or the largest slopes would hide the others.
  for (const auto& [first, end] : {std::pair(detail::kA, detail::kE),
                                   {detail::kE, detail::kRed},
                                   {detail::kRed, detail::kKeep},
                                   {detail::kKeep, detail::kFavour},
                                   {detail::kFavour, detail::kTraits}}) {
    double squared_gap = 0;
    double squared_slope = 0;
    for (int number = first * kMaps; number < end * kMaps; ++number) {
      const double slope =
          (error_of(results[2 * number]) - error_of(results[2 * number + 1])) / (2 * kStep);
      squared_gap += std::pow(slope - gradient[number % kMaps][number / kMaps], 2);
      squared_slope += slope * slope;
    }
    // A probability's slope is discounted on purpose, which trades a bias for less noise.
    EXPECT_LT(std::sqrt(squared_gap / squared_slope), first == detail::kFavour ? 0.7 : 0.25)
        << "from trait " << first;
  }
}

TEST(ChaosGameDescent, LowersTheErrorOfEveryCode) {
  Random random(2);
  LikenessBatch batch = random_likenesses(4, 8, 0, random);
  const Likenesses before = host_backend().run(LikenCall{colored_disc(48), batch});
  batch.plan.rounds = 80;
  const Likenesses after = host_backend().run(LikenCall{colored_disc(48), batch});
  for (std::size_t code = 0; code < batch.size(); ++code)
    EXPECT_LT(error_of(after.results[code]), 0.5 * error_of(before.results[code]));
}

}  // namespace
}  // namespace ifsfit::test
