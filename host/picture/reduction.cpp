#include "picture/reduction.hpp"

#include "imageio/decoders.hpp"
#include "model/parallel.hpp"
#include "picture/backdrop.hpp"

namespace ifsfit {
namespace {

int rescaled(int place, int to_length, int from_length) {
  return static_cast<int>(std::int64_t{place} * to_length / from_length);
}

Picture reduced(const Picture& picture, int width, int height, Pixel paper) {
  Picture small = blank_picture(width, height, paper);
  std::vector<int> columns(picture.width);
  for (int x = 0; x < picture.width; ++x) columns[x] = rescaled(x, width, picture.width);
  const auto first_row = [&](int row) {
    return static_cast<int>((std::int64_t{row} * picture.height + height - 1) / height);
  };
  parallel_for(height, [&](int row) {
    std::vector<cv::Vec<int, 5>> sums(width);
    for (int y = first_row(row); y < first_row(row + 1); ++y) {
      for (int x = 0; x < picture.width; ++x) {
        const Pixel pixel = picture.at(x, y);
        if (pixel != paper)
          sums[columns[x]] += cv::Vec<int, 5>(pixel.r, pixel.g, pixel.b, pixel.a, 1);
      }
    }
    for (int column = 0; column < width; ++column) {
      const auto& sum = sums[column];
      const auto mean = [&](int channel) {
        return static_cast<std::uint8_t>(sum[channel] / sum[4]);
      };
      if (sum[4] > 0) small.at(column, row) = {mean(0), mean(1), mean(2), mean(3)};
    }
  });
  return small;
}

}  // namespace

Picture reduced_to(double most_pixels, const Picture& picture, FitOptions& options) {
  const double factor = std::sqrt(static_cast<double>(picture.pixels.size()) / most_pixels);
  const cv::Rect region = checked_region(picture, options.ink);
  const auto block = static_cast<int>(std::ceil(factor));
  const int width = std::max(1, picture.width / block);
  const int height = std::max(1, picture.height / block);
  if (auto& crop = options.ink.crop) {
    const int left = rescaled(crop->x, width, picture.width);
    const int top = rescaled(crop->y, height, picture.height);
    crop = {left, top, std::max(1, rescaled(region.br().x, width, picture.width) - left),
            std::max(1, rescaled(region.br().y, height, picture.height) - top)};
  }
  if (auto& mask = options.ink.mask) mask = reduced(*mask, width, height, Pixel{});
  if (auto& blur = options.tone.blur) *blur /= block;
  return reduced(picture, width, height, commonest(rim_of(picture, region)));
}

}  // namespace ifsfit
