#include "slant/page_fit.hpp"

#include <opencv2/imgproc.hpp>

#include "imageio/decoders.hpp"
#include "picture/backdrop.hpp"
#include "picture/comparison.hpp"
#include "search/pipeline.hpp"
#include "slant/settings.hpp"
#include "slant/slant_fit.hpp"

namespace ifsfit {
namespace {

using namespace settings;

Picture warped(const Picture& picture, const cv::Matx33d& to_source, cv::Size size, Color paper) {
  Picture result = blank_picture(size.width, size.height);
  cv::warpPerspective(as_matrix(picture), as_matrix(result), to_source, size,
                      cv::INTER_CUBIC | cv::WARP_INVERSE_MAP, cv::BORDER_CONSTANT,
                      cv::Scalar(paper.r, paper.g, paper.b, 255));
  return result;
}

/// At the page's own size, with all that is printed in its middle.
FlatPage flattened(const Page& page, cv::Matx33d to_page) {
  std::vector<cv::Point> print;
  cv::findNonZero(contrast_with(page.picture, page.paper), print);
  std::vector<cv::Point2f> flat;
  cv::perspectiveTransform(std::vector<cv::Point2f>(print.begin(), print.end()), flat,
                           to_page.inv());
  const cv::Rect box = cv::boundingRect(flat);
  const cv::Size size(page.picture.width, page.picture.height);
  const double scale =
      std::max(1.0, (1 + 2 * kFlatMargin) *
                        std::max(1.0 * box.width / size.width, 1.0 * box.height / size.height));
  to_page = to_page *
            cv::Matx33d(scale, 0, box.x + std::round((box.width - scale * size.width) / 2), 0,
                        scale, box.y + std::round((box.height - scale * size.height) / 2), 0, 0, 1);
  return {warped(page.picture, to_page, size, page.paper), to_page};
}

/// The last leader of each length, in the picture's pixels. A long one may only imitate the slant.
std::vector<Code> codes_in(const FitRecord& record) {
  std::vector<Code> codes;
  for (auto step = record.history.rbegin();
       step + 1 < record.history.rend() && codes.size() < kCodesFollowed; ++step) {
    const Model& model = step->model;
    if (std::ranges::count(codes, model.maps.size(), &Code::size) == 0)
      codes.push_back(conjugate(model.maps, plane_to_pixels(model.view)));
  }
  return codes;
}

}  // namespace

FlatPage laid_flat(const Page& page, const FitOptions& options, Backend& backend, Stopwatch clock) {
  FlatPage flat = flattened(page, page.from_upright.value_or(cv::Matx33d::eye()));
  FitOptions quick{.seed = options.seed,
                   .time_limit = time_limit_of(options).value_or(kInfeasible) / 2,
                   .maps = options.maps.value_or(MapRange{2, kMostTrialMaps}),
                   .stop = options.stop,
                   .tone = {.shaded = false},
                   .kind = Kind::kAttractor,
                   .tidy = false,
                   .effort = kTrialEffort};
  try {
    for (int trial = 0; trial < kTrialFits; ++trial, ++quick.seed) {
      const FitRecord record = run_fit(examine(flat.picture, quick, clock), quick, backend);
      SearchLog log(quick, clock, quick.time_limit.value_or(0));
      log.allow_ending();
      const SlantFit slant = fit_slant(backend, record.original.mask, codes_in(record), log);
      if (slant.size > kSettledSlant) flat = flattened(page, flat.to_page * slant.to_seen);
      if (record.result.exact_shape && slant.size < kNearSlant) break;
    }
  } catch (
      const SearchEnded&) {  // NOLINT(bugprone-empty-catch): the fit itself ends in its own way.
  }
  return flat;
}

bool is_slanted(const cv::Matx33d& to_photograph, const View& view) {
  return std::hypot(to_photograph(2, 0) * view.width, to_photograph(2, 1) * view.height) / 2 >
         kLeastToldSlant;
}

Picture seen_in_photograph(const Picture& drawing, const cv::Matx33d& to_photograph, cv::Size size,
                           Color paper) {
  return warped(drawing, to_photograph.inv(), size, paper);
}

}  // namespace ifsfit
