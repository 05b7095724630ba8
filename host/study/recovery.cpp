#include "study/recovery.hpp"

#include "book/symmetries.hpp"
#include "model/extent.hpp"
#include "model/walk.hpp"
#include "picture/comparison.hpp"
#include "render/drawing.hpp"

namespace ifsfit {
namespace {

constexpr int kDensePointsPerPixel = 8;
constexpr double kMostMapPixels = 2, kMostProbabilityError = 0.03;
constexpr double kSameDrawing = 0.99, kSameAttractor = 0.997;  ///< F-scores.
constexpr std::size_t kMostSymmetricMaps = 64;
constexpr double kSymmetrySlack = 0.02;

Figure dense_figure(Model model, int zoom) {
  model.view.width *= zoom;
  model.view.height *= zoom;
  weigh_evenly(model.maps);
  Mask mask{model.view.width, model.view.height, {}};
  for (const std::uint32_t mark : draw_marks(
           host_backend(), model, std::int64_t{kDensePointsPerPixel} * mask.width * mask.height))
    mask.values.push_back(mark != 0 ? 1 : 0);
  return {mask_picture(mask), mask};
}

Figure drawn_figure(Model model, int zoom) {
  model.tone.reset();
  model.view.width *= zoom;
  model.view.height *= zoom;
  Figure figure{render(model), {model.view.width, model.view.height, {}}};
  const Pixel paper{model.background.r, model.background.g, model.background.b};
  for (const Pixel pixel : figure.picture.pixels)
    figure.mask.values.push_back(pixel != paper ? 1 : 0);
  return figure;
}

Code code_in_pixels(const Model& model) {
  return conjugate(model.maps, plane_to_pixels(model.view));
}

/// A map that is followed by a symmetry of the figure draws the same copy.
Model with_plainest_maps(Model model) {
  if (model.maps.size() > kMostSymmetricMaps) return model;
  const std::vector<Affine> maps = plainest_maps(transforms_of(model.maps), kSymmetrySlack);
  for (std::size_t map = 0; map < maps.size(); ++map) model.maps[map].transform = maps[map];
  return model;
}

}  // namespace

double attractor_likeness(const Model& found, const Model& truth, int zoom) {
  return measure(dense_figure(truth, zoom), dense_figure(found, zoom)).f_score;
}

double drawing_likeness(const Model& found, const Model& truth, int zoom) {
  return measure(drawn_figure(truth, zoom), drawn_figure(found, zoom)).f_score;
}

MapErrors map_errors(const Model& found, const Model& truth) {
  const Code own = code_in_pixels(found);
  const Code wanted = code_in_pixels(truth);
  Random random(0);
  const std::vector<Point> points = Walker(lower(wanted)).points(200, random, 50);
  MapErrors worst;
  for (const Map& map : wanted) {
    const auto distance = [&](const Map& other) {
      double sum = 0;
      for (const Point point : points)
        sum += length(other.transform * point - map.transform * point);
      return sum / static_cast<double>(points.size());
    };
    const Map nearest = std::ranges::min(own, {}, distance);
    worst = {std::max(worst.pixels, distance(nearest)),
             std::max(worst.probability, std::abs(nearest.probability - map.probability))};
  }
  return worst;
}

Recovery recovery_of_maps(const Model& found, const Model& truth) {
  // Any copy of an island may be the one that its maps draw.
  MapErrors errors{Box::kFar};
  const Model plain_truth = with_plainest_maps(truth);
  for (const Affine& placement : placements_of(found)) {
    const Model copy{.view = found.view, .maps = conjugate(found.maps, placement)};
    errors = std::ranges::min(
        {errors, map_errors(copy, truth), map_errors(with_plainest_maps(copy), plain_truth)}, {},
        &MapErrors::pixels);
  }
  if (found.maps.size() > truth.maps.size()) return {false, errors.pixels};
  const Kind kind = kind_of(truth);
  const bool has_its_maps = errors.pixels < kMostMapPixels;
  // The maps of a line depend on where it starts, and on which way it runs.
  const bool may_differ = kind >= Kind::kFilling || found.maps.size() < truth.maps.size();
  if (kind_of(found) != kind || !(has_its_maps || may_differ)) return {false, errors.pixels};
  if (kind != Kind::kAttractor)
    return {drawing_likeness(found, truth) >= kSameDrawing, errors.pixels};
  return {has_its_maps ? !truth.tone || errors.probability < kMostProbabilityError
                       : attractor_likeness(found, truth) >= kSameAttractor,
          errors.pixels};
}

}  // namespace ifsfit
