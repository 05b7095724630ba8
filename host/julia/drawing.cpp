#include "julia/drawing.hpp"

namespace ifsfit {
namespace {

/// Of one call, if every point were inside: a second of one core, and far from a display's
/// watchdog.
constexpr double kStepsPerCall = 4e8;

}  // namespace

detail::EscapeScene escape_scene(const Julia& julia, const View& view, cv::Rect window,
                                 int stride) {
  const double across = (view.x1 - view.x0) / view.width;
  const double down = (view.y0 - view.y1) / view.height;
  return {view.x0 + (window.x + 0.5) * across,
          view.y1 + (window.y + 0.5) * down,
          stride * across,
          stride * down,
          julia.real,
          julia.imaginary,
          julia.radius,
          across,
          detail::divide_up(window.width, stride),
          detail::divide_up(window.height, stride),
          julia.power,
          julia.steps,
          static_cast<detail::EscapeLevel>(julia.style)};
}

cv::Vec3f color_at(const Julia& julia, float level) {
  const auto vector = [](Color color) { return cv::Vec3f(color.r, color.g, color.b); };
  if (level == detail::kInsideLevel) return vector(julia.inside);
  if (level >= static_cast<float>(julia.palette.size() - 1)) return vector(julia.palette.back());
  const auto stop = static_cast<std::size_t>(level);
  const cv::Vec3f low = vector(julia.palette[stop]);
  return low + (level - static_cast<float>(stop)) * (vector(julia.palette[stop + 1]) - low);
}

Picture draw_julia(Backend& backend, const Julia& julia, const View& view, Color background,
                   const RenderOptions& options) {
  Picture picture{view.width, view.height, {}};
  picture.pixels.reserve(std::size_t{1} * view.width * view.height);
  const int rows = std::max(1, static_cast<int>(kStepsPerCall / julia.steps / view.width));
  for (int top = 0; top < view.height; top += rows) {
    if (options.on_progress) options.on_progress(1.0 * top / view.height);
    const cv::Rect band(0, top, view.width, std::min(rows, view.height - top));
    for (const float level : backend.run(EscapeCall{{escape_scene(julia, view, band)}})) {
      const cv::Vec3b color = color_at(julia, level);
      const bool is_bare = options.transparent && Color{color[0], color[1], color[2]} == background;
      picture.pixels.push_back(is_bare ? Pixel{0, 0, 0, 0} : Pixel{color[0], color[1], color[2]});
    }
  }
  return picture;
}

}  // namespace ifsfit
