#include "ifsfit/detail/philox.hpp"
#include "model/weighted_choice.hpp"
#include "support/codes.hpp"
#include "support/harness.hpp"

namespace ifsfit::test {
namespace {

using detail::philox;
using detail::PhiloxBlock;

TEST(Philox, MatchesThePublishedVectors) {
  EXPECT_EQ(philox({0, 0, 0, 0}, 0), (PhiloxBlock{0x6627e8d5, 0xe169c58d, 0xbc57ac4c, 0x9b00dbd8}));
  EXPECT_EQ(philox({~0U, ~0U, ~0U, ~0U}, UINT64_MAX),
            (PhiloxBlock{0x408f276d, 0x41c83b0e, 0xa20bc7c6, 0x6d5451fd}));
}

TEST(Geometry, HasAnalyticAnswers) {
  const Affine map = translation({1, 2}) * rotation(0.7) * scaling(0.8, -0.3) * rotation(2);
  EXPECT_NEAR(singular_values(map).larger, 0.8, 1e-12);
  EXPECT_NEAR(singular_values(map).smaller, 0.3, 1e-12);
  EXPECT_NEAR(length(map * fixed_point(map) - fixed_point(map)), 0, 1e-12);
  EXPECT_NEAR(map_distance(inverse(map) * map, {}, {}), 0, 1e-12);
  EXPECT_NEAR(spectral_radius({0.5, 9, 0, -0.6, 0, 0}), 0.6, 1e-12);
  EXPECT_NEAR(map_distance(moment_frame(std::array<Point, 4>{{{1, 4}, {5, 4}, {1, 6}, {5, 6}}}, 0),
                           {2, 0, 0, 1, 3, 5}, {}),
              0, 1e-12);
}

TEST(Probabilities, FollowAreaButDrawAFlatMap) {
  const Code fern = textbook_model("fern", 1).maps;
  EXPECT_NEAR(fern[0].probability, 0.7241 / 0.9467, 1e-4);
  EXPECT_NEAR(fern[3].probability, 0.01 / 0.9467, 1e-4);
}

TEST(Probabilities, EvenOnesFollowLengthOnACurve) {
  Code line =
      code_from(std::array<Affine, 2>{{{0.75, 0, 0, 0.75, 0, 0}, {0.25, 0, 0, 0.25, 0.75, 0}}});
  weigh_evenly(line);
  EXPECT_NEAR(line[0].probability, 0.75, 1e-3);
}

TEST(WeightedChoice, DrawsInProportion) {
  const WeightedChoice choice(std::array{1.0, 0.0, 5.0, 2.0});
  std::array<int, 4> counts{};
  Random random(1);
  for (int draw = 0; draw < 80'000; ++draw) ++counts[choice(random.bits())];
  EXPECT_EQ(counts[1], 0);
  EXPECT_NEAR(counts[0], 10'000, 400);
  EXPECT_NEAR(counts[2], 50'000, 600);
}

TEST(Boundedness, DependsOnMoreThanDeterminants) {
  const Affine half = scaling(0.5, 0.5);
  const auto cause = [](const std::vector<Affine>& maps) {
    return why_unbounded(code_from(maps)).value_or("bounded");
  };
  EXPECT_THAT(cause({half, scaling(1.5, 0.1)}), HasSubstr("map 2"));
  EXPECT_THAT(cause({half, translation({1, 0})}), HasSubstr("map 2"));
  EXPECT_THAT(cause({{0.1, 3, 0, 0.1, 0, 0}, {0.1, 0, 3, 0.1, 1, 0}}),
              HasSubstr("maps 1 and 2 in turn"));
  EXPECT_EQ(cause({half, {0.2, 1.6, 0, 0.3, 1, 0}}), "bounded");
  EXPECT_EQ(cause({half, {-1, 0, 0, -1, 0, 10}}), "bounded");
}

TEST(Files, AFailedWriteLeavesNothingBehind) {
  const ScratchFolder folder;
  std::filesystem::create_directory(folder / "taken");
  EXPECT_THROW(write_file(folder / "taken", "text"), Error);
  EXPECT_EQ(std::distance(std::filesystem::directory_iterator(folder / ""), {}), 1);
}

}  // namespace
}  // namespace ifsfit::test
