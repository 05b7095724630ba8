#include "julia/search/edges.hpp"

#include <opencv2/imgproc.hpp>

#include "julia/search/settings.hpp"

namespace ifsfit {

cv::Mat1f edge_strengths(const cv::Mat3b& colors) {
  cv::Mat steps;
  cv::morphologyEx(colors, steps, cv::MORPH_GRADIENT,
                   cv::getStructuringElement(cv::MORPH_CROSS, {3, 3}));
  cv::reduce(steps.reshape(1, static_cast<int>(colors.total())), steps, 1, cv::REDUCE_MAX);
  cv::Mat1f strengths = steps.reshape(1, colors.rows);
  cv::sqrt(strengths, strengths);
  return strengths;
}

Edges::Edges(const cv::Mat1f& strengths, int cells) {
  const double scale = std::min(1.0, 1.0 * cells / std::max(strengths.cols, strengths.rows));
  cv::resize(strengths, values, {cvCeil(scale * strengths.cols), cvCeil(scale * strengths.rows)}, 0,
             0, cv::INTER_AREA);
  side = {1.0 * strengths.cols / values.cols, 1.0 * strengths.rows / values.rows};
  cv::Mat1f surround;
  cv::GaussianBlur(values, surround, {}, settings::kEdgeSurround);
  cv::GaussianBlur(values, values, {}, settings::kEdgeBlur);
  values -= surround;
}

double correlation_of(const cv::Mat1f& one, const cv::Mat1f& other) {
  return one.dot(other) / (cv::norm(one) * cv::norm(other) + 1e-9);
}

ShiftedProducts::ShiftedProducts(const cv::Mat1f& fixed, cv::Size other)
    : fixed_size_(fixed.size()),
      padded_(cv::getOptimalDFTSize(fixed.cols + other.width),
              cv::getOptimalDFTSize(fixed.rows + other.height)),
      spectrum_(spectrum_of(fixed)) {}

cv::Mat1f ShiftedProducts::spectrum_of(const cv::Mat1f& grid) const {
  cv::Mat1f spectrum = cv::Mat1f::zeros(padded_);
  grid.copyTo(spectrum(cv::Rect({}, grid.size())));
  cv::dft(spectrum, spectrum, 0, grid.rows);
  return spectrum;
}

cv::Mat1f ShiftedProducts::with(const cv::Mat1f& other) const {
  cv::Mat1f products;
  cv::mulSpectrums(spectrum_, spectrum_of(other), products, 0, true);
  cv::idft(products, products, cv::DFT_SCALE);
  return products;
}

cv::Point ShiftedProducts::shift_at(cv::Point place) const {
  return {place.x < fixed_size_.width ? place.x : place.x - padded_.width,
          place.y < fixed_size_.height ? place.y : place.y - padded_.height};
}

}  // namespace ifsfit
