#include "render/turtle_picture.hpp"

#include "ifsfit/text.hpp"
#include "lsystem/turtle.hpp"
#include "model/checks.hpp"
#include "render/drawing.hpp"

namespace ifsfit {

Drawing draw_lsystem(Backend& backend, const LSystem& system, int width, int height,
                     const RenderOptions& options, Color background) {
  constexpr double kPixelsPerPen = 600;
  const Rewriting rewriting(system);
  const int depth = options.depth.value_or(rewriting.usual_depth());
  rewriting.check_depth(depth);
  Box box;
  rewriting.draw(rewriting.axiom, depth, [&](Point from, Point to, int /*color*/) {
    box.include(from);
    box.include(to);
  });
  require(box.longer_side() > 0, "the L-system draws no line at depth " + std::to_string(depth));
  const View view = resized(framing_view(box), width, height);
  check_view(view);

  const Affine to_pixels = plane_to_pixels(view);
  const auto pen = static_cast<float>(std::min(width, height) / kPixelsPerPen);
  PaintScene scene{
      .width = width, .height = height, .parts = {{0, 2, 1, 0}}, .corners = {{0, 0}, {1, 0}}};
  std::vector<LimbInk> inks;
  rewriting.draw(rewriting.axiom, depth, [&](Point from, Point to, int color) {
    scene.limbs.push_back({field_map(line_map(to_pixels * from, to_pixels * to)), pen, 0, 0, 1});
    scene.painted += (pen + 1) * length(to_pixels * to - to_pixels * from);
    inks.push_back({pen_color(color)});
  });
  scene.lines = scene.limbs.size();
  return paint(backend, std::move(scene), inks, background, options);
}

Picture render_lsystem(const Engine& engine, const LSystem& system, int width, int height,
                       const RenderOptions& options, Color background) {
  Picture picture;
  engine.execute([&](Backend& backend) {
    picture = draw_lsystem(backend, system, width, height, options, background).picture;
  });
  return picture;
}

}  // namespace ifsfit
