#include "search/conclusion.hpp"

#include "lsystem/spelling.hpp"
#include "model/extent.hpp"
#include "model/parallel.hpp"
#include "model/walk.hpp"
#include "picture/comparison.hpp"
#include "picture/reconstruction.hpp"
#include "search/advice.hpp"
#include "search/colours/colouring.hpp"
#include "search/core/factors.hpp"
#include "search/lines/line_search.hpp"
#include "search/refine/painting.hpp"
#include "search/settings.hpp"
#include "search/strays.hpp"
#include "search/tidy/errors.hpp"
#include "search/tidy/tidying.hpp"

namespace ifsfit {
namespace {

std::optional<Model> blended_model(const Workshop& workshop, SearchContext& context,
                                   const FitRecord& record, const Verdict& verdict) {
  const Model& model = record.result.model;
  if (model.blend) return std::nullopt;
  // A density that was read from the alpha says nothing of the colours.
  const bool has_its_shades = verdict.shades == Shades::kExact &&
                              std::ranges::all_of(record.original.picture.pixels,
                                                  [](Pixel pixel) { return pixel.a == 255; });
  const ToneOptions& asked = workshop.options.tone;
  if (workshop.options.preset != Preset::kDefault || has_its_shades || asked.shaded == false ||
      asked.curve || !asked.ramp.empty() || record.result.ending > Ending::kTimeLimit ||
      workshop.log.share_used() > settings::kLatestBlend ||
      !(verdict.has_exact_shape() || verdict.is_near()))
    return std::nullopt;
  if (model.trunk)
    return model.is_tree() ? color_by_depth(context, model, record.original) : std::nullopt;
  return find_blend(context, model, record.original);
}

/// The model, and four that lie a little aside. Ties make edges straight, and one that runs along
/// the pixels may then lie in the wrong row.
std::vector<Model> nudged(const Model& model) {
  const double step = settings::kTiedNudge / plane_to_pixels(model.view).a;
  std::vector<Model> models{model};
  for (const Point way : {Point{1, 1}, {1, -1}, {-1, 1}, {-1, -1}})
    models.emplace_back(conjugate(model, translation(step * way))).view = model.view;
  return models;
}

/// The result, and the verdict on it. No change is made without being judged.
class JudgedModel {
 public:
  JudgedModel(const Judge& judge, SearchContext& context, ReadingPtr reading, Model& model,
              Verdict& verdict)
      : judge_(judge),
        context_(context),
        reading_(std::move(reading)),
        model_(model),
        verdict_(verdict) {}

  /// Unless the model would then be exact no more. Its rivals have been tried already.
  bool adopt(const Model& changed) {
    if (!contracts_on_average(lower(changed))) return false;
    const Hypothesis own = Hypothesis::of(reading_, changed);
    Verdict again = judge_.verdict_on_drawing(context_, own);
    if (verdict_.has_exact_shape() &&
        (!again.has_exact_shape() || (verdict_.is_exact() && !again.is_exact())))
      return false;
    if (!verdict_.has_exact_shape() && again.has_exact_shape())
      again = judge_.verdict(context_, own);
    model_ = changed;
    verdict_ = std::move(again);
    return true;
  }

 private:
  const Judge& judge_;
  SearchContext& context_;
  ReadingPtr reading_;
  Model& model_;
  Verdict& verdict_;
};

/// Gives the model its errors, and the ties that leave it exact.
void tidy(const Workshop& workshop, SearchContext& context, FitRecord& record,
          const Hypothesis& winner, JudgedModel& judged) {
  FitResult& result = record.result;
  const Target& target = winner.reading->target;
  const Level& level = target.is_vague ? target.fine() : target.sharp;
  const auto mismatches = [&] {
    const Level& fine = target.fine();
    return static_cast<double>(overlap_of(counts_of(context, winner, fine), fine).mismatches()) /
           fine.edge_cells;
  };
  const Grain grain = result.model.tone
                          ? grain_of_density(result.model)
                          : Grain{target.to_pixels().a / level.cells_per_unit, mismatches()};
  Model measured;
  Eigen::MatrixXd information;
  const auto information_on = [&](const Model& model) -> const Eigen::MatrixXd& {
    if (std::exchange(measured, model) != model)
      information = with_further_error(information_in(record.original, model, grain),
                                       workshop.parameters.bend);
    return information;
  };
  const auto state_errors = [&] {
    result.errors = errors_of(result.model, information_on(result.model));
  };
  if (!workshop.options.tidy || workshop.options.preset != Preset::kDefault) return state_errors();

  if (const std::optional<Model> flat = along_one_line(result.model)) judged.adopt(*flat);
  const auto make_regular = [&] {
    const auto regular = regularised(context, workshop.picture, winner.reading->ink, result.model);
    return regular && judged.adopt(*regular);
  };
  const std::optional<Model> tied = make_regular() || !result.model.placements.empty()
                                        ? std::nullopt
                                        : tidied(result.model, information_on, target.ink_pixels());
  for (const Model& each : tied ? nudged(*tied) : std::vector<Model>()) {
    if (judged.adopt(each)) break;
  }
  if (const std::optional<Model> plain = without_mirrors(result.model);
      plain && std::ssize(plain->maps) <= workshop.parameters.maps.most && judged.adopt(*plain))
    make_regular();
  if (const std::optional<Model> even = weighed_by_area(result.model);
      even && !target.has_sparse_dots)
    judged.adopt(*even);
  state_errors();
}

}  // namespace

void conclude(FitRecord& record, const Hypothesis& winner, const std::optional<Verdict>& known,
              const Workshop& workshop) {
  FitResult& result = record.result;
  const Reading& reading = *winner.reading;
  SearchLog log = workshop.log.branch();
  log.allow_ending(false);
  SearchContext context(workshop.backend, reading.target, workshop.parameters, log,
                        workshop.options.seed);
  Verdict verdict = known ? *known : workshop.judge.verdict(context, winner);
  if (winner.is_plain())
    result.model.maps = with_more_maps(result.model.maps, workshop.parameters.maps.least);
  if (record.options.preset != Preset::kPaper && !winner.blend)
    paint_maps(result.model, reading.target, record.original);
  paint_trunk(context, result.model, record.original);
  JudgedModel judged(workshop.judge, context, winner.reading, result.model, verdict);
  if (const std::optional<Model> blended = blended_model(workshop, context, record, verdict))
    judged.adopt(*blended);
  if (verdict.has_exact_shape()) tidy(workshop, context, record, winner, judged);
  result.exact = verdict.is_exact();
  result.exact_shape = verdict.has_exact_shape();
  result.shades = verdict.shades;
  result.agreement = verdict.agreement.shape;
  result.needed_agreement = verdict.agreement.needed;
  record.disagreements = verdict.agreement.failures();
  if (result.exact_shape) {
    result.strays = stray_share(context, winner);
    result.clutter = verdict.clutter;
  }

  in_parallel([&] { record.reconstruction = reconstruct(result.model, record.original, context); },
              [&] {
                if (!winner.blend) result.dimension = dimension_of(result.model);
              });
  if (result.exact_shape)
    restore_ink(record.original.mask, reading.ink.erased, record.reconstruction.figure.mask);
  result.measures = measure(record.original, record.reconstruction.figure);
  if (winner.blend)
    result.decibels =
        decibels_between(record.original.picture, record.reconstruction.figure.picture,
                         result.model.background, reading.ink.region);
  // A few flat colours may happen to lie on one ramp, and so do the soft edges of lines.
  if (result.shades == Shades::kDecorative &&
      (result.measures.color_error < settings::kFlatColorError ||
       (winner.trunk && !reading.target.has_body && reading.shading &&
        reading.shading->ramp.size() == 2)))
    result.shades = Shades::kFlat;
  result.figures = reading.figures;
  const Box whole = figure_box(result.model);
  const View& view = result.model.view;
  result.cut = !winner.blend && sides_met(reading.ink).any() &&
               std::max({view.x0 - whole.low.x, view.y0 - whole.low.y, whole.high.x - view.x1,
                         whole.high.y - view.y1}) > settings::kCutReach;
  if (!result.exact) result.advice = advice_for(record, reading, verdict);
  record.traffic = log.traffic();
}

}  // namespace ifsfit
