#include "search/likeness/easel.hpp"

#include <opencv2/imgproc.hpp>

#include "picture/backdrop.hpp"
#include "search/core/settings.hpp"
#include "search/likeness/settings.hpp"

namespace ifsfit {
namespace {

using namespace settings;

constexpr int kRowMultiple = 16;

/// The ink, and all that touches it and is too pale to be ink.
cv::Mat1b with_pale_parts(const Picture& picture, const Ink& ink) {
  cv::Mat1b figure = as_matrix(ink.mask) != 0;
  const cv::Rect region = rect_of(ink.region);
  cv::Mat1b within = figure(region);
  cv::Mat1i parts;
  std::vector<bool> is_joined(cv::connectedComponents(
      within | (contrast_to_paper(picture, ink, region) > kLeastTint), parts));
  for (int at = 0; at < region.area(); ++at) {
    if (within(at / region.width, at % region.width) != 0) is_joined[parts(at)] = true;
  }
  for (int at = 0; at < region.area(); ++at)
    within(at / region.width, at % region.width) = is_joined[parts(at)] ? 255 : 0;
  return figure;
}

/// The planes of a target but for its tolls, from 0 to 1, for a `window` that may pass the picture.
std::vector<cv::Mat1f> pooled_planes(const Picture& picture, const Ink& ink,
                                     const cv::Mat1b& figure, cv::Rect window, cv::Size size) {
  const cv::Rect known = window & rect_of(ink.region);
  std::vector<cv::Mat1b> channels;
  cv::split(as_matrix(picture)(known), channels);
  const auto pooled = [&](const cv::Mat& values, float beyond) {
    cv::Mat1f whole(window.size(), beyond);
    values.convertTo(whole(known - window.tl()), CV_32F, 1.0 / 255);
    cv::resize(whole, whole, size, 0, 0, cv::INTER_AREA);
    return whole;
  };
  std::vector<cv::Mat1f> planes;
  for (const int paper : {ink.background.r, ink.background.g, ink.background.b}) {
    cv::Mat1f shown;
    channels[planes.size()].convertTo(shown, CV_32F, 1, -paper);
    cv::multiply(shown, channels[3], shown, 1.0 / 255, CV_32F);
    planes.push_back(pooled(shown, 0));
  }
  planes.push_back(pooled(channels[3] & figure(known), 0));
  // Nothing shows beyond a photograph, so its likeness may go on there.
  planes.push_back(pooled(cv::Mat1b(known.size(), 255), ink.is_photograph ? 0 : 1));
  return planes;
}

}  // namespace

Easel::Easel(const Picture& picture, const Ink& ink) {
  const cv::Mat1b figure = with_pale_parts(picture, ink);
  const cv::Rect box = cv::boundingRect(figure);
  const double longer = std::max(box.width, box.height);
  const double cell = longer / (kEaselCells - 2 * kEaselMargin);
  const auto cells_for = [&](int pixels) {
    return std::clamp(cvCeil(pixels / cell + 2 * kEaselMargin), detail::kErrorZonesAcross,
                      kEaselCells);
  };
  const cv::Size coarse(detail::divide_up(cells_for(box.width), kRowMultiple) * kRowMultiple,
                        cells_for(box.height));
  cv::Rect window(0, 0, cvCeil(coarse.width * cell), cvCeil(coarse.height * cell));
  window += (box.tl() + box.br() - window.br()) / 2;
  to_pixels_ = translation({window.x + window.width / 2.0, window.y + window.height / 2.0}) *
               scaling(longer / 2 * window.width / (coarse.width * cell),
                       longer / 2 * window.height / (coarse.height * cell));
  is_transparent_ = picture.at(ink.region.x, ink.region.y).a == 0;

  const std::vector<cv::Mat1f> finest =
      pooled_planes(picture, ink, figure, window, coarse * (1 << (kEaselLevels - 1)));
  for (int level = 0; level < kEaselLevels; ++level) {
    const cv::Size size = coarse * (1 << level);
    const double per_unit = longer / 2 / cell * (1 << level);
    std::vector<cv::Mat1f> planes(detail::kTargetPlanes);
    for (std::size_t plane = 0; plane < finest.size(); ++plane)
      cv::resize(finest[plane], planes[plane], size, 0, 0, cv::INTER_AREA);
    cv::distanceTransform(planes[detail::kCoverage] == 0, planes[detail::kToll], cv::DIST_L2,
                          cv::DIST_MASK_3);
    planes[detail::kToll] *= kStrayToll / per_unit;
    const auto unit = [](int channel) { return static_cast<float>(channel) / 255; };
    LikenessField field{
        {size.width,
         size.height,
         static_cast<float>(per_unit),
         {static_cast<float>(size.width - 1) / 2, static_cast<float>(size.height - 1) / 2},
         {unit(ink.background.r), unit(ink.background.g), unit(ink.background.b)},
         static_cast<float>(cv::sum(planes[detail::kCoverage])[0]),
         nullptr}};
    for (const cv::Mat1f& plane : planes)
      field.planes.insert(field.planes.end(), plane.begin(), plane.end());
    targets_.push_back(std::make_shared<LikenessField>(std::move(field)));
  }
  find_spots();
}

void Easel::find_spots() {
  const LikenessField& field = *targets_.at(kEaselLevels / 2);
  const detail::LikenessTarget& layout = field.layout;
  const auto coverages =
      std::span(field.planes).subspan(detail::kCoverage * layout.cells(), layout.cells());
  const float least = std::ranges::max(coverages) / 2;
  std::vector<Point> places;
  for (int cell = 0; cell < layout.cells(); ++cell) {
    if (coverages[cell] < least) continue;
    const int row = cell / layout.width;
    Spot& spot = spots_.emplace_back();
    spot.place = (1.0 / layout.cells_per_unit) * (Point{1.0 * (cell % layout.width), 1.0 * row} -
                                                  Point{layout.origin.x, layout.origin.y});
    for (int channel = 0; channel < 3; ++channel)
      spot.color[channel] =
          layout.paper.at(channel) +
          field.planes[channel * layout.cells() + cell] / std::max(coverages[cell], 1e-6F);
    places.push_back(spot.place);
  }
  frame_ = moment_frame(places, kLeastSpread);
}

cv::Vec3f Easel::color_near(Point place) const {
  const LikenessField& field = *targets_.at(kEaselLevels / 2);
  const detail::LikenessTarget& layout = field.layout;
  const int x =
      std::clamp(cvRound(place.x * layout.cells_per_unit + layout.origin.x), 0, layout.width - 1);
  const int y =
      std::clamp(cvRound(place.y * layout.cells_per_unit + layout.origin.y), 0, layout.height - 1);
  cv::Vec3f color;
  for (int channel = 0; channel < 3; ++channel)
    color[channel] =
        layout.paper.at(channel) + field.planes[channel * layout.cells() + y * layout.width + x];
  return color;
}

Box Easel::zone(int number) const {
  const detail::LikenessTarget& layout = targets_.front()->layout;
  const Point whole =
      (1.0 / layout.cells_per_unit) * Point{1.0 * layout.width, 1.0 * layout.height};
  const Point size = (1.0 / detail::kErrorZonesAcross) * whole;
  const int row = number / detail::kErrorZonesAcross;
  const Point low =
      Point{size.x * (number % detail::kErrorZonesAcross), size.y * row} - 0.5 * whole;
  return {low, low + size};
}

}  // namespace ifsfit
