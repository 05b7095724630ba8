#include "ifsfit/figure.hpp"

#include <fmt/core.h>

#include "ifsfit/text.hpp"
#include "picture/backdrop.hpp"
#include "picture/checkerboard.hpp"
#include "picture/comparison.hpp"
#include "picture/readings.hpp"
#include "slant/page_fit.hpp"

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

Measures compare(Picture original, const Model& model, const InkOptions& options) {
  if (std::optional<Picture> flat = flat_in_view(original, model.view)) original = std::move(*flat);
  return compare(find_figure(std::move(original), options), model);
}

}  // namespace ifsfit
