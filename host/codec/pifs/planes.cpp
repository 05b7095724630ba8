#include "codec/pifs/planes.hpp"

#include <opencv2/imgproc.hpp>

#include "ifsfit/pifs.hpp"
#include "imageio/decoders.hpp"

namespace ifsfit {
namespace {

cv::Mat3b on_white(const Picture& picture) {
  cv::Mat3b colors(picture.height, picture.width);
  std::ranges::transform(picture.pixels, colors[0], [](Pixel pixel) {
    const auto over = [&](int value) {
      return static_cast<std::uint8_t>(255 - ((255 - value) * pixel.a + 127) / 255);
    };
    return cv::Vec3b(over(pixel.r), over(pixel.g), over(pixel.b));
  });
  return colors;
}

}  // namespace

bool is_grey(const Picture& picture) {
  return std::ranges::all_of(picture.pixels,
                             [](Pixel pixel) { return pixel.r == pixel.g && pixel.g == pixel.b; });
}

cv::Mat stretched(const cv::Mat& plane, cv::Size size) {
  if (plane.size() == size) return plane;
  cv::Mat result;
  cv::resize(plane, result, size, 0, 0,
             size.width < plane.cols ? cv::INTER_AREA : cv::INTER_LINEAR);
  return result;
}

cv::Mat padded_to(const cv::Mat& plane, cv::Size size) {
  cv::Mat result;
  cv::copyMakeBorder(plane, result, 0, size.height - plane.rows, 0, size.width - plane.cols,
                     cv::BORDER_REPLICATE | cv::BORDER_ISOLATED);
  return result;
}

std::vector<cv::Mat1b> to_planes(const Picture& picture, bool grey) {
  cv::Mat converted;
  cv::cvtColor(on_white(picture), converted, grey ? cv::COLOR_RGB2GRAY : cv::COLOR_RGB2YCrCb);
  std::vector<cv::Mat1b> planes;
  cv::split(converted, planes);
  const cv::Size half((picture.width + 1) / 2, (picture.height + 1) / 2);
  for (std::size_t plane = 1; plane < planes.size(); ++plane)
    planes[plane] = stretched(planes[plane], half);
  return planes;
}

Picture from_planes(const std::vector<cv::Mat1f>& planes, cv::Size size) {
  std::vector<cv::Mat> bytes(planes.size());
  for (std::size_t plane = 0; plane < planes.size(); ++plane)
    stretched(planes[plane], size).convertTo(bytes[plane], CV_8U);
  cv::Mat colors;
  cv::merge(bytes, colors);
  cv::cvtColor(colors, colors, planes.size() == 1 ? cv::COLOR_GRAY2RGB : cv::COLOR_YCrCb2RGB);
  Picture picture = blank_picture(size.width, size.height);
  cv::cvtColor(colors, cv::Mat(size, CV_8UC4, picture.pixels.data()), cv::COLOR_RGB2RGBA);
  return picture;
}

double psnr(const Picture& original, const Picture& decoded) {
  if (is_grey(decoded)) return cv::PSNR(to_planes(original, true)[0], to_planes(decoded, true)[0]);
  return cv::PSNR(on_white(original), on_white(decoded));
}

}  // namespace ifsfit
