#include "search/lines/line_search.hpp"

#include "backend/work.hpp"
#include "lsystem/spelling.hpp"
#include "model/stretch.hpp"
#include "picture/backdrop.hpp"
#include "search/lines/branches.hpp"
#include "search/lines/pieces.hpp"
#include "search/lines/settings.hpp"
#include "search/trees/stems.hpp"
#include "search/trees/trunk_shapes.hpp"

namespace ifsfit {
namespace {

using namespace settings;
using Freedom = TreeFitter::Freedom;

constexpr double kFirstPen = 1.3;  ///< In cells.

std::optional<TreeFit> closest_of(TreeFitter& fitter, std::vector<TreeFit> fits) {
  for (TreeFit& fit : fits) fit.ends_meet = is_line(fit.trunk());
  fitter.measure(fits, kTreeBlurs[1]);
  std::erase_if(fits, [](const TreeFit& fit) { return !(fit.error < kMostLineError); });
  return fits.empty() ? std::nullopt : std::optional(std::ranges::min(fits, {}, &TreeFit::error));
}

/// Steps on many maps at once go astray, and so do those that should change a stretch. So the fit
/// is given one angle and equal steps, and then moved as one.
TreeFit evened(TreeFitter& fitter, TreeFit fit) {
  if (fit.model.maps.size() <= kFewPieces && !fit.stretch) return fit;
  for (const Model& form : regular_forms(fit.model)) {
    TreeFit even{form};
    if (fit.stretch) even.stretch = stretch_in(form).value_or(Affine{});
    for (const double blur : std::span(kTreeBlurs).first(2))
      fitter.refine(even, blur, Freedom::kPlace);
    if (even.error < fit.error) return even;
  }
  return fit;
}

/// More maps can follow the stairs of a line's pixels.
double price_of(const TreeFit& fit) {
  return fit.error + (fit.stretch ? kStretchPrice : 0) +
         kLineMapPrice * (static_cast<double>(fit.model.maps.size()) +
                          static_cast<double>(fit.model.placements.size()) / 3);
}

void refine_at(TreeFitter& fitter, TreeFit& fit, double blur) {
  if (fit.stretch) {
    fitter.refine(fit, blur, Freedom::kPlace);
    fit.ends_meet = is_line(fit.trunk());
  }
  fitter.refine(
      fit, blur,
      blur == kTreeBlurs.front() ? Freedom::kSimilarities : Freedom::kSimilaritiesAndDepth);
}

/// A slight stretch does not show in a guess, but it does in what a fit leaves.
void stretch_if_it_pays(TreeFitter& fitter, TreeFit& fit) {
  if (fit.error < kLeastStretchError) return;
  TreeFit stretched = fit;
  stretched.stretch = fit.stretch.value_or(Affine{});
  stretched = evened(fitter, std::move(stretched));
  fitter.refine(stretched, kTreeBlurs[1], Freedom::kAll);
  stretched.stretch = stretch_in(stretched.model);
  if (!stretched.stretch) return;
  refine_at(fitter, stretched, kTreeBlurs[1]);
  if (price_of(stretched) < price_of(fit)) fit = std::move(stretched);
}

/// Refines the likeliest few side by side, and drops those that fall behind.
std::optional<TreeFit> refined_best(TreeFitter& fitter, std::vector<TreeFit> fits) {
  std::ranges::stable_sort(fits, {}, price_of);
  fits.resize(std::min<std::size_t>(fits.size(), kRefinedLines));
  for (const double blur : kTreeBlurs) {
    for (TreeFit& fit : fits) refine_at(fitter, fit, blur);
    std::ranges::stable_sort(fits, {}, price_of);
    if (blur == kTreeBlurs[1] && !fits.empty()) stretch_if_it_pays(fitter, fits.front());
    const double most =
        fits.empty() ? 0 : std::min(kPromisingTreeError, fits.front().error + kTrunkMargin);
    std::erase_if(fits, [&](const TreeFit& fit) { return fit.error > most; });
  }
  if (fits.empty()) return std::nullopt;
  // A thicker pen can pass for one more round of small bends.
  TreeFit deeper = fits.front();
  deeper.trunk().depth += deeper.model.maps.size() == 2 ? 2 : 1;
  fitter.refine(deeper, kTreeBlurs.back(), Freedom::kSimilarities);
  TreeFit& best = deeper.error < fits.front().error - kLineMapPrice ? deeper : fits.front();
  weigh_by_area(best.model.maps);
  return best;
}

bool is_worth_undoing(const Affine& stretch) {
  const auto [larger, smaller] = singular_values(stretch);
  return larger > kLeastTraceStretch * smaller && larger < kMostTraceStretch * smaller;
}

/// Its depths, for as long as the twigs can be seen.
std::vector<TreeFit> depths_of(TreeFit plant) {
  double ratio = 0;
  for (const Map& map : plant.model.maps)
    ratio = std::max(ratio, singular_values(map.transform).larger);
  const std::vector<Point>& stem = plant.trunk().parts.front().points;
  std::vector<TreeFit> depths;
  for (int& depth = plant.trunk().depth = 2;
       length(stem[1] - stem[0]) * std::pow(ratio, depth) > kStrokeReach / 2 &&
       std::pow(plant.model.maps.size(), depth) < kMostFittedStageLimbs;
       ++depth)
    depths.push_back(plant);
  return depths;
}

}  // namespace

std::optional<TreeFit> fit_curve(SearchContext& context, const Picture& picture, const Ink& ink) {
  const cv::Rect box = rect_of(bounds_of(ink.mask));
  context.log.add_work(pixel_work(box.area(), 4));
  const Tracing tracing = trace_line(as_matrix(ink.mask)(box));
  if (tracing.traces.empty()) return std::nullopt;
  const Affine to_plane =
      inverse(context.target.to_pixels()) * translation({1.0 * box.x, 1.0 * box.y});
  std::optional<TreeFitter> fitter;
  std::vector<TreeFit> fits;
  const auto read = [&](const TracedLine& trace, std::optional<Affine> stretch) {
    context.log.add_work(kGuessWork);
    context.log.check();
    for (const CurveGuess& guess : guess_curves(trace, context.parameters.maps)) {
      std::vector<TreeFit> stages = stages_of(guess, trace);
      for (TreeFit& stage : stages) {
        stage.trunk().pen = tracing.pen;
        if (stretch) stage.stretch = Affine{};
        stage = stage.moved_by(to_plane * stretch.value_or(Affine{}));
      }
      if (!fitter) fitter.emplace(context, picture, ink);
      if (std::optional<TreeFit> closest = closest_of(*fitter, std::move(stages)))
        fits.push_back(evened(*fitter, std::move(*closest)));
    }
  };
  for (const TracedLine& trace : tracing.traces) {
    read(trace, std::nullopt);
    if (const Affine stretch = trace.stretch(); is_worth_undoing(stretch))
      read(trace.moved_by(inverse(stretch)), stretch);
  }
  if (!fitter) return std::nullopt;
  std::optional<TreeFit> best = refined_best(*fitter, std::exchange(fits, {}));
  if (!best || !best->stretch) return best;
  // Even a wrong cut into pieces tells the stretch far better than the trace does.
  const Affine stretch = stretch_in(conjugate(best->model, inverse(to_plane))).value_or(Affine{});
  for (const TracedLine& trace : tracing.traces) read(trace.moved_by(inverse(stretch)), stretch);
  const std::optional<TreeFit> again = refined_best(*fitter, std::move(fits));
  return again && price_of(*again) < price_of(*best) ? again : best;
}

std::optional<TreeFit> fit_plant(SearchContext& context, const Picture& picture, const Ink& ink) {
  TreeFitter fitter(context, picture, ink);
  const std::vector<Stroke> strokes = find_strokes(fitter.ink());
  context.log.add_work(kGuessWork);
  context.log.check();
  const Affine to_plane = inverse(fitter.to_cells());
  const MapRange range = context.parameters.maps;
  std::vector<TreeFit> fits;
  for (const Code& code : guess_branches(fitter.ink(), strokes)) {
    if (std::ssize(code) < range.least || std::ssize(code) > range.most) continue;
    for (TreeFit plant : plants_of(code, fitter.ink(), strokes)) {
      plant.trunk().pen = kFirstPen;
      std::vector<TreeFit> depths = depths_of(plant);
      for (TreeFit& fit : depths) fit = fit.moved_by(to_plane);
      if (std::optional<TreeFit> closest = closest_of(fitter, std::move(depths)))
        fits.push_back(std::move(*closest));
    }
  }
  std::optional<TreeFit> best = refined_best(fitter, std::move(fits));
  if (!best) return best;
  fitter.drop_idle_maps(*best);
  join_copies(fitter, *best);
  weigh_by_area(best->model.maps);
  return best;
}

std::optional<Model> regularised(SearchContext& context, const Picture& picture, const Ink& ink,
                                 const Model& model) {
  const std::vector<Model> forms = regular_forms(model);
  if (forms.empty()) return std::nullopt;
  TreeFitter fitter(context, picture, ink);
  const Affine to_plane = inverse(context.target.to_user_plane);
  TreeFit own{conjugate(model, to_plane)};
  fitter.measure(own, kTreeBlurs.back());
  for (const Model& form : forms) {
    TreeFit fit = TreeFit{.model = form, .stretch = stretch_in(form)}.moved_by(to_plane);
    fitter.refine(fit, kTreeBlurs.back(), Freedom::kPlace);
    if (fit.error > own.error + kRegularError) continue;
    return with_first_copy_in_place(conjugate(fit.model, context.target.to_user_plane));
  }
  return std::nullopt;
}

}  // namespace ifsfit
