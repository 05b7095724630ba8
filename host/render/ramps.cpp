#include <opencv2/imgproc.hpp>

#include "ifsfit/shading.hpp"

namespace ifsfit {
namespace {

constexpr int kRampStops = 33;

std::vector<Color> ramp_of(cv::ColormapTypes kind) {
  cv::Mat1b levels(1, kRampStops);
  for (int stop = 0; stop < kRampStops; ++stop)
    levels(stop) = cv::saturate_cast<std::uint8_t>(255.0 * stop / (kRampStops - 1));
  cv::Mat3b colors;
  cv::applyColorMap(levels, colors, kind);
  std::vector<Color> ramp;
  for (const cv::Vec3b& color : colors) ramp.push_back({color[2], color[1], color[0]});
  return ramp;
}

}  // namespace

const std::map<std::string, std::vector<Color>>& named_ramps() {
  static const std::map<std::string, std::vector<Color>> kRamps{
      {"grey", {{0, 0, 0}, {255, 255, 255}}},     {"ink", {{255, 255, 255}, {0, 0, 0}}},
      {"viridis", ramp_of(cv::COLORMAP_VIRIDIS)}, {"inferno", ramp_of(cv::COLORMAP_INFERNO)},
      {"magma", ramp_of(cv::COLORMAP_MAGMA)},     {"plasma", ramp_of(cv::COLORMAP_PLASMA)},
      {"cividis", ramp_of(cv::COLORMAP_CIVIDIS)}, {"hot", ramp_of(cv::COLORMAP_HOT)},
      {"turbo", ramp_of(cv::COLORMAP_TURBO)},     {"jet", ramp_of(cv::COLORMAP_JET)}};
  return kRamps;
}

}  // namespace ifsfit
