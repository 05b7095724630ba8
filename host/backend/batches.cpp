#include "backend/batches.hpp"

#include <bit>

namespace ifsfit {
namespace {

/// Walkers need this many steps to spread over a slowly mixing attractor.
constexpr std::int64_t kStepsWanted = 200;
/// With these, a population of 100 gives a large GPU several threads for every one it can hold.
constexpr std::uint64_t kMostWalkers = 4096;
constexpr std::int64_t kMostPoints = 1 << 30;

detail::RuleRow row_of(const Code& code, std::span<const double> factors) {
  double sum = 0;
  for (std::size_t map = 0; map < code.size(); ++map) sum += factors[map] * code[map].probability;
  detail::RuleRow row{};
  double before = 0;
  for (std::size_t map = 0; map < code.size(); ++map) {
    row[map] = static_cast<std::int16_t>(std::lround(before / sum * detail::kDrawRange));
    before += factors[map] * code[map].probability;
  }
  return row;
}

/// A point that the map may act on. Its fixed point is none if it may not follow itself.
Point point_before(const Code& code, const Rule& rule, std::size_t map) {
  constexpr int kSteps = 100;
  Affine earlier;
  for (int step = 0; step < kSteps; ++step) {
    map = std::ranges::max_element(rule, {}, [&](const auto& row) { return row[map]; }) -
          rule.begin();
    earlier = earlier * code[map].transform;
  }
  return earlier * Point{};
}

/// Of items that lie end to end between the offsets, those of some codes.
template <class T>
std::vector<T> items_of(const std::vector<T>& items, std::span<const std::uint32_t> offsets) {
  if (items.empty()) return {};
  return {items.begin() + offsets.front(), items.begin() + offsets.back()};
}

std::vector<std::uint32_t> from_zero(std::span<const std::uint32_t> offsets) {
  std::vector<std::uint32_t> moved;
  for (const std::uint32_t offset : offsets) moved.push_back(offset - offsets.front());
  return moved;
}

}  // namespace

Walk make_walk(std::uint64_t seed, std::int64_t points) {
  const auto wanted = static_cast<std::uint32_t>(std::clamp<std::int64_t>(points, 1, kMostPoints));
  const auto walkers = static_cast<std::uint32_t>(std::clamp<std::uint64_t>(
      std::bit_floor<std::uint64_t>(wanted / kStepsWanted), detail::kTeamSize, kMostWalkers));
  const std::uint32_t blocks = detail::divide_up(wanted, walkers * detail::kDrawsPerBlock);
  return {seed, walkers, std::max(blocks * detail::kDrawsPerBlock, detail::kColorSteps)};
}

void CodeBatch::add(const Code& code, const Affine& to_cells, const Rule& rule) {
  double before = 0;
  const Affine from_cells = inverse(to_cells);
  for (const Map& map : code) {
    const Affine m = to_cells * map.transform * from_cells;
    const Point fixed = spectral_radius(m) < 1 ? fixed_point(m) : to_cells * Point{};
    const auto first_draw = static_cast<std::int32_t>(std::lround(before * detail::kDrawRange));
    const auto [a, b, c, d, e, f] = field_map(m);
    maps.push_back(
        {a, b, c, d, e, f, static_cast<float>(fixed.x), static_cast<float>(fixed.y), first_draw});
    before += map.probability;
  }
  for (int map = 0; map < std::ssize(rule); ++map) {
    detail::KernelMap& own = maps[offsets.back() + map];
    const auto [x, y] = field_point(to_cells * point_before(code, rule, map));
    own = {own.a, own.b, own.c,
           own.d, own.e, own.f,
           x,     y,     detail::ruled_draw(map, static_cast<int>(code.size()))};
    rules.push_back(row_of(code, rule[map]));
  }
  offsets.push_back(static_cast<std::uint32_t>(maps.size()));
}

CodeBatch CodeBatch::part(std::size_t first, std::size_t count) const {
  const auto own = std::span(offsets).subspan(first, count + 1);
  return {items_of(maps, own), from_zero(own), items_of(rules, own)};
}

detail::CopyRequest ProbeField::whole_copy(const Affine& map) const {
  return {field_map(map), 0, static_cast<std::uint32_t>(points.size())};
}

DescentBatch DescentBatch::part(std::size_t first, std::size_t count) const {
  const auto own = std::span(offsets).subspan(first, count + 1);
  return {plan, items_of(maps, own), from_zero(own), on_pause};
}

int DescentBatch::first_pause() const {
  constexpr int kMostMapsWithoutPause = 16;
  return longest_code(offsets) > kMostMapsWithoutPause ? std::min(plan.steps, 1) : plan.steps;
}

void DescentBatch::add(const Code& code) {
  for (const Map& map : code)
    maps.push_back({field_map(map.transform), static_cast<float>(map.probability)});
  offsets.push_back(static_cast<std::uint32_t>(maps.size()));
}

std::size_t shifts_in(std::span<const detail::ShiftSearch> searches) {
  std::size_t tiles = 0;
  for (const detail::ShiftSearch& search : searches)
    tiles += static_cast<std::size_t>(detail::divide_up(search.columns, detail::kTileColumns)) *
             detail::divide_up(search.rows, detail::kTileRows);
  return tiles * detail::kTileColumns * detail::kTileRows;
}

int longest_code(std::span<const std::uint32_t> offsets) {
  std::uint32_t longest = 0;
  for (std::size_t index = 1; index < offsets.size(); ++index)
    longest = std::max(longest, offsets[index] - offsets[index - 1]);
  return static_cast<int>(longest);
}

}  // namespace ifsfit
