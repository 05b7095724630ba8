// The six numbers that lay a Julia set on a picture, and the steps that improve them.
#pragma once

#include <complex>
#include <functional>
#include <opencv2/core.hpp>
#include <span>

#include "ifsfit/model.hpp"

namespace ifsfit {

struct Placing {
  int power = 2;
  std::complex<double> constant;
  cv::Point2d centre;  ///< The pixel at 0.
  cv::Point2d scale;   ///< A pixel's width and height in the plane.

  View view(cv::Size picture) const;
  std::complex<double> point_at(cv::Point2d pixel) const {
    return {(pixel.x - centre.x) * scale.x, (centre.y - pixel.y) * scale.y};
  }
  cv::Point2d pixel_at(std::complex<double> point) const {
    return {centre.x + point.real() / scale.x, centre.y - point.imag() / scale.y};
  }
};

/// Gives a row of errors for each placing.
using PlacingErrors = std::function<std::vector<cv::Mat1f>(std::span<const Placing>)>;

enum class Constant { kFree, kFixed };

/// Steps of Gauss and Newton, for as long as they gain. Their slopes are taken over each of the
/// `reaches` in turn, times `unit` pixels. Returns the sum of the squared errors.
double improve(Placing& placing, const PlacingErrors& errors_of, std::span<const double> reaches,
               double unit = 1, Constant constant = Constant::kFree);

}  // namespace ifsfit
