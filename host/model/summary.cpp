#include "model/summary.hpp"

#include <fmt/format.h>

#include <numeric>

#include "model/code.hpp"
#include "model/extent.hpp"
#include "model/stretch.hpp"

namespace ifsfit {
namespace {

/// Lengths that differ by less than this share are equal, as far as a fit can tell.
constexpr double kAlikeShare = 0.04;
constexpr double kSameRatio = 0.01;
constexpr std::size_t kRoundCorners = 12;
constexpr int kLargestToldDenominator = 12;
constexpr double kExactRatio = 1e-9;

std::string counted(std::size_t count, std::string_view one, std::string_view many) {
  return fmt::format("{} {}", count, count == 1 ? one : many);
}

std::string ratio_text(const Model& model) {
  std::vector<double> scales;
  for (const Map& map : unstretched(model).maps) {
    const auto [larger, smaller] = singular_values(map.transform);
    scales.insert(scales.end(), {larger, smaller});
  }
  const auto [least, most] = std::ranges::minmax(scales);
  if (most - least > kSameRatio) return {};
  const double mean =
      std::accumulate(scales.begin(), scales.end(), 0.0) / static_cast<double>(scales.size());
  for (int below = 2; below <= kLargestToldDenominator; ++below) {
    if (std::abs(mean * below - 1) < kExactRatio) return fmt::format(" of ratio 1/{}", below);
  }
  const bool is_short = std::abs(mean - std::round(mean * 100) / 100) < 0.0015;
  return fmt::format(" of ratio {:g}",
                     is_short ? std::round(mean * 100) / 100 : std::round(mean * 1000) / 1000);
}

/// Whether the distances from each corner to the one so many further on are all alike.
bool has_equal_chords(const std::vector<Point>& corners, std::size_t apart) {
  std::vector<double> chords;
  for (std::size_t corner = 0; corner < corners.size(); ++corner)
    chords.push_back(length(corners[(corner + apart) % corners.size()] - corners[corner]));
  return std::ranges::min(chords) > (1 - kAlikeShare) * std::ranges::max(chords);
}

std::string closed_shape_text(const std::vector<Point>& corners) {
  if (corners.size() == 3) return "a triangle";
  if (corners.size() == 4 && has_equal_chords(corners, 2))
    return has_equal_chords(corners, 1) ? "a square" : "a rectangle";
  if (corners.size() >= kRoundCorners && has_equal_chords(corners, corners.size() / 2))
    return "a circle";
  return fmt::format("a polygon of {} corners", corners.size());
}

std::string shape_text(const Trunk& trunk) {
  if (trunk.parts.size() != 1) return fmt::format("a shape of {} parts", trunk.parts.size());
  const TrunkPart& part = trunk.parts.front();
  if (part.kind == PartKind::kStroke) return part.points.size() == 2 ? "a line" : "a bent line";
  return (part.kind == PartKind::kOutline ? "the outline of " : "") +
         closed_shape_text(part.points);
}

/// Each map's place when they are ordered by the angles of their fixed points.
std::vector<std::size_t> ring_order(const Code& code) {
  Point centre;
  for (const Map& map : code)
    centre = centre + 1 / static_cast<double>(code.size()) * fixed_point(map.transform);
  std::vector<std::size_t> order(code.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, {}, [&](std::size_t map) {
    const Point offset = fixed_point(code[map].transform) - centre;
    return std::isfinite(offset.x + offset.y) ? std::atan2(offset.y, offset.x) : 0;
  });
  return order;
}

/// The steps round the ring that are banned after every map, if nothing else is.
std::optional<std::vector<std::size_t>> banned_steps(const Model& model) {
  const std::vector<std::size_t> order = ring_order(model.maps);
  const std::size_t count = order.size();
  std::vector<std::size_t> steps;
  for (std::size_t step = 0; step < count; ++step) {
    std::size_t bans = 0;
    for (std::size_t place = 0; place < count; ++place)
      bans += model.rule[order[place]][order[(place + step) % count]] == 0 ? 1 : 0;
    if (bans == count) steps.push_back(step);
    if (bans % count != 0) return std::nullopt;
  }
  return steps;
}

std::string rule_text(const Model& model) {
  const std::size_t count = model.maps.size();
  std::size_t bans = 0;
  for (const std::vector<double>& row : model.rule) bans += std::ranges::count(row, 0);
  if (bans == 0) return "the chances of each map depend on the last";
  const auto steps = banned_steps(model);
  if (!steps)
    return fmt::format("{} of the {} pairs of maps never occur in turn", bans, count * count);
  std::vector<std::string> phrases;
  const std::span others = std::span(*steps).subspan(steps->front() == 0 ? 1 : 0);
  if (steps->front() == 0) phrases.emplace_back("the same map twice");
  if (!others.empty())
    phrases.push_back(fmt::format("the map {} place{} further anticlockwise",
                                  fmt::join(others, " or "), others.back() == 1 ? "" : "s"));
  return fmt::format("never {}", fmt::join(phrases, ", nor "));
}

std::string joining_text(const Joining& joining) {
  std::vector<std::size_t> reversed;
  for (std::size_t map = 0; map < joining.backwards.size(); ++map) {
    if (joining.backwards[map]) reversed.push_back(map + 1);
  }
  return fmt::format("A {}line joins its copies in order{}.\n", joining.is_closed ? "closed " : "",
                     reversed.empty()
                         ? ""
                         : fmt::format(", and runs backwards through those of map{} {}",
                                       reversed.size() > 1 ? "s" : "", fmt::join(reversed, ", ")));
}

/// For printing with four decimals.
double without_minus_zero(double value) { return std::round(value * 1e4) / 1e4 + 0; }

std::size_t distinct_maps(const Code& code) {
  std::vector<Coefficients> all;
  for (const Map& map : code) all.push_back(coefficients(map.transform));
  std::ranges::sort(all);
  return std::unique(all.begin(), all.end()) - all.begin();
}

}  // namespace

const std::map<std::string, Kind>& kind_names() {
  static const std::map<std::string, Kind> kNames{
      {"attractor", Kind::kAttractor}, {"stage", Kind::kStage},     {"tree", Kind::kTree},
      {"rule", Kind::kRule},           {"filling", Kind::kFilling}, {"island", Kind::kIsland},
      {"julia", Kind::kJulia}};
  return kNames;
}

std::string name_of(Kind kind) {
  return std::ranges::find(kind_names(), kind, [](const auto& entry) { return entry.second; })
      ->first;
}

std::string maps_summary(const Model& model) {
  if (model.trunk && !model.rule.empty()) {
    Model unpruned = model;
    unpruned.rule.clear();
    return maps_summary(unpruned) + "; " + rule_text(model);
  }
  const std::size_t count = model.maps.size();
  std::string maps = counted(count, "map", "maps") + (count > 0 ? ratio_text(model) : "");
  const std::string copies =
      model.placements.empty() ? "" : counted(model.placements.size(), "copy of ", "copies of ");
  if (const auto& trunk = model.trunk;
      trunk && (trunk->joining || (!copies.empty() && is_line(*trunk))))
    return fmt::format("{}a {}curve of {}, at stage {}", copies, trunk->joining ? "filling " : "",
                       maps, trunk->depth);
  if (!copies.empty()) {
    Model one = model;
    one.placements.clear();
    return copies + (one.trunk ? "" : "the attractor of ") + maps_summary(one);
  }
  if (const std::optional<Trunk>& trunk = model.trunk) {
    if (trunk->is_start_shape)
      return fmt::format("stage {} of {} on {}", trunk->depth, maps, shape_text(*trunk));
    return fmt::format("{} on {}, {}", counted(count, "branch", "branches"), shape_text(*trunk),
                       trunk->depth == kAllLevels
                           ? "fully grown"
                           : counted(trunk->depth, "level deep", "levels deep"));
  }
  if (model.rule.empty()) return maps;
  if (const std::size_t distinct = distinct_maps(model.maps); distinct < count)
    return fmt::format("{}{}, written as {}; the next depends on the last two",
                       counted(distinct, "map", "maps"), ratio_text(model), count);
  return maps + "; " + rule_text(model);
}

std::string parts_text(const Model& model) {
  std::string text;
  if (!model.rule.empty()) {
    text = "The chance of each map:\nafter";
    for (std::size_t map = 1; map <= model.rule.size(); ++map) text += fmt::format(" {:>5}", map);
    text += '\n';
  }
  for (std::size_t last = 0; last < model.rule.size(); ++last) {
    std::vector<double> chances = model.rule[last];
    for (std::size_t map = 0; map < chances.size(); ++map)
      chances[map] *= model.maps[map].probability;
    const double sum = std::accumulate(chances.begin(), chances.end(), 0.0);
    text += fmt::format("{:5}", last + 1);
    for (const double chance : chances)
      text += chance > 0 ? fmt::format(" {:5.3f}", chance / sum) : "     -";
    text += '\n';
  }
  if (!model.placements.empty()) text += "The copies are placed by these a, b, c, d, e and f:\n";
  for (const Affine& placement : model.placements) {
    for (const double value : coefficients(placement))
      text += fmt::format(" {:8.4f}", without_minus_zero(value));
    text += '\n';
  }
  if (!model.trunk) return text;
  const Trunk& trunk = *model.trunk;
  text += fmt::format("The {} is drawn with a pen of width {:.4f} that {}:\n",
                      trunk.is_start_shape ? "start shape" : "trunk", trunk.pen,
                      trunk.pen_shrinks ? "shrinks with each copy" : "does not shrink");
  for (const TrunkPart& part : trunk.parts) {
    text +=
        std::array{"  stroke", "  outline", "  polygon"}.at(static_cast<std::size_t>(part.kind));
    for (const Point point : part.points)
      text += fmt::format(" ({:.4f}, {:.4f})", without_minus_zero(point.x),
                          without_minus_zero(point.y));
    text += '\n';
  }
  return trunk.joining ? text + joining_text(*trunk.joining) : text;
}

}  // namespace ifsfit
