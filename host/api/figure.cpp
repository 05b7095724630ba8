#include "ifsfit/figure.hpp"

#include <fmt/core.h>

#include "ifsfit/text.hpp"
#include "model/formats/formats.hpp"
#include "picture/backdrop.hpp"
#include "picture/checkerboard.hpp"
#include "picture/comparison.hpp"
#include "picture/readings.hpp"
#include "picture/reconstruction.hpp"
#include "search/core/target.hpp"

namespace ifsfit {

Figure find_figure(Picture picture, const InkOptions& options) {
  checked_region(picture, options);
  if (std::optional<Picture> plain = without_checkerboard(picture)) picture = std::move(*plain);
  Mask mask = find_ink(picture, options).mask;
  return {std::move(picture), std::move(mask)};
}

int count_figures(const Picture& picture, const InkOptions& options) {
  return static_cast<int>(separate_figures(picture, options).size());
}

Measures compare(const Figure& original, const Figure& other) {
  require(other.mask.width == original.mask.width && other.mask.height == original.mask.height,
          fmt::format("it is {}x{}, but the original is {}x{}", other.mask.width, other.mask.height,
                      original.mask.width, original.mask.height));
  return measure(original, other);
}

Measures compare(const Figure& original, const Model& model) {
  check_view(model.view);
  check_figure(model);
  if (model.julia)
    return measure(figure_against(original.picture, model.background,
                                  {0, 0, original.mask.width, original.mask.height}),
                   reconstruct(model, original).figure);
  const Target target = make_target({{Color{}}, {1}, original.mask}, model.background);
  const bool has_its_size =
      model.view.width == original.mask.width && model.view.height == original.mask.height;
  const Measures in_view =
      has_its_size ? measure(original, reconstruct(model, original).figure) : Measures{};
  if (target.is_in_place(model) || (has_its_size && (model.tone || model.blend))) return in_view;
  // A likeness may stick out of the ink, and still be in its place.
  Model placed = target.placed(model);
  placed.tone.reset();
  placed.blend.reset();
  const Measures on_ink = measure(original, reconstruct(target.to_model(placed), original).figure);
  return in_view.iou > on_ink.iou ? in_view : on_ink;
}

}  // namespace ifsfit
