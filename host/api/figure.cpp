#include "ifsfit/figure.hpp"

#include <fmt/core.h>

#include "ifsfit/text.hpp"
#include "model/formats/formats.hpp"
#include "picture/comparison.hpp"
#include "picture/readings.hpp"
#include "picture/reconstruction.hpp"
#include "search/core/target.hpp"

namespace ifsfit {

Figure find_figure(Picture picture, const InkOptions& options) {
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
  check_model(model);
  const Target target = make_target({{Color{}}, {1}, original.mask}, model.background);
  if (target.is_in_place(model) ||
      ((model.tone || model.blend) && model.view.width == original.mask.width &&
       model.view.height == original.mask.height))
    return measure(original, reconstruct(model, original).figure);
  Model placed = target.placed(model);
  placed.tone.reset();
  placed.blend.reset();
  return measure(original, reconstruct(target.to_model(placed), original).figure);
}

}  // namespace ifsfit
