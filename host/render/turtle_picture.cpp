#include "ifsfit/text.hpp"
#include "lsystem/turtle.hpp"
#include "model/checks.hpp"
#include "render/tree.hpp"

namespace ifsfit {

Picture render_lsystem(const Engine& engine, const LSystem& system, int width, int height,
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
  const Model sheet{resized(framing_view(box), width, height), background};
  check_view(sheet.view);

  const Affine to_pixels = plane_to_pixels(sheet.view);
  const auto pen = static_cast<float>(std::min(width, height) / kPixelsPerPen);
  PaintScene scene{
      .width = width, .height = height, .parts = {{0, 2, 1, 0}}, .corners = {{0, 0}, {1, 0}}};
  std::vector<Color> colors;
  rewriting.draw(rewriting.axiom, depth, [&](Point from, Point to, int color) {
    scene.limbs.push_back({field_map(line_map(to_pixels * from, to_pixels * to)), pen, 0, 0, 1});
    scene.painted += (pen + 1) * length(to_pixels * to - to_pixels * from);
    colors.push_back(color == 0 ? Color{} : default_color(color - 1));
  });
  scene.lines = scene.limbs.size();
  Tree::Drawing drawing;
  engine.execute([&](Backend& backend) {
    drawing = drawing_of(
        backend.run(PaintCall{std::move(scene), detail::PaintForm::kLimbs, options.on_progress}),
        {width, height}, {}, colors);
  });
  return tree_picture(sheet, drawing, options.transparent);
}

}  // namespace ifsfit
