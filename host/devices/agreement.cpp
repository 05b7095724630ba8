#include "devices/agreement.hpp"

#include "devices/workloads.hpp"
#include "render/scenes.hpp"

namespace ifsfit {
namespace {

/// Bitmaps of these sizes need the opt-in to large shared memory, and fit no card's.
constexpr int kOptInSide = 680;
constexpr int kGlobalSide = 1500;
/// Enough for two blocks of 1,024 walkers.
constexpr std::int64_t kLargeBlockPoints = 409'600;
constexpr std::size_t kManyProbes = 9000;

template <class Result>
Result comparable(Result result) {
  return result;
}

/// Nothing reads a dropped start, whose NaN may have any sign.
RegisterCall::Result comparable(RegisterCall::Result results) {
  for (detail::Registered& result : results)
    result = result.covered > 0 ? result : detail::Registered{};
  return results;
}

class Comparison {
 public:
  Comparison(Backend& tested, Backend& trusted) : tested_(tested), trusted_(trusted) {}

  void quick() {
    const CanvasPtr canvas = canvas_of(150, 101);
    std::vector<Code> codes{truth_};
    codes[0][1].transform.e += 0.01;
    for (const int maps : {2, 7, 12}) codes.push_back(random_unit_code(maps, random_));
    chaos_games(canvas, batch_of(canvas, codes), 20'000);
    single_maps(canvas, {});
    appraisals(codes.front());
    correlations({});
    check(ColorCall{random_colors(500, random_), random_colors(5, random_)});
    EscapeCall escape;
    using enum detail::EscapeLevel;
    for (const detail::EscapeLevel level : {kSteps, kSmoothSteps, kDistance})
      escape.scenes.push_back({-1.5, 1.5, 0.125, -0.125, -0.4, 0.6, 50, 0.1, 25, 25,
                               2 + static_cast<int>(level), 60, level});
    check(escape);
    // One cell is exactly 0, whose roots have no direction.
    check(preimages_of_noise(16, 5, random_));
    check(random_matches(16, 43, 9, random_));
    renderings();
    paintings({});
    check(LikenCall{colored_disc(16), random_likenesses(1, 5, 1, random_)});
    descents({codes[0], codes[1]}, 12);
    circumstance_ = " with a rule";
    ruled_games({codes[1], codes[3]});
  }

  void full() {
    const CanvasPtr canvas = canvas_of(64, 33);
    odd_numbers(canvas);

    check(preimages_of_noise(37, 5, random_));

    circumstance_ = " with many maps";
    const Code longest = random_unit_code(detail::kMaxKernelMaps, random_);
    ruled_games({longest});
    chaos_games(canvas, batch_of(canvas, {longest}), 8000);

    circumstance_ = " on a cut picture";
    cut_picture();

    circumstance_ = " of a large picture";
    large_items();

    circumstance_ = " in large blocks";
    const std::vector many(tested_.codes_to_fill(), truth_);
    const CodeBatch batch = batch_of(canvas, many);
    check(ScoreCall{canvas, batch, walk_of(kLargeBlockPoints), ColorHits::kCount});
    check(
        AlignCall{canvas, batch, walk_of(kLargeBlockPoints / 4), unit_alignment(canvas->grid, 1)});

    circumstance_ = " in small teams";
    chaos_games(canvas, batch, 1000);
    descents(many, 6);
  }

  std::optional<std::string> disagreement;

 private:
  template <class Call>
  void check(const Call& call) {
    if (!disagreement && !same_bits(comparable(tested_.run(call)), comparable(trusted_.run(call))))
      disagreement = std::string(Call::kName) + circumstance_;
  }

  CanvasPtr canvas_of(int width, int height) const {
    return canvas_showing(truth_, make_grid(width, height));
  }

  Walk walk_of(std::int64_t points) { return make_walk(random_.bits(), points); }

  CodeBatch batch_of(const CanvasPtr& canvas, const std::vector<Code>& codes,
                     bool has_rules = false) {
    CodeBatch batch;
    for (const Code& code : codes)
      batch.add(code, unit_square_to_cells(canvas->grid),
                has_rules ? random_rule(static_cast<int>(code.size()), random_) : Rule{});
    return batch;
  }

  void chaos_games(const CanvasPtr& canvas, const CodeBatch& batch, std::int64_t points) {
    const Walk walk = walk_of(points);
    check(ScoreCall{canvas, batch, walk, ColorHits::kCount, probes_of(canvas)->probes});
    detail::AlignmentPlan plan = unit_alignment(canvas->grid, 2);
    plan.known = canvas->known;
    check(AlignCall{canvas, batch, walk, plan});
    check(WeighCall{
        canvas, batch, walk, {8, static_cast<float>(canvas->grid.width), 0.4F, 30, canvas->known}});
  }

  void ruled_games(const std::vector<Code>& codes) {
    const CanvasPtr canvas = canvas_of(40, 30);
    chaos_games(canvas, batch_of(canvas, codes, true), 2000);
  }

  void odd_numbers(const CanvasPtr& canvas) {
    circumstance_ = " with NaN or overflow";
    std::vector<Code> codes(3, truth_);
    codes[0][1].transform.b = NAN;
    codes[1][0].transform = {90, -90, 90, 90, 0.3, 0};
    codes[1][2].transform = {-70, 1, 0, 70, 1e38, 0.2};
    codes[2] = {{{0.5, 0, 0, 0.5, 0.2, 0.2}, 1}, {{0, 0, 0, 0, 0.5, 0.5}, 0}};
    single_maps(canvas, codes[0][1].transform);
    appraisals(codes[0]);
    paintings(codes[0][1].transform);
    paintings(codes[1][2].transform);
    correlations(codes[0][1].transform);
    descents(codes, 9);
    chaos_games(canvas, batch_of(canvas, codes), 4000);
    LikenessBatch batch = random_likenesses(2, detail::kMaxKernelMaps, 2, random_);
    batch.maps[3][detail::kB] = batch.maps[5][detail::kGreen] = NAN;
    batch.maps[70][detail::kE] = INFINITY;
    check(LikenCall{colored_disc(32), batch});
  }

  void cut_picture() {
    auto canvas = std::make_shared<Canvas>(*canvas_of(70, 48));
    canvas->know_only({.left = 9, .right = 50, .bottom = 40});
    canvas->known_high = {0.2F * detail::kFieldUnits, 0.2F * detail::kFieldUnits};
    chaos_games(canvas, batch_of(canvas, {truth_, random_unit_code(3, random_)}), 4000);
    single_maps(canvas, {});
    descents({truth_}, 10, true);
  }

  /// Too large for shared memory, or long enough for every unrolled loop and then its remainder.
  void large_items() {
    for (const int samples : {64, 22}) {
      MatchCall blocks = random_matches(samples, 3, 43, random_);
      std::fill_n(blocks.ranges.begin(), samples, 0);  // All domains tie.
      check(blocks);
    }
    auto field = std::make_shared<ProbeField>(*probes_of(canvas_of(430, 400)));
    while (field->probes.size() <= kManyProbes)
      field->probes.push_back(random_.pick(field->probes));
    check(CopiesCall{
        field, {field->whole_copy(unit_square_to_cells(field->canvas->grid) * scaling(0.9, 1))}});
    LikenessBatch likeness = random_likenesses(1, detail::kMostLikenessMaps, 1, random_);
    likeness.plan.steps = 2000;
    likeness.plan.similarities = true;
    check(LikenCall{colored_disc(96), likeness});
    descents({random_unit_code(20, random_)}, 40);
    for (const int side : {kOptInSide, kGlobalSide}) {
      const CanvasPtr canvas = canvas_of(side, side);
      const CodeBatch batch = batch_of(canvas, {truth_});
      check(ScoreCall{canvas, batch, walk_of(60'000), ColorHits::kCount});
      if (side == kOptInSide)
        check(AlignCall{canvas, batch, walk_of(20'000), unit_alignment(canvas->grid, 1)});
    }
  }

  void renderings() {
    Model model{{0.2, 0.1, 0.8, 0.9, 13, 9}, {250, 20, 90}, truth_};
    for (Map& map : model.maps) map.color = random_colors(1, random_).front();
    const auto print = [&](detail::Print how) {
      check(RenderCall{picture_scene(model, 3000, 0, how)});
    };
    print(detail::Print::kOnPaper);
    check(RenderCall{picture_scene(model, 9, 0, detail::Print::kTransparent, 3.4)});
    check(RenderCall{bare_scene(model, 700, detail::Gathering::kCounts)});
    model.tone = {.blur = 0.03, .ramp = random_colors(4, random_)};
    print(detail::Print::kTransparent);
    model.tone = {ToneCurve::kPower, 0.4, 9};
    model.blend = {{{0.5, 0.1}, {0.3, 1, 0.5}, {0, 0.4}, {0.8, 0.7}}, {}};
    model.rule = random_rule(4, random_);
    print(detail::Print::kOnPaper);
    model.tone = {
        .white = 1,
        .flame = FlameLight{
            .gamma_threshold = 1, .vibrancy = 0.8, .highlight_power = 0.5, .supersample = 2}};
    model.blend->palette = random_colors(6, random_);
    print(detail::Print::kOnPaper);
  }

  void paintings(const Affine& odd_one) {
    const CanvasPtr canvas = canvas_of(47, 41);
    const auto scene_of = [&](int width, int height) {
      PaintScene scene = tree_scene(truth_, width, height, 2);
      scene.limbs.front().to_pixels = field_map(scaling(50, 40) * odd_one);
      return scene;
    };
    using detail::PaintForm;
    for (const PaintForm form : {PaintForm::kLimbs, PaintForm::kDepths, PaintForm::kInk})
      check(PaintCall{scene_of(47, 41), form});
    check(CompareCall{
        ink_of(*canvas, 2),
        {{scene_of(47, 41), {48, 900, 47 * 40 - 2}}, {tree_scene(truth_, 47, 41, 1), {700}}}});

    const DetailFieldPtr grey = details_of(*canvas, 1);
    Sketch sketch{.painting = scene_of(grey->shape.width, grey->shape.height),
                  .look = {.blur = gaussian_blur(1.3)}};
    // A plain painting is tinted by depth, and an odd one by its limbs.
    while (odd_one != Affine{} && sketch.tints.size() < sketch.painting.limbs.size())
      sketch.tints.push_back(random_.below(detail::kTints));
    check(AppraiseCall{grey, sketch});
  }

  void correlations(const Affine& odd_one) {
    CorrelateCall call{random_details(38, 40, random_), similarity_searches(38, 2, 1)};
    call.searches.push_back({field_map(odd_one), 3, 5});
    check(call);
  }

  void appraisals(const Code& code) {
    const CanvasPtr canvas = canvas_of(60, 50);
    Sketch sketch = sketch_of(code, canvas->grid, 4000);
    sketch.games = batch_of(canvas, {code, truth_}, true);
    check(AppraiseCall{details_of(*canvas, detail::kMostChannels), sketch});
  }

  void single_maps(const CanvasPtr& canvas, const Affine& odd_one) {
    RegisterCall registration{canvas, random_registrations(*canvas, 2, random_)};
    registration.batch.starts[0] = field_map(odd_one);
    check(registration);
    CopiesCall call{probes_of(canvas)};
    for (const Affine& map : {truth_[0].transform, truth_[1].transform, odd_one})
      call.copies.push_back({field_map(unit_square_to_cells(canvas->grid) * map), 3,
                             static_cast<std::uint32_t>(call.target->points.size()) - 3});
    check(call);
    call.target = std::make_shared<ProbeField>(ProbeField{canvas, call.target->points});
    check(call);
    call.group = 3;
    check(call);
  }

  void descents(const std::vector<Code>& codes, int side, bool is_cut = false) {
    auto field = std::make_shared<DensityField>(*density_showing(truth_, side));
    if (is_cut) {
      field->grid.known_high.y = static_cast<float>(side);
      field->grid.blur_passes = 2;
      for (int cell = 0; cell < field->grid.cells(); ++cell) {
        if (cell / field->grid.width >= side || cell % field->grid.width >= field->grid.width - 2)
          field->weights[cell] = 0;
      }
    }
    for (const auto kind : {detail::ModelKind::kCollage, detail::ModelKind::kAttractor}) {
      DescentBatch batch{unit_descent(kind, 2)};
      batch.plan.has_extra = is_cut;
      batch.plan.most_gain = 2;
      for (Code code : codes) {
        if (batch.plan.has_extra) code.push_back({{}, 1.1});
        batch.add(code);
      }
      check(DescendCall{field, batch});
    }
  }

  Backend& tested_;
  Backend& trusted_;
  Random random_{1};
  Code truth_ = random_unit_code(4, random_);
  std::string circumstance_;
};

}  // namespace

std::optional<std::string> first_disagreement(Backend& tested, Backend& trusted,
                                              Thoroughness thoroughness) {
  Comparison comparison(tested, trusted);
  comparison.quick();
  if (thoroughness == Thoroughness::kFull && !comparison.disagreement) comparison.full();
  return comparison.disagreement;
}

}  // namespace ifsfit
