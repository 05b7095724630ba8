#include "backend/batches.hpp"

#include <bit>

namespace ifsfit {
namespace {

/// Walkers need this many steps to spread over a slowly mixing attractor.
constexpr std::int64_t kStepsWanted = 200;
/// With these, a population of 100 gives a large GPU several threads for every one it can hold.
constexpr std::uint64_t kMostWalkers = 4096;
constexpr std::int64_t kMostPoints = 1 << 30;

}  // namespace

Walk make_walk(std::uint64_t seed, std::int64_t points) {
  const auto wanted = static_cast<std::uint32_t>(std::clamp<std::int64_t>(points, 1, kMostPoints));
  const auto walkers = static_cast<std::uint32_t>(std::clamp<std::uint64_t>(
      std::bit_floor<std::uint64_t>(wanted / kStepsWanted), detail::kTeamSize, kMostWalkers));
  const std::uint32_t blocks = detail::divide_up(wanted, walkers * detail::kDrawsPerBlock);
  return {seed, walkers, std::max(blocks * detail::kDrawsPerBlock, detail::kColorSteps)};
}

void CodeBatch::add(const Code& code, const Affine& to_cells) {
  double before = 0;
  for (const Map& map : code) {
    const Affine m = conjugate(map.transform, to_cells);
    const Point fixed = spectral_radius(m) < 1 ? fixed_point(m) : to_cells * Point{};
    const auto first_draw = static_cast<std::int32_t>(std::lround(before * detail::kDrawRange));
    const auto [a, b, c, d, e, f] = field_map(m);
    maps.push_back(
        {a, b, c, d, e, f, static_cast<float>(fixed.x), static_cast<float>(fixed.y), first_draw});
    before += map.probability;
  }
  offsets.push_back(static_cast<std::uint32_t>(maps.size()));
}

void DescentBatch::add(const Code& code) {
  for (const Map& map : code)
    maps.push_back({field_map(map.transform), static_cast<float>(map.probability)});
  offsets.push_back(static_cast<std::uint32_t>(maps.size()));
}

int longest_code(std::span<const std::uint32_t> offsets) {
  std::uint32_t longest = 0;
  for (std::size_t index = 1; index < offsets.size(); ++index)
    longest = std::max(longest, offsets[index] - offsets[index - 1]);
  return static_cast<int>(longest);
}

}  // namespace ifsfit
