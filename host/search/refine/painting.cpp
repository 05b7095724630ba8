#include "search/refine/painting.hpp"

#include "model/parallel.hpp"
#include "render/drawing.hpp"
#include "search/outline/footprint.hpp"

namespace ifsfit {
namespace {

constexpr std::size_t kPaintSamples = 2000;

std::optional<Color> median_under(const Affine& to_pixels, const Target& target,
                                  const Figure& original) {
  std::array<std::vector<std::uint8_t>, 3> channels;
  for (const Point sample :
       std::span(target.samples).first(std::min(target.samples.size(), kPaintSamples))) {
    const Point at = to_pixels * sample;
    if (!(at.x >= 0 && at.y >= 0 && at.x < original.mask.width && at.y < original.mask.height))
      continue;
    const auto x = static_cast<int>(at.x);
    const auto y = static_cast<int>(at.y);
    if (original.mask.at(x, y) == 0) continue;
    const Pixel pixel = original.picture.at(x, y);
    channels[0].push_back(pixel.r);
    channels[1].push_back(pixel.g);
    channels[2].push_back(pixel.b);
  }
  if (channels[0].empty()) return std::nullopt;
  for (auto& values : channels) std::ranges::sort(values);
  const std::size_t middle = channels[0].size() / 2;
  return Color{channels[0][middle], channels[1][middle], channels[2][middle]};
}

int cluster_under(const Affine& map, const Target& target, std::span<const double> sizes) {
  const Canvas& canvas = *target.fine().canvas;
  const Affine to_cells = target.fine().to_cells * map;
  std::vector<std::uint32_t> seen(canvas.grid.words());
  std::vector<double> hits(sizes.size());
  for (const Dot& dot : target.middle().dots) {
    const auto [x, y] = field_point(to_cells * dot.place);
    const int cell = detail::cell_of(canvas.grid, x, y);
    if (canvas.labels[cell] != 0 && !test_bit(seen, cell)) ++hits[canvas.labels[cell] - 1];
    set_bit(seen, cell);
  }
  return paired_cluster(hits, sizes);
}

}  // namespace

std::vector<int> clusters_under(const Code& code, const Target& target) {
  std::vector<int> clusters(code.size());
  if (target.clusters() == 1) return clusters;
  std::vector<double> sizes(target.clusters());
  for (const Dot& dot : target.fine().dots) ++sizes[dot.label - 1];
  parallel_for(code.size(), [&](std::size_t map) {
    clusters[map] = cluster_under(code[map].transform, target, sizes);
  });
  return clusters;
}

void paint_maps(Model& model, const Target& target, const Figure& original) {
  const Code code = conjugate(model.maps, inverse(target.to_user_plane));
  const std::vector<int> clusters = clusters_under(code, target);
  const Affine to_pixels = target.to_pixels();
  for (std::size_t map = 0; map < code.size(); ++map) {
    model.maps[map].color = target.clusters() > 1
                                ? target.colors[clusters[map]]
                                : median_under(to_pixels * code[map].transform, target, original)
                                      .value_or(target.colors.front());
  }
}

void paint_trunk(Backend& backend, Model& model, const Figure& original) {
  if (!model.trunk) return;
  const Drawing drawing = draw(backend, model);
  std::vector<cv::Vec4d> sums(1 + model.maps.size());
  for (int at = 0; at < std::ssize(original.mask.values); ++at) {
    const Pixel pixel = original.picture.pixels[at];
    // The edges of thin lines are paler than their ink.
    if (original.mask.values[at] != 0 && drawing.coverage(at) > 0)
      sums[drawing.owners(at)] +=
          std::pow(drawing.coverage(at), 8) * cv::Vec4d(pixel.r, pixel.g, pixel.b, 1);
  }
  for (std::size_t owner = 0; owner < sums.size(); ++owner) {
    if (sums[owner][3] == 0) continue;
    const cv::Vec4b mean = sums[owner] / sums[owner][3];
    (owner == 0 ? model.trunk->color : model.maps[owner - 1].color) = {mean[0], mean[1], mean[2]};
  }
  if (sums.front()[3] == 0) model.trunk->color = model.maps.front().color;
}

}  // namespace ifsfit
