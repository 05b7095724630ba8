#include "render/plotter.hpp"

#include "ifsfit/render.hpp"
#include "ifsfit/shading.hpp"
#include "model/formats/formats.hpp"

namespace ifsfit {
namespace {

constexpr std::int64_t kPointsPerPixel = 12;
constexpr std::int64_t kLeastDefaultPoints = 1'000'000;

}  // namespace

Plotter::Plotter(const Model& model)
    : model_(model),
      source_(model),
      walker_(source_.walkers(0, 1)),
      owners_(static_cast<std::size_t>(model.view.width) * model.view.height) {}

void Plotter::plot_until(std::int64_t points) {
  if (source_.visible_share() == 0) return;
  const int width = model_.view.width;
  const int height = model_.view.height;
  for (; plotted_ < points; ++plotted_) {
    const auto [pixel, owner] = walker_.next();
    if (pixel.x >= 0 && pixel.x < width && pixel.y >= 0 && pixel.y < height) {
      owners_[static_cast<int>(pixel.y) * width + static_cast<int>(pixel.x)] = owner;
    }
  }
}

Picture Plotter::picture() const {
  Picture picture{model_.view.width, model_.view.height, {}};
  picture.pixels.reserve(owners_.size());
  for (const std::uint16_t owner : owners_) {
    const Color color = owner == 0 ? model_.background : model_.maps[owner - 1].color;
    picture.pixels.push_back({color.r, color.g, color.b});
  }
  return picture;
}

Picture render(const Model& model, std::int64_t points) {
  if (model.trunk && model.is_tree()) return render_levels(model, model.trunk->depth);
  if (model.tone) return render_shaded(model, {points});
  check_view(model.view);
  check_model(model);
  const std::int64_t enough =
      std::max(kPointsPerPixel * model.view.width * model.view.height, kLeastDefaultPoints);
  Plotter plotter(model);
  plotter.plot_until(points > 0 ? points : enough);
  return plotter.picture();
}

}  // namespace ifsfit
