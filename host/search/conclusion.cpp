#include "search/conclusion.hpp"

#include "model/extent.hpp"
#include "picture/comparison.hpp"
#include "picture/reconstruction.hpp"
#include "search/advice.hpp"
#include "search/colours/colouring.hpp"
#include "search/refine/painting.hpp"
#include "search/settings.hpp"
#include "search/tidy/errors.hpp"
#include "search/tidy/tidying.hpp"
#include "search/trees/tree_search.hpp"

namespace ifsfit {
namespace {

/// The pixels of each piece in the colour of its outermost map, which was numbered before the maps
/// were put in this `order`.
Reconstruction stage_picture(Model model, std::span<const std::size_t> order, Mask pieces) {
  const Code sorted = model.maps;
  for (std::size_t map = 0; map < order.size(); ++map) model.maps[order[map]] = sorted[map];
  Picture picture{pieces.width, pieces.height, {}};
  for (std::uint8_t& owner : pieces.values) {
    const Color color = owner == 0
                            ? model.background
                            : model.maps[std::min<std::size_t>(owner, model.maps.size()) - 1].color;
    picture.pixels.push_back({color.r, color.g, color.b});
    owner = owner == 0 ? 0 : 1;
  }
  return {{std::move(picture), std::move(pieces)}};
}

/// A stage's start shape, as a model stores it. No call to the back end is made for it.
std::optional<Trunk> start_shape_of(const Workshop& workshop, Hypothesis stage) {
  SearchLog log = workshop.log.branch();
  log.allow_ending(false);
  SearchContext context(workshop.backend, stage.reading->target, workshop.parameters, log,
                        workshop.options.seed);
  stage.trunk = TreeSearch(context, workshop.picture, stage.reading->ink)
                    .start_shape_of(stage.code, stage.stage->rounds, stage.stage->shape);
  return stage.model().trunk;
}

std::optional<Model> blended_model(const Workshop& workshop, const FitRecord& record,
                                   const Hypothesis& winner, const Verdict& verdict) {
  const Model& model = record.result.model;
  // A density that was read from the alpha says nothing of the colours.
  const bool has_its_shades = verdict.shades == Shades::kExact &&
                              std::ranges::all_of(record.original.picture.pixels,
                                                  [](Pixel pixel) { return pixel.a == 255; });
  const ToneOptions& asked = workshop.options.tone;
  if (workshop.options.preset != Preset::kDefault || has_its_shades || asked.shaded == false ||
      asked.curve || !asked.ramp.empty() || record.result.ending > Ending::kTimeLimit ||
      workshop.log.share_used() > settings::kLatestBlend ||
      !(verdict.has_exact_shape || verdict.error < settings::kWithinReach))
    return std::nullopt;
  if (model.trunk) return model.is_tree() ? color_by_depth(model, record.original) : std::nullopt;
  SearchLog log = workshop.log.branch();
  log.allow_ending(false);
  SearchContext context(workshop.backend, winner.reading->target, workshop.parameters, log,
                        workshop.options.seed);
  return find_blend(context, workshop.backend, model, record.original);
}

/// Gives the model its errors, and its ties unless it would then be exact no more. Returns the old
/// place of each map, or nothing if they have kept their places.
std::vector<std::size_t> tidy(FitRecord& record, const Hypothesis& winner, const Verdict& verdict,
                              const Workshop& workshop) {
  FitResult& result = record.result;
  const Target& target = winner.reading->target;
  const Level& level = target.is_vague ? target.fine() : target.sharp;
  const Grain grain = result.model.tone
                          ? grain_of_density(result.model)
                          : Grain{target.to_pixels().a / level.cells_per_unit, verdict.mismatches};
  Code measured;
  Eigen::MatrixXd information;
  const auto information_on = [&](const Model& model) -> const Eigen::MatrixXd& {
    if (std::exchange(measured, model.maps) != model.maps)
      information = information_in(record.original, model, grain);
    return information;
  };
  SearchLog log = workshop.log.branch();
  log.allow_ending(false);
  SearchContext context(workshop.backend, target, workshop.parameters, log, workshop.options.seed);
  const auto is_as_exact = [&](const Model& model) {
    if (winner.stage) return true;
    const Model own = conjugate(model, inverse(target.to_user_plane));
    const Verdict again = judge(context, {.reading = winner.reading,
                                          .code = own.maps,
                                          .rule = own.rule,
                                          .trunk = own.trunk,
                                          .tone = winner.tone});
    return again.has_exact_shape &&
           (verdict.shades != Shades::kExact || again.shades == Shades::kExact);
  };
  std::vector<std::size_t> order;
  if (workshop.options.tidy && workshop.options.preset == Preset::kDefault) {
    if (std::optional<Tidied> tied = tidied(result.model, information_on, target.ink_pixels());
        tied && is_as_exact(tied->model)) {
      result.model = std::move(tied->model);
      order = std::move(tied->order);
    }
  }
  result.errors = uncertainties_of(result.model, information_on(result.model));
  return order;
}

}  // namespace

void conclude(FitRecord& record, const Hypothesis& winner, Verdict verdict,
              const Workshop& workshop) {
  const SearchLog& log = workshop.log;
  FitResult& result = record.result;
  const Reading& reading = *winner.reading;
  if (winner.stage) result.model.trunk = start_shape_of(workshop, winner);
  if (record.options.preset != Preset::kPaper)
    paint_maps(result.model, reading.target, record.original);
  if (result.model.trunk) paint_trunk(result.model, record.original);
  if (std::optional<Model> blended = blended_model(workshop, record, winner, verdict)) {
    result.model = std::move(*blended);
    verdict.shades = Shades::kBlended;
  }
  std::vector<std::size_t> order;
  if (verdict.has_exact_shape) order = tidy(record, winner, verdict, workshop);
  result.exact = verdict.is_exact();
  result.exact_shape = verdict.has_exact_shape;
  result.shades = verdict.shades;
  result.strays = verdict.strays;
  if (winner.stage) {
    record.reconstruction = stage_picture(result.model, order, winner.stage->drawn);
  } else {
    record.reconstruction = reconstruct(result.model, record.original, workshop.backend,
                                        [&] { return log.share_used() > 1; });
  }
  if (result.exact_shape)
    restore_ink(record.original.mask, reading.ink.erased, record.reconstruction.figure.mask);
  result.measures = measure(record.original, record.reconstruction.figure);
  // A few flat colours may happen to lie on one ramp.
  if (result.shades == Shades::kDecorative &&
      result.measures.color_error < settings::kFlatColorError)
    result.shades = Shades::kFlat;
  if (winner.stage) result.stage = winner.stage->rounds;
  if (winner.trunk && winner.trunk->is_start_shape) result.stage = winner.trunk->depth;
  result.figures = reading.figures;
  const Box whole = figure_box(result.model);
  const View& view = result.model.view;
  result.cut = sides_met(reading.ink).any() &&
               std::max({view.x0 - whole.low.x, view.y0 - whole.low.y, whole.high.x - view.x1,
                         whole.high.y - view.y1}) > settings::kCutReach;
  if (!result.exact) result.advice = advice_for(record, reading, verdict);
}

}  // namespace ifsfit
