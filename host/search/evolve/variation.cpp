#include "search/evolve/variation.hpp"

#include "model/weighted_choice.hpp"
#include "search/core/factors.hpp"
#include "search/core/moments.hpp"
#include "search/evolve/moves.hpp"
#include "search/evolve/settings.hpp"

namespace ifsfit {
namespace {

using namespace settings;

Point centre_of(const Map& map, const InkSample& ink) {
  return map.transform * ink.frame * Point{};
}

Map map_onto(std::span<const Point> piece, double weight, const InkSample& ink, Random& random) {
  return {matching_moments(ink.frame, moment_frame(piece, kLeastPieceSpread * radius_of(ink.frame)),
                           random),
          std::max(weight, kLeastStartWeight)};
}

/// The lighter of two.
std::size_t light_map(const Code& code, Random& random) {
  const std::size_t first = random.below(code.size());
  const std::size_t second = random.below(code.size());
  return code[first].probability < code[second].probability ? first : second;
}

void turn_map(Map& map, const InkSample& ink, Random& random) {
  map.transform = matching_moments(ink.frame, map.transform * ink.frame, random);
}

Map map_for_lack(const InkSample& ink, Lacking lacking, std::size_t maps, Random& random) {
  std::vector<double> weights;
  for (const detail::WeightedPoint& zone : lacking)
    weights.push_back(zone.weight + std::numeric_limits<float>::min());
  const detail::FieldPoint place = lacking[WeightedChoice(weights)(random.bits())].place;
  const double scale = random.uniform(kLeastNewScale, kMostNewScale);
  return {
      matching_moments(
          ink.frame,
          translation({place.x, place.y}) * scaling(scale, scale) * linear_part(ink.frame), random),
      0.5 / static_cast<double>(maps)};
}

/// Takes these maps out, and gives their ink to two new ones on either side of a random line.
void cut_anew(Code& code, std::vector<std::size_t> taken, const InkSample& ink, Random& random) {
  std::ranges::sort(taken, std::ranges::greater());
  double weight = 0;
  for (const std::size_t index : taken) weight += code[index].probability;
  std::vector<Point> points;
  for (const std::size_t index : taken) {
    const auto count = 2 + std::lround(kCutSamples * code[index].probability / weight);
    for (int sample = 0; sample < count; ++sample)
      points.push_back(code[index].transform * random.pick(ink.points));
    code.erase(code.begin() + static_cast<std::ptrdiff_t>(index));
  }
  const Point across = rotation(random.angle()) * Point{1, 0};
  std::ranges::stable_sort(points, {}, [&](Point point) { return dot_product(point, across); });
  const double share = random.uniform(0.3, 0.7);
  const auto first = static_cast<std::size_t>(share * static_cast<double>(points.size()));
  code.push_back(map_onto(std::span(points).first(first), share * weight, ink, random));
  code.push_back(map_onto(std::span(points).subspan(first), (1 - share) * weight, ink, random));
}

/// The nearer of two others.
std::size_t neighbour_of(const Code& code, std::size_t index, const InkSample& ink,
                         Random& random) {
  const auto other = [&] { return (index + 1 + random.below(code.size() - 1)) % code.size(); };
  return std::ranges::min(std::array{other(), other()}, {}, [&](std::size_t map) {
    return length(centre_of(code[map], ink) - centre_of(code[index], ink));
  });
}

}  // namespace

Code clustered_code(const InkSample& ink, int maps, Random& random) {
  Code code;
  for (const std::vector<Point>& cell : k_means_cells(ink.points, maps, random))
    code.push_back(
        map_onto(cell, static_cast<double>(cell.size()) / static_cast<double>(ink.points.size()),
                 ink, random));
  return code;
}

void mutate(Code& code, const InkSample& ink, Lacking lacking, Random& random) {
  const double kind = random.uniform();
  const std::size_t index = random.below(code.size());
  if (kind < kTurnMoveShare || code.size() < 2) {
    turn_map(code[index], ink, random);
  } else if (kind < kTurnMoveShare + kReseedShare) {
    const Map fresh = map_for_lack(ink, lacking, code.size(), random);
    code[light_map(code, random)] = fresh;
  } else if (random.chance(0.5)) {
    cut_anew(code, {index, neighbour_of(code, index, ink, random)}, ink, random);
  } else {
    code.erase(code.begin() + static_cast<std::ptrdiff_t>(light_map(code, random)));
    cut_anew(code, {random.below(code.size())}, ink, random);
  }
}

void grow(Code& code, const InkSample& ink, Lacking lacking, Random& random) {
  if (random.chance(0.5)) return code.push_back(map_for_lack(ink, lacking, code.size(), random));
  cut_anew(code, {random.below(code.size())}, ink, random);
}

std::vector<Map> lines_for_lack(const InkSample& ink, Lacking lacking) {
  std::vector<detail::WeightedPoint> zones(lacking.begin(), lacking.end());
  std::ranges::stable_sort(zones, std::ranges::greater(), &detail::WeightedPoint::weight);
  std::vector<Map> lines;
  for (const auto& [place, weight] : std::span(zones).first(kLinedZones)) {
    for (int turn = 0; turn < 4; ++turn) {
      const Affine along = rotation(turn * std::numbers::pi / 4);
      lines.push_back(
          {translation({place.x, place.y}) * conjugate(scaling(kLeastNewScale, 0), along) *
               translation(-1 * (ink.frame * Point{})),
           kLeastStartWeight / 2});
    }
  }
  return lines;
}

void shrink(Code& code, const InkSample& ink, Random& random) {
  const std::size_t index = light_map(code, random);
  if (random.chance(0.5)) {
    code.erase(code.begin() + static_cast<std::ptrdiff_t>(index));
  } else {
    merge_map(code, index, ink.frame);
  }
}

Code crossed(const Code& first, const Code& second, const InkSample& ink, Random& random) {
  const Point across = rotation(random.angle()) * Point{1, 0};
  const auto along = [&](Code code) {
    std::ranges::stable_sort(
        code, {}, [&](const Map& map) { return dot_product(centre_of(map, ink), across); });
    return code;
  };
  Code child = along(first);
  const Code other = along(second);
  const std::size_t taken = 1 + random.below(std::min(child.size() - 1, other.size()));
  std::copy_n(other.rbegin(), taken, child.rbegin());
  return child;
}

std::vector<Code> simpler_codes(const Code& code, const InkSample& ink, int least) {
  Code sorted = code;
  std::ranges::stable_sort(sorted, {}, &Map::probability);
  std::vector<Code> codes;
  for (int index = 0; index < std::min<int>(kLightMapsTried, static_cast<int>(sorted.size()));
       ++index) {
    merge_map(codes.emplace_back(sorted), index, ink.frame);
    Code& without = codes.emplace_back(sorted);
    without.erase(without.begin() + index);
  }
  for (Code& shorter : factorings(code, ink.frame, kCompositeDistance)) {
    if (std::ssize(shorter) >= least) codes.push_back(std::move(shorter));
  }
  return codes;
}

}  // namespace ifsfit
