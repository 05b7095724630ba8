#include "julia/search/dots.hpp"

#include <opencv2/imgproc.hpp>

#include "julia/search/settings.hpp"

namespace ifsfit {

PlacingErrors strays_from(const cv::Mat1b& ink) {
  std::vector<cv::Point> all;
  cv::findNonZero(ink, all);
  std::vector<cv::Point2d> dots;
  for (std::size_t at = 0; at < all.size(); at += 1 + all.size() / settings::kMostDots)
    dots.emplace_back(all[at].x + 0.5, all[at].y + 0.5);
  cv::Mat1f distances;
  cv::distanceTransform(ink == 0, distances, cv::DIST_L2, cv::DIST_MASK_PRECISE);
  return [dots, distances](std::span<const Placing> placings) {
    std::vector<cv::Mat1f> errors;
    for (const Placing& placing : placings) {
      cv::Mat2f images(1, static_cast<int>(dots.size()));
      cv::Mat1f reaches(images.size());
      for (int at = 0; at < images.cols; ++at) {
        const std::complex<double> point = placing.point_at(dots[at]);
        std::complex<double> lower_power = point;
        for (int power = 2; power < placing.power; ++power) lower_power *= point;
        const cv::Point2d image = placing.pixel_at(lower_power * point + placing.constant);
        images(at) = cv::Vec2d(image.x - 0.5, image.y - 0.5);
        // A dot lies anywhere within its pixel, and the map's slope enlarges that doubt.
        reaches(at) =
            static_cast<float>(std::sqrt(1 + std::norm(1.0 * placing.power * lower_power)));
      }
      cv::Mat1f strays;
      cv::remap(distances, strays, images, cv::noArray(), cv::INTER_LINEAR, cv::BORDER_CONSTANT, 0);
      errors.emplace_back(cv::min(strays / reaches, settings::kFarthestStray));
    }
    return errors;
  };
}

}  // namespace ifsfit
