#include "backend/detail_field.hpp"

namespace ifsfit {
namespace {

constexpr double kReachInDeviations = 2.5;

/// Most patches of a thin figure are blank. They add nothing, and pool into cells that are blank.
bool is_blank(const detail::Pyramid& shape, const float* drawing, int band, int patch) {
  const int side = 2 * shape.patch_quads;
  const int width = shape.width >> band;
  const int left = patch % shape.patches_across(band) * side;
  const int top = patch / shape.patches_across(band) * side;
  for (int y = top; y < std::min(top + side, shape.height >> band); ++y) {
    const float* row = drawing + shape.first_value(band) + (y * width + left) * shape.channels;
    std::int32_t bits = 0;
    for (int at = 0; at < std::min(side, width - left) * shape.channels; ++at)
      bits |= detail::bits_of(row[at]);
    if (bits != 0) return false;
  }
  return true;
}

/// With the number of channels known, the compiler unrolls the loop over them.
template <int Channels>
std::vector<detail::PatchSums> compare_bands_of(detail::Pyramid shape, const float* picture,
                                                float* drawing) {
  shape.channels = Channels;
  std::vector<detail::PatchSums> patches;
  patches.reserve(shape.first_patch(detail::kBands));
  for (int band = 0; band < detail::kBands; ++band) {
    for (int patch = 0; patch < shape.patches(band); ++patch) {
      detail::PatchSums sums{0, 0};
      const int rows = is_blank(shape, drawing, band, patch) ? 0 : shape.patch_quads;
      for (int row = 0; row < rows; ++row) {
        const auto [cross, drawn] = detail::compare_row(shape, picture, drawing, band, patch, row);
        sums = {sums.cross + cross, sums.drawn + drawn};
      }
      patches.push_back(sums);
    }
  }
  return patches;
}

}  // namespace

DetailField::DetailField(const detail::Pyramid& layout, std::vector<float> shades)
    : shape(layout), values(std::move(shades)) {
  values.resize(shape.values());
  for (const detail::PatchSums& sums : compare_bands(shape, values.data(), values.data()))
    energies.push_back(sums.drawn);
}

detail::Blur gaussian_blur(double deviation) {
  detail::Blur blur;
  blur.reach =
      static_cast<int>(std::min<double>(kReachInDeviations * deviation, detail::kMostBlurReach));
  const auto height = [&](int distance) {
    return std::exp(-0.5 * distance * distance / (deviation * deviation));
  };
  double total = 1;
  for (int distance = 1; distance <= blur.reach; ++distance) total += 2 * height(distance);
  for (int distance = 1; distance <= blur.reach; ++distance) {
    blur.weights[distance] = std::lround(detail::kBlurWeight * height(distance) / total);
    blur.weights[0] -= 2 * blur.weights[distance];
  }
  return blur;
}

std::vector<detail::PatchSums> compare_bands(const detail::Pyramid& shape, const float* picture,
                                             float* drawing) {
  if (shape.channels == 1) return compare_bands_of<1>(shape, picture, drawing);
  if (shape.channels == 2) return compare_bands_of<2>(shape, picture, drawing);
  return compare_bands_of<detail::kMostChannels>(shape, picture, drawing);
}

}  // namespace ifsfit
