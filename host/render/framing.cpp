#include <algorithm>

#include "ifsfit/render.hpp"
#include "ifsfit/shading.hpp"
#include "ifsfit/text.hpp"
#include "model/checks.hpp"
#include "model/walk.hpp"

namespace ifsfit {

std::vector<Point> sample_points(const Model& model, std::size_t count, std::uint64_t seed) {
  check_model(model);
  require(count <= kMaxPixels, "there may be at most 100 million points");
  Random random(seed);
  std::vector<Point> points(count);
  Walker walker(lower(model));
  for (Point& point : points) point = walker.placed(walker.next(random).point, random);
  return points;
}

View resized(const View& view, int width, int height) {
  require(width > 0 && height > 0, "the size must be at least 1x1");
  const double across = static_cast<double>(width) / view.width;
  const double down = static_cast<double>(height) / view.height;
  const double extra_x = (view.x1 - view.x0) * (across / std::min(across, down) - 1) / 2;
  const double extra_y = (view.y1 - view.y0) * (down / std::min(across, down) - 1) / 2;
  return {
      view.x0 - extra_x, view.y0 - extra_y, view.x1 + extra_x, view.y1 + extra_y, width, height};
}

Model zoomed(Model model, Point low, Point high, std::optional<std::array<int, 2>> size) {
  check_view({low.x, low.y, high.x, high.y});
  const Point extent = high - low;
  const double scale = std::max(model.view.width, model.view.height) / std::max(extent.x, extent.y);
  const auto pixels = [&](double side) {
    return std::max(1, static_cast<int>(std::lround(scale * side)));
  };
  const auto [width, height] = size.value_or(std::array{pixels(extent.x), pixels(extent.y)});
  model.view = resized(model.view, width, height);
  // A pen that does not shrink would soon cover all, so it keeps its width in pixels.
  if (model.trunk && !model.trunk->pen_shrinks)
    model.trunk->pen *= std::abs(high.x - low.x) / (model.view.x1 - model.view.x0);
  model.view = {low.x, low.y, high.x, high.y, model.view.width, model.view.height};
  // A density grows without bound as one looks closer, so a zoom is exposed anew.
  // In a likeness the tone is coverage, which must not change with the view.
  if (model.tone && (!model.blend || model.tone->flame)) model.tone->white = 0;
  return model;
}

Model with_tone(Model model, const ToneOptions& asked) {
  if (asked.shaded == false) model.tone.reset();
  const bool is_asked = asked.curve || asked.parameter || asked.blur || !asked.ramp.empty();
  if (!asked.shaded.value_or(is_asked)) return model;
  Tone tone = model.tone.value_or(usual_tone());
  if (asked.curve)
    tone = {*asked.curve, usual_tone(*asked.curve).parameter, 0, tone.blur, tone.ramp};
  tone.parameter = asked.parameter.value_or(tone.parameter);
  if (asked.blur) tone.blur = *asked.blur * (model.view.x1 - model.view.x0) / model.view.width;
  if (!asked.ramp.empty()) {
    if (tone.flame) tone = {.parameter = tone.parameter, .blur = tone.blur};
    tone.ramp = asked.ramp;
  }
  model.tone = tone;
  return model;
}

}  // namespace ifsfit
