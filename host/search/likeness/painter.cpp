#include "search/likeness/painter.hpp"

#include <bit>

#include "model/blend.hpp"

namespace ifsfit {
namespace {

using namespace settings;

void sort_by_chance(Dabs& dabs) {
  std::ranges::stable_sort(dabs, std::ranges::greater(),
                           [](const detail::Traits& dab) { return detail::chance_of(dab); });
}

/// Only their differences count, and a new map's is relative to their mean.
void centre_favours(Dabs& dabs) {
  float mean = 0;
  for (const detail::Traits& dab : dabs)
    mean += dab[detail::kFavour] / static_cast<float>(dabs.size());
  for (detail::Traits& dab : dabs) dab[detail::kFavour] -= mean;
}

}  // namespace

Painter::Painter(SearchContext& context, const Picture& picture, const Ink& ink)
    : context_(context),
      easel_(picture, ink),
      maps_(context.parameters.likeness_maps),
      lap_effort_(std::min(context.parameters.effort, 1.0)),
      laps_left_(context.parameters.effort / lap_effort_ / context.parameters.width()) {}

detail::LikenessPlan Painter::plan_for(const Stage& stage, const LikenessField& target, int maps) {
  const Parameters& parameters = context_.parameters;
  cv::Mat1f reached;
  cv::sqrt(coverage_of(target), reached);
  const int points = cvCeil(stage.points_per_cell * cv::sum(reached)[0]);
  const int steps = detail::divide_up(points, detail::kRowLanes);
  detail::LikenessPlan plan{
      .seed = static_cast<std::uint32_t>(context_.random.bits()),
      .rounds = stage.rounds,
      .steps = steps,
      .measuring_steps = kMeasuringRounds * steps,
      .pool = std::clamp(static_cast<int>(std::bit_ceil<unsigned>(points / kCopiesOfPool)),
                         kLeastPool, kMostPool),
      .density = kPaintDensity,
      .coverage_weight = easel_.is_transparent() ? 1 : kCoverageWeight,
      .evenness_weight = kEvennessWeight,
      .first_rate = stage.first_rate,
      .last_rate = stage.last_rate,
      .color_pace = kColorPace,
      .least_scale = kThinnestCopy / target.layout.cells_per_unit.x,
      .similarities = parameters.similarity_aspect.has_value()};
  double largest = std::clamp(std::sqrt(kLeastOverlap / maps), kLargestCopy, kLargestOfFew);
  if (const auto echo = parameters.echo) {
    plan.least_keep = plan.most_keep = static_cast<float>(std::min(*echo, kMostEcho));
    // One colour has no echo, so there the copies must keep apart to be seen.
    if (!easel_.is_photograph() && *echo > 0)
      largest = std::min(largest, std::sqrt(kEchoingArea / *echo / maps));
  }
  plan.most_scale = std::max(static_cast<float>(largest), plan.least_scale);
  return plan;
}

void Painter::descend(std::vector<Dabs> codes, const Stage& stage) {
  const int maps = static_cast<int>(codes.front().size());
  const double cells = stage.cells_per_map * maps;
  const LikenessFieldPtr target = cells == draft_cells_ ? draft_.target : easel_.target(cells);
  LikenessBatch batch{plan_for(stage, *target, maps), maps, {}};
  for (Dabs& dabs : codes) {
    centre_favours(dabs);
    sort_by_place(dabs, easel_);
    batch.maps.insert(batch.maps.end(), dabs.begin(), dabs.end());
  }
  Likenesses found =
      context_.run(LikenCall{target, std::move(batch), [&] { return context_.log.is_over(); }});
  draft_.error = kInfeasible;
  draft_cells_ = cells;
  for (std::size_t code = 0; code < codes.size(); ++code) {
    const cv::Mat1f errors(target->layout.height, target->layout.width,
                           &found.errors[code * target->layout.cells()]);
    const auto dabs = std::span(found.maps).subspan(code * maps, maps);
    if (const double error = cv::sum(errors)[0]; error < draft_.error)
      draft_ = {{dabs.begin(), dabs.end()}, target, errors.clone(), error};
  }
}

Dabs Painter::new_dabs(int count, int among) {
  return dabs_on_errors(count, among, draft_.errors, *draft_.target, easel_, context_.random);
}

Dabs Painter::grown() {
  Dabs dabs = draft_.dabs;
  const auto had = static_cast<double>(dabs.size());
  const int wanted = std::min(maps_, cvCeil(kLikenessGrowth * had));
  sort_by_chance(dabs);
  dabs.resize(cvCeil((1 - kReplacedShare) * had));
  std::ranges::copy(new_dabs(wanted - static_cast<int>(dabs.size()), wanted),
                    std::back_inserter(dabs));
  return dabs;
}

// The first child is left as it is, so that the others are held against their parent on the same
// draws.
std::vector<Dabs> Painter::brood() {
  Random& random = context_.random;
  Dabs parent = draft_.dabs;
  sort_by_chance(parent);
  const Dabs spares = new_dabs(kErrorsTried, maps_);
  std::vector<Dabs> children(static_cast<int>(kBrood * context_.parameters.width()), parent);
  for (Dabs& child : std::span(children).subspan(1)) {
    const std::size_t any = random.below(maps_);
    if (random.chance(kTurnShare)) {
      turn(child[any], easel_, random);
    } else {
      detail::Traits& unlikely = child[std::max(any, random.below(maps_))];
      turn(unlikely = random.pick(spares), easel_, random);
    }
  }
  return children;
}

void Painter::advance() {
  context_.log.count_iteration();
  const bool is_bred = maps_ <= kMostBredMaps;
  const double changes =
      lap_effort_ * (is_bred ? kGenerationsTimesMaps / std::max(maps_, kBrood) : kRenewals);
  bool is_finished = false;
  if (draft_.dabs.empty()) {
    descend({tile_colors(easel_, std::min(maps_, kFirstLikenessMaps), context_.random)}, kGrowing);
  } else if (std::ssize(draft_.dabs) < maps_) {
    descend({grown()}, kGrowing);
  } else if (++changes_ <= changes) {
    descend(is_bred ? brood() : std::vector<Dabs>{grown()}, is_bred ? kBreeding : kGrowing);
  } else {
    Stage stage = kFinishing;
    stage.rounds = cvCeil(stage.rounds * std::sqrt(lap_effort_) * context_.parameters.width());
    descend({draft_.dabs}, stage);
    changes_ = 0;
    --laps_left_;
    is_finished = true;
  }
  if (has_finished_ && !(is_finished && draft_.error < shown_.error)) return;
  shown_ = draft_;
  has_finished_ = is_finished;
  has_news_ = true;
}

std::optional<Painting> Painter::take_painting() {
  if (!std::exchange(has_news_, false)) return std::nullopt;
  const Target& target = context_.target;
  const Affine to_plane = inverse(target.to_pixels()) * easel_.to_pixels();
  sort_by_chance(shown_.dabs);
  Model model;
  Blend& blend = model.blend.emplace();
  for (const detail::Traits& dab : shown_.dabs) {
    model.maps.push_back({conjugate(transform_of(dab), to_plane), detail::chance_of(dab),
                          color_of({255.0 * dab[detail::kRed], 255.0 * dab[detail::kGreen],
                                    255.0 * dab[detail::kBlue]})});
    blend.pulls.push_back({.speed = std::round(1000 * (1.0 - dab[detail::kKeep])) / 1000});
  }
  normalise_probabilities(model.maps);
  const detail::LikenessTarget& layout = shown_.target->layout;
  const double cell_area = std::abs(determinant(target.to_user_plane * to_plane)) /
                           layout.cells_per_unit.x / layout.cells_per_unit.y;
  model.tone = {ToneCurve::kLog, kPaintGain,
                kPaintWhite / (layout.inked_cells * cell_area * kPaintDensity)};
  const double picture_cells =
      (target.view.x1 - target.view.x0) * (target.view.y1 - target.view.y0) / cell_area;
  return Painting{std::move(model), -10 * std::log10(shown_.error / (3 * picture_cells) + 1e-10)};
}

}  // namespace ifsfit
