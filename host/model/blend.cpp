#include "model/blend.hpp"

#include <algorithm>
#include <cmath>

#include "ifsfit/text.hpp"

namespace ifsfit {

std::vector<TintMap> tint_maps(const Model& model) {
  std::vector<TintMap> maps;
  for (const Map& map : model.maps) {
    const Pull pull = model.blend ? model.blend->pull_of(maps.size()) : Pull{};
    const auto [red, green, blue] = map.color;
    maps.push_back(
        {1 - pull.speed, has_palette(model)
                             ? Tint{pull.speed * pull.place * kPaletteSize, 0, 0}
                             : Tint{pull.speed * red, pull.speed * green, pull.speed * blue}});
  }
  return maps;
}

std::vector<Color> palette_steps(std::span<const Color> palette) {
  if (palette.empty() || palette.size() == kPaletteSize) return {palette.begin(), palette.end()};
  std::vector<Color> steps;
  for (int step = 0; step < kPaletteSize; ++step) {
    const double place = (step + 0.5) / kPaletteSize * static_cast<double>(palette.size() - 1);
    const auto stop = static_cast<std::size_t>(place);
    const Color low = palette[stop];
    const Color high = palette[std::min(stop + 1, palette.size() - 1)];
    const double share = place - static_cast<double>(stop);
    steps.push_back(color_of({std::lerp(low.r, high.r, share), std::lerp(low.g, high.g, share),
                              std::lerp(low.b, high.b, share)}));
  }
  return steps;
}

Color color_of(const Tint& tint, std::span<const Color> steps) {
  const auto byte = [](double value) {
    return static_cast<std::uint8_t>(value > 0 ? std::min(value, 255.0) : 0);
  };
  if (!steps.empty()) return steps[byte(tint[0])];
  return {byte(tint[0] + 0.5), byte(tint[1] + 0.5), byte(tint[2] + 0.5)};
}

void summarise_colors(Model& model) {
  if (!model.blend || model.blend->palette.empty()) return;
  const std::vector<TintMap> maps = tint_maps(model);
  double pull = 0;
  double sum = 0;
  for (std::size_t map = 0; map < maps.size(); ++map) {
    pull += model.maps[map].probability * (1 - maps[map].keep);
    sum += model.maps[map].probability * maps[map].add[0];
  }
  const std::vector<Color> steps = palette_steps(model.blend->palette);
  for (std::size_t map = 0; map < maps.size(); ++map)
    model.maps[map].color = color_of(maps[map] * Tint{pull > 0 ? sum / pull : 0, 0, 0}, steps);
}

void check_blend(const Blend& blend) {
  const auto is_share = [](double value) { return value >= 0 && value <= 1; };
  for (const Pull& pull : blend.pulls)
    require(is_share(pull.speed) && is_share(pull.place) && is_share(pull.opacity),
            "a blend's speeds, places and opacities must be from 0 to 1");
  require(blend.palette.size() <= kPaletteSize, "a palette may have at most 256 colours");
}

}  // namespace ifsfit
