#include "model/rule.hpp"

#include <numeric>

namespace ifsfit {
namespace {

constexpr int kSettlingRounds = 400;
constexpr int kRenewalsPerPiece = 300;

void scale_to_sum_of_one(std::vector<double>& values) {
  const double sum = std::accumulate(values.begin(), values.end(), 0.0);
  for (double& value : values) value = sum > 0 ? value / sum : 0;
}

}  // namespace

Ancestry ancestry_of(const Code& code, const Rule& rule) {
  const std::size_t count = code.size();
  Ancestry ancestry{{}, Rule(count, std::vector<double>(count))};
  std::vector<double>& shares = ancestry.shares;
  for (const Map& map : code) shares.push_back(map.probability);
  Rule after(count, shares);
  for (std::size_t last = 0; last < count; ++last) {
    if (!rule.empty())
      std::ranges::transform(after[last], rule[last], after[last].begin(), std::multiplies());
    scale_to_sum_of_one(after[last]);
  }
  // Half of the points stay where they are, or a rule that goes round in a cycle would never
  // settle.
  for (int round = 0; round < (rule.empty() ? 1 : kSettlingRounds); ++round) {
    const std::vector<double> earlier = shares;
    for (std::size_t last = 0; last < count; ++last) {
      for (std::size_t map = 0; map < count; ++map) shares[map] += earlier[last] * after[last][map];
    }
    scale_to_sum_of_one(shares);
  }
  for (std::size_t map = 0; map < count; ++map) {
    std::vector<double>& before = ancestry.before[map];
    for (std::size_t last = 0; last < count; ++last) before[last] = shares[last] * after[last][map];
    if (std::ranges::max(before) > 0) {
      scale_to_sum_of_one(before);
    } else {
      shares[map] = 0;  // It follows no map, so it draws nothing.
      before[map] = 1;
    }
  }
  return ancestry;
}

RuledOrbit::RuledOrbit(const Code& code, const Ancestry& ancestry)
    : transforms_(transforms_of(code)), pieces_(ancestry.shares), points_(code.size()) {
  for (const std::vector<double>& chances : ancestry.before) before_.emplace_back(chances);
}

RuledOrbit::RuledOrbit(const Code& code, const Rule& rule, Random& random)
    : RuledOrbit(code, ancestry_of(code, rule)) {
  for (std::size_t step = 0; step < kRenewalsPerPiece * code.size(); ++step)
    renewed(step % code.size(), random);
}

Point RuledOrbit::renewed(std::size_t piece, Random& random) {
  return points_[piece] = transforms_[piece] * points_[before_[piece](random.bits())];
}

Point RuledOrbit::next_before(std::size_t map, Random& random) {
  const std::uint64_t bits = random.bits();
  const std::size_t piece = before_[map](bits);
  // Only the pieces in view are asked for, so the others have to be kept moving.
  renewed((bits >> 32) * points_.size() >> 32, random);
  renewed(before_[piece](random.bits()), random);
  return renewed(piece, random);
}

bool is_playable(const Code& code, const Rule& rule) {
  return std::ranges::all_of(ancestry_of(code, rule).shares,
                             [](double share) { return share > 1e-9; });
}

Rule reordered(const Rule& rule, std::span<const std::size_t> order) {
  Rule moved(rule.size());
  for (std::size_t last = 0; last < rule.size(); ++last) {
    for (const std::size_t map : order) moved[last].push_back(rule[order[last]][map]);
  }
  return moved;
}

}  // namespace ifsfit
