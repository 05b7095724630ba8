#include "search/likeness/easel.hpp"

#include <opencv2/imgproc.hpp>

#include "backend/batches.hpp"
#include "picture/backdrop.hpp"
#include "search/core/settings.hpp"
#include "search/likeness/settings.hpp"

namespace ifsfit {
namespace {

using namespace settings;

constexpr int kCellsAcross = 8, kCellsDown = 4;  ///< A target has multiples of these.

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

Point place_of(const LikenessField& target, cv::Point2d cell) {
  const detail::LikenessTarget& layout = target.layout;
  return {(cell.x - layout.origin.x) / layout.cells_per_unit.x,
          (cell.y - layout.origin.y) / layout.cells_per_unit.y};
}

cv::Mat1f coverage_of(const LikenessField& target) {
  const detail::LikenessTarget& layout = target.layout;
  return {layout.height, layout.width,
          const_cast<float*>(&target.planes[detail::kCoverage * layout.cells()])};
}

cv::Vec3f color_in(const LikenessField& target, int cell) {
  const auto plane = [&](int number) {
    return target.planes[number * target.layout.cells() + cell];
  };
  cv::Vec3f color;
  for (int channel = 0; channel < 3; ++channel)
    color[channel] = target.layout.paper.at(channel) +
                     plane(channel) / std::max(plane(detail::kCoverage), 1e-3F);
  return color;
}

Easel::Easel(const Picture& picture, const Ink& ink)
    : picture_(picture),
      ink_(ink),
      figure_(with_pale_parts(picture, ink)),
      box_(cv::boundingRect(figure_)) {
  const double unit = std::max(box_.width, box_.height) / 2.0;
  to_pixels_ =
      translation({box_.x + box_.width / 2.0, box_.y + box_.height / 2.0}) * scaling(unit, unit);
  const LikenessFieldPtr field = target(kSpotCells);
  const int cells = field->layout.cells();
  const auto coverages = std::span(field->planes).subspan(detail::kCoverage * cells, cells);
  const float least = std::ranges::max(coverages) * kLeastSpotCoverage;
  std::vector<Point> places;
  for (int cell = 0; cell < cells; ++cell) {
    if (coverages[cell] < least) continue;
    places.push_back(
        place_of(*field, cv::Point(cell % field->layout.width, cell / field->layout.width)));
    spots_.push_back({places.back(), color_in(*field, cell)});
  }
  frame_ = moment_frame(places, kLeastSpread);
}

LikenessFieldPtr Easel::target(double figure_cells) const {
  const double longer = std::max(box_.width, box_.height);
  // A thin line lies in more cells than its area would fill.
  const double pixels =
      std::max<double>(cv::countNonZero(figure_), kLeastFigureShare * box_.area());
  const double along = std::clamp(longer * std::sqrt(figure_cells / pixels), kLeastEaselCells,
                                  std::clamp(longer, kLeastFinestCells, kMostEaselCells));
  const double cell = longer / along;
  const double margins = 2 * (kMarginCells + kMarginShare * along);
  const auto cells_for = [&](int side, int multiple) {
    return detail::divide_up(cvCeil(side / cell + margins), multiple) * multiple;
  };
  const cv::Size size(cells_for(box_.width, kCellsAcross), cells_for(box_.height, kCellsDown));
  cv::Rect window(0, 0, cvRound(size.width * cell), cvRound(size.height * cell));
  window += (box_.tl() + box_.br() - window.br()) / 2;

  std::vector<cv::Mat1f> planes = pooled_planes(picture_, ink_, figure_, window, size);
  cv::distanceTransform(planes[detail::kCoverage] == 0, planes.emplace_back(), cv::DIST_L2,
                        cv::DIST_MASK_3);
  planes[detail::kToll] *= kStrayToll / (along / 2);
  // All points beyond the target land on its rim, which must not become a place to hide them.
  cv::Mat1b rim(size, 1);
  rim(cv::Rect(2, 2, size.width - 4, size.height - 4)) = 0;
  cv::add(planes[detail::kToll], kRimToll, planes[detail::kToll], rim);
  planes[detail::kCellWeight].setTo(0, rim);
  const Affine to_cells =
      translation({-0.5, -0.5}) *
      scaling(1.0 * size.width / window.width, 1.0 * size.height / window.height) *
      translation({-1.0 * window.x, -1.0 * window.y}) * to_pixels_;
  const auto share = [](int channel) { return static_cast<float>(channel) / 255; };
  LikenessField field{
      {size.width,
       size.height,
       field_point({to_cells.a, to_cells.d}),
       field_point({to_cells.e, to_cells.f}),
       {share(ink_.background.r), share(ink_.background.g), share(ink_.background.b)},
       static_cast<float>(cv::sum(planes[detail::kCoverage])[0]),
       nullptr}};
  for (const cv::Mat1f& plane : planes)
    field.planes.insert(field.planes.end(), plane.begin(), plane.end());
  return std::make_shared<LikenessField>(std::move(field));
}

}  // namespace ifsfit
