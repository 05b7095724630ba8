#include "search/hypotheses/second_sample.hpp"

#include <opencv2/imgproc.hpp>

#include "picture/backdrop.hpp"
#include "render/drawing.hpp"
#include "search/hypotheses/settings.hpp"

namespace ifsfit {

namespace {

/// In pixels; that of the smaller pieces of ink. Nothing if there are few pieces.
std::optional<int> width_of_dots(const cv::Mat1b& ink) {
  cv::Mat labels;
  cv::Mat1i stats;
  cv::Mat centres;
  const int count = cv::connectedComponentsWithStats(ink, labels, stats, centres);
  if (count <= settings::kLeastDots) return std::nullopt;
  const cv::Mat1i column = stats.col(cv::CC_STAT_AREA).rowRange(1, count);
  std::vector<int> areas(column.begin(), column.end());
  std::ranges::nth_element(areas, areas.begin() + count / 3);
  return cvRound(std::sqrt(areas[count / 3]));
}

}  // namespace

std::optional<ContrastPicture> second_sample(SearchContext& context, const Hypothesis& hypothesis) {
  const Reading& reading = *hypothesis.reading;
  const std::optional<int> width =
      hypothesis.trunk
          ? std::nullopt
          : (reading.target.has_sparse_dots ? 1 : width_of_dots(as_matrix(reading.ink.mask)));
  if (!width) return std::nullopt;
  const int ink = cv::countNonZero(as_matrix(reading.ink.mask));
  const std::vector<std::uint32_t> marks = draw_marks(
      context, hypothesis.model(), std::int64_t{settings::kSketchPointsPerInkCell} * ink);
  cv::Mat1f ranks(reading.ink.mask.height, reading.ink.mask.width);
  std::ranges::transform(marks, ranks.begin(), [](auto mark) { return static_cast<float>(mark); });
  cv::dilate(ranks, ranks, cv::Mat1b::ones(*width, *width));
  std::vector<float> sorted(ranks.begin(), ranks.end());
  const auto last = sorted.begin() + ink - 1;
  std::ranges::nth_element(sorted, last, std::ranges::greater());
  return ContrastPicture(cv::Mat1b(ranks >= std::max(*last, 1.0F)), reading);
}

}  // namespace ifsfit
