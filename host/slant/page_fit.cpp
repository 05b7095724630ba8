#include "slant/page_fit.hpp"

#include <numbers>
#include <opencv2/imgproc.hpp>

#include "book/form.hpp"
#include "imageio/decoders.hpp"
#include "model/extent.hpp"
#include "picture/backdrop.hpp"
#include "picture/comparison.hpp"
#include "search/core/factors.hpp"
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

Mask warped(const Mask& mask, const cv::Matx33d& to_source) {
  Mask result = mask;
  cv::warpPerspective(as_matrix(mask), as_matrix(result), to_source, {mask.width, mask.height},
                      cv::INTER_NEAREST | cv::WARP_INVERSE_MAP);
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
  if (codes.empty()) return codes;
  // A slant hides that the leader's maps are composites.
  const Affine frame = moment_frame(attractor_sample(codes.front()), 1);
  const std::vector<Code> shorter = factorings(codes.front(), frame, kSlantedFactorDistance);
  if (!shorter.empty()) codes.push_back(shorter.front());
  return codes;
}

/// Fits the page quickly, finds the slant that suits those codes, and fits again without it. That
/// may take half of the time and of the evaluations, which it adds to `spent`.
FlatPage laid_flat(const Page& page, const FitOptions& options, Backend& backend, Stopwatch clock,
                   std::int64_t& spent) {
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
      if (options.evaluations) quick.evaluations = *options.evaluations / 2 - spent;
      if (quick.evaluations.value_or(1) < 1) break;
      const FitRecord record = run_fit(examine(flat.picture, quick, clock), quick, backend);
      spent += record.result.evaluations;
      SearchLog log(quick, clock, quick.time_limit.value_or(0));
      log.allow_ending();
      const SlantFit slant = fit_slant(backend, record.original.mask, codes_in(record), log);
      spent += log.evaluations();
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

/// With room for the figure, in the same proportions.
View widened(const View& view, Box box) {
  box.include({view.x0, view.y0});
  box.include({view.x1, view.y1});
  const Point size{view.x1 - view.x0, view.y1 - view.y0};
  const Point half = std::max(box.size().x / size.x, box.size().y / size.y) / 2 * size;
  const Point centre = box.centre();
  return {centre.x - half.x, centre.y - half.y, centre.x + half.x,
          centre.y + half.y, view.width,        view.height};
}

/// OpenCV counts from the middle of a pixel, and a view from its corner.
const cv::Matx33d kToMiddles = matrix_of(translation({-0.5, -0.5}));

/// Takes the camera's frame out of the record's models and pictures. Returns the way from their new
/// pixels to the old.
cv::Matx33d stand_upright(FitRecord& record) {
  FitResult& result = record.result;
  if (!result.book) return cv::Matx33d::eye();
  const View old = result.model.view;
  const Point middle{(old.x0 + old.x1) / 2, (old.y0 + old.y1) / 2};
  const Affine frame = conjugate(camera_frame(result.book->to_plane), translation(middle));
  result.model = conjugate(result.model, inverse(frame));
  for (Map& map : result.model.maps) clear_dust(map.transform);
  const View view = result.cut ? old : widened(old, figure_box(result.model));
  result.model.view = view;
  result.book = book_form(result.model, result.errors.maps);
  for (Milestone& milestone : record.history) {
    milestone.model = conjugate(milestone.model, inverse(frame));
    milestone.model.view = view;
  }
  const Affine to_old = plane_to_pixels(old) * frame * inverse(plane_to_pixels(view));
  const cv::Matx33d to_source = kToMiddles * matrix_of(to_old) * kToMiddles.inv();
  for (Figure* figure : {&record.original, &record.reconstruction.figure})
    *figure = {
        warped(figure->picture, to_source, {view.width, view.height}, result.model.background),
        warped(figure->mask, to_source)};
  record.clusters.labels = warped(record.clusters.labels, to_source);
  for (Rectangle& box : record.disagreements) {
    const Point centre{box.x + box.width / 2.0, box.y + box.height / 2.0};
    const Point shift = inverse(to_old) * centre - centre;
    box.x += static_cast<int>(std::lround(shift.x));
    box.y += static_cast<int>(std::lround(shift.y));
  }
  return to_source;
}

/// From the pixels of the page's picture to the photograph's.
cv::Matx33d enlarging(const Page& page) {
  return kToMiddles * matrix_of(scaling(page.scale, page.scale)) * kToMiddles.inv();
}

}  // namespace

FitRecord fit_page(const Page& page, Picture photograph, const FitOptions& options,
                   Backend& backend, Stopwatch clock) {
  std::int64_t spent = 0;
  FlatPage flat = laid_flat(page, options, backend, clock, spent);
  // What a camera blurs is no density of points.
  FitOptions own = options;
  own.tone.shaded = false;
  if (own.evaluations) own.evaluations = std::max<std::int64_t>(*own.evaluations - spent, 1);
  FitInput input = examine(std::move(flat.picture), own, clock);
  input.parameters.bend = kLeftBend;
  FitRecord record = run_fit(std::move(input), own, backend);
  record.options.tone = options.tone;
  record.options.evaluations = options.evaluations;
  record.result.evaluations += spent;
  for (Milestone& milestone : record.history) milestone.evaluations += spent;
  // Nor do the gaps that it closes tell the probabilities.
  Model& model = record.result.model;
  if (record.result.exact_shape && !model.blend) weigh_by_area(model.maps);
  const cv::Matx33d seen = enlarging(page) * flat.to_page * stand_upright(record);
  record.history.back().model = model;
  View& view = model.view;
  const cv::Matx33d slant = kToMiddles.inv() * seen * kToMiddles * matrix_of(plane_to_pixels(view));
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
