#include <algorithm>

#include "ifsfit/render.hpp"
#include "ifsfit/report.hpp"

namespace ifsfit {
namespace {

constexpr Color kCollagePaper{255, 255, 255}, kCollageTrunk{70, 70, 70};
constexpr std::int64_t kLeastCollagePoints = 300'000, kMostCollagePoints = 10'000'000;

/// The first differ for colour-blind readers too. Each further one is the farthest from all so far.
std::vector<Color> telling_colors(std::size_t count) {
  std::vector<Color> colors{kCollagePaper, kCollageTrunk, {0, 114, 178},   {230, 159, 0},
                            {0, 158, 115}, {200, 30, 30}, {204, 121, 200}, {110, 200, 250}};
  std::vector<Color> choices;
  for (int index = 0; index < 216; ++index) {
    const auto level = [&](int place) {
      return static_cast<std::uint8_t>(51 * (index / place % 6));
    };
    choices.push_back({level(1), level(6), level(36)});
  }
  const auto clearance = [&](Color own) {
    int least = INT32_MAX;
    for (const Color other : colors) {
      const auto square = [](int step) { return step * step; };
      least = std::min(least, 3 * square(own.r - other.r) + 4 * square(own.g - other.g) +
                                  2 * square(own.b - other.b));
    }
    return least;
  };
  while (colors.size() < std::min(count, kMostListedMaps) + 2)
    colors.push_back(std::ranges::max(choices, {}, clearance));
  return {colors.begin() + 2, colors.end()};
}

}  // namespace

Picture collage_of(const FitRecord& fit) {
  Model model = fit.result.model;
  model.tone.reset();
  model.blend.reset();
  model.background = kCollagePaper;
  model.view.width = fit.original.mask.width;
  model.view.height = fit.original.mask.height;
  const std::vector<Color> colors = telling_colors(model.maps.size());
  for (std::size_t map = 0; map < model.maps.size(); ++map)
    model.maps[map].color = colors[map % colors.size()];
  if (model.trunk) model.trunk->color = kCollageTrunk;
  return render(model,
                {std::clamp(fit.reconstruction.points, kLeastCollagePoints, kMostCollagePoints)});
}

}  // namespace ifsfit
