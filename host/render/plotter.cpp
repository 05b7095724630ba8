#include "render/plotter.hpp"

#include <queue>

#include "ifsfit/render.hpp"
#include "model/formats/formats.hpp"

namespace ifsfit {
namespace {

using Copy = Plotter::Copy;

constexpr std::int64_t kPointsPerPixel = 12;
constexpr std::int64_t kLeastDefaultPoints = 1'000'000;
/// The box comes from a sample, so the attractor may reach a little past it.
constexpr double kBoxMargin = 0.05;
/// A copy that sticks out of the view is split until it is this share of the view's size.
constexpr double kSmallCopy = 0.5;
constexpr std::size_t kMaxCopiesTried = 2'000'000;

std::vector<Copy> visible_copies(const Model& model) {
  const Box tight = attractor_box(model.maps);
  const Point margin = kBoxMargin * tight.size();
  const Box bounds{tight.low - margin, tight.high + margin};
  const Point size{static_cast<double>(model.view.width), static_cast<double>(model.view.height)};

  // The heaviest copies are split first, in case the budget runs out.
  const auto lighter = [](const Copy& left, const Copy& right) {
    return left.weight < right.weight;
  };
  std::priority_queue<Copy, std::vector<Copy>, decltype(lighter)> open(lighter);
  std::vector<Copy> copies;
  std::size_t tried = 0;
  Code code = model.maps;
  normalise_probabilities(code);
  for (open.push({plane_to_pixels(model.view), 1, 0}); !open.empty() && tried < kMaxCopiesTried;) {
    const Copy parent = open.top();
    open.pop();
    for (std::size_t index = 0; index < code.size(); ++index, ++tried) {
      const Copy copy{parent.to_pixels * code[index].transform,
                      parent.weight * code[index].probability,
                      parent.owner != 0 ? parent.owner : static_cast<std::uint16_t>(index + 1)};
      const Box box = image_of(bounds, copy.to_pixels);
      if (copy.weight == 0 || box.high.x < 0 || box.high.y < 0 || box.low.x > size.x ||
          box.low.y > size.y)
        continue;
      const bool inside =
          box.low.x >= 0 && box.low.y >= 0 && box.high.x <= size.x && box.high.y <= size.y;
      if (inside || (box.size().x < kSmallCopy * size.x && box.size().y < kSmallCopy * size.y)) {
        copies.push_back(copy);
      } else {
        open.push(copy);
      }
    }
  }
  for (; !open.empty(); open.pop()) copies.push_back(open.top());
  return copies;
}

WeightedChoice choice_among(const std::vector<Copy>& copies) {
  std::vector<double> weights;
  weights.reserve(copies.size());
  for (const Copy& copy : copies) weights.push_back(copy.weight);
  return WeightedChoice(weights);
}

}  // namespace

Plotter::Plotter(const Model& model)
    : model_(model),
      copies_(visible_copies(model)),
      choice_(choice_among(copies_)),
      orbit_(model.maps),
      owners_(static_cast<std::size_t>(model.view.width) * model.view.height) {}

void Plotter::plot_until(std::int64_t points) {
  if (copies_.empty()) return;
  const int width = model_.view.width;
  const int height = model_.view.height;
  for (; plotted_ < points; ++plotted_) {
    const std::uint64_t bits = random_.bits();
    const Copy& copy = copies_[choice_(bits >> 32)];
    const Point pixel = copy.to_pixels * orbit_.next(bits);
    if (pixel.x >= 0 && pixel.x < width && pixel.y >= 0 && pixel.y < height) {
      owners_[static_cast<int>(pixel.y) * width + static_cast<int>(pixel.x)] = copy.owner;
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
  check_view(model.view);
  check_maps(model.maps, "the model");
  const std::int64_t enough =
      std::max(kPointsPerPixel * model.view.width * model.view.height, kLeastDefaultPoints);
  Plotter plotter(model);
  plotter.plot_until(points > 0 ? points : enough);
  return plotter.picture();
}

}  // namespace ifsfit
