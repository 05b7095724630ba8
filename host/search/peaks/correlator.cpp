#include "search/peaks/correlator.hpp"

#include <opencv2/imgproc.hpp>

#include "backend/work.hpp"
#include "search/peaks/settings.hpp"

namespace ifsfit {
namespace {

using namespace settings;

constexpr double kNormScaleStep = 0.75;
constexpr int kNormScales = 7;
constexpr int kNearShifts = 4;
constexpr int kSquareShifts = 8;
/// Details are rounded so that this many deviations of them fill their range.
constexpr double kDetailDeviations = 4;

cv::Mat1f band_of(const cv::Mat1f& values) {
  cv::Mat1f fine;
  cv::Mat1f broad;
  cv::GaussianBlur(values, fine, {}, kFineBlur, 0, cv::BORDER_CONSTANT);
  cv::GaussianBlur(values, broad, {17, 17}, kBroadBlur, 0, cv::BORDER_CONSTANT);
  return fine - broad;
}

/// Along a Z-shaped curve, so that every n-th of them is an even sample.
std::vector<detail::FieldPoint> even_sample(std::vector<Mass> figure, const Affine& to_cells,
                                            int count) {
  const auto place_on_curve = [&](const Mass& mass) {
    const Point at = 2 * (to_cells * mass.place);
    std::uint32_t place = 0;
    for (int bit = 0; bit < 11; ++bit)
      place |= (cvFloor(at.x) >> bit & 1) << 2 * bit | (cvFloor(at.y) >> bit & 1) << (2 * bit + 1);
    return place;
  };
  std::vector<std::pair<std::uint32_t, std::size_t>> order;
  for (const Mass& mass : figure) order.emplace_back(place_on_curve(mass), order.size());
  std::ranges::sort(order);
  std::vector<detail::FieldPoint> points;
  double owed = 0.5;
  for (const auto& [place, index] : order) {
    for (owed += figure[index].weight * count; owed >= 1; --owed)
      points.push_back(field_point(figure[index].place));
  }
  points.resize(count, points.back());
  return points;
}

}  // namespace

Correlator::Correlator(SearchContext& context, std::vector<Mass> figure, int side, int points)
    : context_(context), figure_(std::move(figure)), side_(side) {
  std::vector<cv::Point2f> places;
  for (const auto& [place, weight] : figure_) {
    box_.include(place);
    centre_ = centre_ + weight * place;
    places.emplace_back(place.x, place.y);
  }
  std::vector<cv::Point2f> hull;
  cv::convexHull(places, hull);
  for (const cv::Point2f corner : hull) hull_.push_back({corner.x, corner.y});

  const int margin = cvCeil(kOverhang * side) + kSquareShifts;
  to_cells_ = translation(Point{1, 1} + margin * Point{1, 1}) * scaling(side, side) *
              translation(-1 * box_.low);
  size_ = {cvCeil(box_.size().x * side) + 2 * margin, cvCeil(box_.size().y * side) + 2 * margin};
  for (int step = 0; step < kNormScales; ++step) {
    const double scale = std::pow(kNormScaleStep, step);
    log_norms_.push_back(
        std::log(cv::norm(detail_of(conjugate(scaling(scale, scale), translation(centre_))))));
  }
  field_ = std::make_shared<CorrelationField>(
      CorrelationField{.points = even_sample(figure_, to_cells_, points)});
  look_for(detail_of({}));
}

cv::Mat1f Correlator::detail_of(const Affine& map) const {
  context_.log.add_work(pixel_work(figure_.size() + size_.area(), 4));
  cv::Mat1f masses = cv::Mat1f::zeros(size_);
  const Affine to_cells = to_cells_ * map;
  for (const auto& [place, weight] : figure_) {
    const Point at = to_cells * place;
    if (!(at.x >= 0 && at.y >= 0 && at.x < size_.width - 1 && at.y < size_.height - 1)) continue;
    const auto x = static_cast<int>(at.x);
    const auto y = static_cast<int>(at.y);
    const double right = at.x - x;
    const double below = at.y - y;
    masses(y, x) += static_cast<float>(weight * (1 - right) * (1 - below));
    masses(y, x + 1) += static_cast<float>(weight * right * (1 - below));
    masses(y + 1, x) += static_cast<float>(weight * (1 - right) * below);
    masses(y + 1, x + 1) += static_cast<float>(weight * right * below);
  }
  return band_of(masses);
}

// The detail is filtered a second time, so that the copy needs no filter.
void Correlator::look_for(const cv::Mat1f& detail) {
  const cv::Mat1f twice = band_of(detail);
  const double deviation =
      cv::norm(twice) / (side_ * std::sqrt(std::max(box_.size().x * box_.size().y, kLeastSpread)));
  CorrelationField field{
      make_grid(size_.width + detail::kTileColumns, size_.height + detail::kTileRows),
      {},
      field_->points};
  field.details.resize(field.grid.cells());
  for (int y = 0; y < size_.height && deviation > 0; ++y) {
    for (int x = 0; x < size_.width; ++x)
      field.details[y * field.grid.stride + x] = static_cast<std::int8_t>(
          cvRound(detail::kMostDetail *
                  std::clamp(twice(y, x) / (kDetailDeviations * deviation), -1.0, 1.0)));
  }
  field_ = std::make_shared<CorrelationField>(std::move(field));
}

double Correlator::norm_at(double scale) const {
  const double place =
      std::clamp(std::log(scale) / std::log(kNormScaleStep), 0.0, kNormScales - 1.001);
  const auto step = static_cast<std::size_t>(place);
  return std::exp(
      std::lerp(log_norms_[step], log_norms_[step + 1], place - static_cast<double>(step)) -
      log_norms_[0]);
}

Box Correlator::shifts_for(const Affine& linear) const {
  Box copy;
  for (const Point corner : hull_) copy.include(linear * corner);
  const Point overhang{kOverhang, kOverhang};
  return {box_.low - overhang - copy.low, box_.high + overhang - copy.high};
}

std::vector<PeakCopy> Correlator::best_within(std::span<const Affine> first_maps,
                                              std::span<const cv::Size> shifts) const {
  std::vector<detail::ShiftSearch> searches;
  for (std::size_t index = 0; index < first_maps.size(); ++index)
    searches.push_back({field_map(to_cells_ * first_maps[index]), std::max(shifts[index].width, 1),
                        std::max(shifts[index].height, 1)});
  std::vector<PeakCopy> copies;
  for (const detail::Peak peak : context_.run(CorrelateCall{field_, std::move(searches)})) {
    const Affine& first = first_maps[copies.size()];
    const Point shift{static_cast<double>(peak.column()), static_cast<double>(peak.row())};
    copies.push_back({translation(1.0 / side_ * shift) * first,
                      peak.sum() / (static_cast<double>(field_->points.size()) *
                                    norm_at(std::sqrt(std::abs(determinant(first)))))});
  }
  return copies;
}

std::vector<PeakCopy> Correlator::best_anywhere(std::span<const Affine> linear_maps) const {
  std::vector<Affine> firsts;
  std::vector<cv::Size> shifts;
  for (const Affine& linear : linear_maps) {
    const Box range = shifts_for(linear);
    firsts.push_back(translation(range.low) * linear);
    shifts.emplace_back(cvCeil(range.size().x * side_), cvCeil(range.size().y * side_));
  }
  return best_within(firsts, shifts);
}

std::vector<PeakCopy> Correlator::best_everywhere(const Affine& linear) const {
  const Box range = shifts_for(linear);
  std::vector<Affine> firsts;
  for (int down = 0; down < range.size().y * side_; down += kSquareShifts) {
    for (int across = 0; across < range.size().x * side_; across += kSquareShifts)
      firsts.push_back(translation(range.low + Point{1.0 * across / side_, 1.0 * down / side_}) *
                       linear);
  }
  return best_within(firsts, std::vector(firsts.size(), cv::Size(kSquareShifts, kSquareShifts)));
}

std::vector<PeakCopy> Correlator::best_near(std::span<const Affine> maps) const {
  const double back = -0.5 * (kNearShifts - 1) / side_;
  std::vector<Affine> firsts;
  for (const Affine& map : maps) firsts.push_back(translation({back, back}) * map);
  return best_within(firsts, std::vector(firsts.size(), cv::Size(kNearShifts, kNearShifts)));
}

}  // namespace ifsfit
