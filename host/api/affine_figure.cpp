#include "api/affine_figure.hpp"

#include "exports/exports.hpp"
#include "model/checks.hpp"
#include "model/summary.hpp"
#include "picture/comparison.hpp"
#include "picture/reconstruction.hpp"
#include "report/model_files.hpp"
#include "report/report_page.hpp"
#include "report/summary.hpp"
#include "search/core/target.hpp"
#include "study/recovery.hpp"

namespace ifsfit {
namespace {

Picture picture_of(Backend& backend, const Model& model, const RenderOptions& options) {
  return draw(backend, model, options).picture;
}

Model with_ramp_from(Model model, Color background) {
  model.background = background;
  if (model.tone && !model.tone->ramp.empty()) model.tone->ramp.front() = background;
  return model;
}

Figure drawn_like(const Figure& original, const Model& model) {
  return reconstruct(model, original).figure;
}

Measures compare_on_ink(const Figure& original, const Model& model) {
  check_view(model.view);
  check_model(model);
  const Target target = make_target({{Color{}}, {1}, original.mask}, model.background);
  const bool has_its_size =
      model.view.width == original.mask.width && model.view.height == original.mask.height;
  const Measures in_view =
      has_its_size ? measure(original, drawn_like(original, model)) : Measures{};
  if (target.is_in_place(model) || (has_its_size && (model.tone || model.blend))) return in_view;
  // A likeness may stick out of the ink, and still be in its place.
  Model placed = target.placed(model);
  placed.tone.reset();
  placed.blend.reset();
  const Measures on_ink = measure(original, drawn_like(original, target.to_model(placed)));
  return in_view.iou > on_ink.iou ? in_view : on_ink;
}

}  // namespace

const FigureType kAffineFigure{.summary = maps_summary,
                               .table = maps_table,
                               .closeness = closeness_of_ink,
                               .draw = picture_of,
                               .with_background = with_ramp_from,
                               .compare = compare_on_ink,
                               .drawn_like = drawn_like,
                               .recovery = recovery_of_maps,
                               .latex = maps_latex,
                               .script = maps_script,
                               .export_to = export_maps,
                               .model_files = model_files,
                               .page = maps_page};

}  // namespace ifsfit
