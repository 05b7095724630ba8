#include "slant/page_fit.hpp"

#include <numbers>
#include <opencv2/imgproc.hpp>

#include "book/form.hpp"
#include "imageio/decoders.hpp"
#include "model/extent.hpp"
#include "picture/backdrop.hpp"
#include "picture/comparison.hpp"
#include "search/pipeline.hpp"
#include "slant/settings.hpp"
#include "slant/slant_fit.hpp"

namespace ifsfit {
namespace {

using namespace settings;

struct FlatPage {
  Picture picture;
  cv::Matx33d to_page;  ///< From its pixels to those of the page's picture.
};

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

/// Fits the page quickly, finds the slant that suits those codes, and fits again without it.
FlatPage laid_flat(const Page& page, const FitOptions& options, Backend& backend, Stopwatch clock) {
  FlatPage flat = flattened(page, page.from_upright.value_or(cv::Matx33d::eye()));
  FitOptions quick{.seed = options.seed,
                   .time_limit = time_limit_of(options).value_or(kInfeasible) / 2,
                   .maps = options.maps.value_or(MapRange{2, kMostTrialMaps}),
                   .stop = options.stop,
                   .tone = {.shaded = false},
                   .kind = Kind::kAttractor,
                   .tidy = false,
                   .effort = kTrialEffort,
                   .evaluations = options.evaluations};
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

/// What the camera has added to the frame in which the maps have their closed forms. It keeps
/// areas.
Affine camera_frame(const Affine& to_plane) {
  const Affine stretch = plane_stretch_of(to_plane);
  const auto [larger, smaller] = singular_values(stretch);
  const double turn = std::remainder(turn_of(to_plane), std::numbers::pi / 2);
  if (!(larger < kMostCameraStretch * smaller)) return {};
  return stretch * rotation(std::abs(turn) < kMostCameraTurn * std::numbers::pi / 180 ? turn : 0);
}

/// Moves that frame from the maps into the view.
void stand_upright(FitResult& result, cv::Matx33d& to_photograph) {
  if (!result.book) return;
  View& view = result.model.view;
  const Point middle{(view.x0 + view.x1) / 2, (view.y0 + view.y1) / 2};
  const Affine frame = conjugate(camera_frame(result.book->to_plane), translation(middle));
  result.model = conjugate(result.model, inverse(frame));
  for (Map& map : result.model.maps) clear_dust(map.transform);
  result.book = book_form(result.model, result.errors.maps);
  to_photograph = to_photograph * matrix_of(frame);
  if (result.cut) return;
  Box box = figure_box(result.model);
  box.include({view.x0, view.y0});
  box.include({view.x1, view.y1});
  const Point size{view.x1 - view.x0, view.y1 - view.y0};
  const Point half = std::max(box.size().x / size.x, box.size().y / size.y) / 2 * size;
  const Point centre = box.centre();
  view = {centre.x - half.x, centre.y - half.y, centre.x + half.x,
          centre.y + half.y, view.width,        view.height};
}

/// OpenCV counts from the middle of a pixel, and a view from its corner.
const cv::Matx33d kToMiddles = matrix_of(translation({-0.5, -0.5}));

/// From the pixels of the page's picture to the photograph's.
cv::Matx33d enlarging(const Page& page) {
  return kToMiddles * matrix_of(scaling(page.scale, page.scale)) * kToMiddles.inv();
}

}  // namespace

FitRecord fit_page(const Page& page, Picture photograph, const FitOptions& options,
                   Backend& backend, Stopwatch clock) {
  FlatPage flat = laid_flat(page, options, backend, clock);
  // What a camera blurs is no density of points.
  FitOptions own = options;
  own.tone.shaded = false;
  FitRecord record = run_fit(examine(std::move(flat.picture), own, clock), own, backend);
  record.options.tone = options.tone;
  // Nor do the gaps that it closes tell the probabilities.
  if (Model& model = record.result.model; record.result.exact_shape && !model.blend)
    weigh_by_area(model.maps);
  View& view = record.result.model.view;
  const cv::Matx33d seen = enlarging(page) * flat.to_page;
  cv::Matx33d slant = kToMiddles.inv() * seen * kToMiddles * matrix_of(plane_to_pixels(view));
  stand_upright(record.result, slant);
  view.width = photograph.width;
  view.height = photograph.height;
  view.slant = std::to_array((slant * (1 / slant(2, 2))).val);
  Picture drawn = warped(record.reconstruction.figure.picture, seen.inv(),
                         {photograph.width, photograph.height}, page.paper);
  record.photograph = {std::move(photograph), std::move(drawn)};
  return record;
}

std::optional<Picture> flat_in_view(const Picture& photograph, const View& view) {
  if (!view.slant || view.width != photograph.width || view.height != photograph.height)
    return std::nullopt;
  const std::optional<Page> page = page_in(photograph);
  if (!page) return std::nullopt;
  return warped(page->picture,
                enlarging(*page).inv() * kToMiddles * cv::Matx33d(view.slant->data()) *
                    (kToMiddles * matrix_of(plane_to_pixels(view))).inv(),
                {view.width, view.height}, page->paper);
}

}  // namespace ifsfit
