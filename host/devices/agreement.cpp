#include "devices/agreement.hpp"

#include "devices/workloads.hpp"
#include "render/scenes.hpp"
#include "render/tree.hpp"

namespace ifsfit {
namespace {

using Verdict = std::optional<std::string>;

/// Bitmaps of these sizes need the opt-in to large shared memory, and fit no card's.
constexpr int kOptInSide = 680;
constexpr int kGlobalSide = 1500;
/// Enough for two blocks of 1,024 walkers.
constexpr std::int64_t kLargeBlockPoints = 409'600;
constexpr std::size_t kManyProbes = 9000;

class Comparison {
 public:
  Comparison(Backend& tested, Backend& trusted) : tested_(tested), trusted_(trusted) {}

  Verdict quick() {
    const Grid grid = make_grid(150, 101);
    const CanvasPtr canvas = canvas_showing(truth_, grid, trusted_);
    std::vector<Code> codes{truth_};
    codes[0][1].transform.e += 0.01;
    for (const int maps : {2, 7, 12}) codes.push_back(random_unit_code(maps, random_));
    if (auto work = chaos_games(canvas, codes, 20'000)) return work;
    if (auto work = single_maps(canvas, {})) return work;
    if (auto work = appraisals(codes.front())) return work;
    if (auto work = ruled_games({codes[1], codes[3]})) return work;
    if (auto work = correlations({})) return work;
    const std::vector<Color> palettes = random_colors(500, random_);
    const std::vector<Color> wanted = random_colors(5, random_);
    if (!agree([&](Backend& on) { return on.color_errors(palettes, wanted); }))
      return "colour error";
    const MatchBatch blocks = random_matches(16, 43, 9, random_);
    if (!agree([&](Backend& on) { return on.match(blocks); })) return "domain matching";
    if (auto work = renderings()) return work;
    if (auto work = paintings({})) return work;
    if (auto work = likenesses(16, random_likenesses(1, 5, 1, random_))) return work;
    codes.resize(2);
    return descents(codes, 12);
  }

  Verdict full() {
    std::vector<Code> codes(3, truth_);
    codes[0][1].transform.b = NAN;
    codes[1][0].transform = {90, -90, 90, 90, 0.3, 0};
    codes[1][2].transform = {-70, 1, 0, 70, 1e38, 0.2};
    codes[2] = {{{0.5, 0, 0, 0.5, 0.2, 0.2}, 1}, {{0, 0, 0, 0, 0.5, 0.5}, 0}};
    const CanvasPtr canvas = canvas_showing(truth_, make_grid(64, 33), trusted_);
    if (auto work = single_maps(canvas, codes[0][1].transform)) return *work + " with NaN";
    if (auto work = appraisals(codes[0])) return *work + " with NaN";
    if (auto work = paintings(codes[0][1].transform)) return *work + " with NaN";
    if (auto work = paintings(codes[1][2].transform)) return *work + " with overflow";
    if (auto work = correlations(codes[0][1].transform)) return *work + " with NaN";
    if (auto work = ruled_games({random_unit_code(detail::kMaxKernelMaps, random_)}))
      return *work + " and many maps";
    if (auto work = descents(codes, 9)) return *work + " with NaN or overflow";
    if (auto work = chaos_games(canvas, codes, 4000)) return *work + " with NaN or overflow";
    if (auto work = chaos_games(canvas, {random_unit_code(detail::kMaxKernelMaps, random_)}, 8000))
      return *work + " with many maps";
    if (auto work = odd_likenesses()) return work;
    if (auto work = cut_picture()) return *work + " on a cut picture";
    if (auto work = large_items()) return work;
    if (auto work = descents({random_unit_code(20, random_)}, 40))
      return *work + " in global memory";
    for (const int side : {kOptInSide, kGlobalSide}) {
      if (!scores_agree(canvas_showing(truth_, make_grid(side, side), trusted_), {truth_}, 60'000))
        return "scoring a large picture";
    }
    if (!traces_agree(make_grid(kOptInSide, kOptInSide), {truth_}, 20'000))
      return "tracing a large picture";
    const std::vector many(tested_.codes_to_fill(), truth_);
    if (!scores_agree(canvas, many, kLargeBlockPoints)) return "scoring in large blocks";
    if (!traces_agree(canvas->grid, many, kLargeBlockPoints / 4)) return "tracing in large blocks";
    if (auto work = chaos_games(canvas, many, 1000)) return *work + " in small teams";
    if (auto work = descents(many, 6)) return *work + " in small teams";
    return std::nullopt;
  }

 private:
  template <class Call>
  bool agree(const Call& call) {
    return same_bits(call(tested_), call(trusted_));
  }

  CodeBatch batch_of(const Grid& grid, const std::vector<Code>& codes) {
    CodeBatch batch;
    for (const Code& code : codes)
      batch.add(code, unit_square_to_cells(grid),
                has_rules_ ? random_rule(static_cast<int>(code.size()), random_) : Rule{});
    return batch;
  }

  bool scores_agree(const CanvasPtr& canvas, const std::vector<Code>& codes, std::int64_t points) {
    const CodeBatch batch = batch_of(canvas->grid, codes);
    const Walk walk = make_walk(random_.bits(), points);
    const Scores found = tested_.score(canvas, batch, walk, ColorHits::kCount);
    const Scores expected = trusted_.score(canvas, batch, walk, ColorHits::kCount);
    return same_bits(found.counts, expected.counts) && found.hits == expected.hits;
  }

  bool traces_agree(const Grid& grid, const std::vector<Code>& codes, std::int64_t points) {
    const CodeBatch batch = batch_of(grid, codes);
    const Walk walk = make_walk(random_.bits(), points);
    return tested_.trace(grid, batch, walk) == trusted_.trace(grid, batch, walk);
  }

  Verdict chaos_games(const CanvasPtr& canvas, const std::vector<Code>& codes,
                      std::int64_t points) {
    if (!scores_agree(canvas, codes, points)) return "scoring";
    const Grid& grid = canvas->grid;
    if (!traces_agree(grid, codes, points)) return "tracing";
    const CodeBatch batch = batch_of(grid, codes);
    const Walk walk = make_walk(random_.bits(), points);
    const ProbeFieldPtr field = probes_of(canvas);
    if (!agree([&](Backend& on) { return on.missed_cells(grid, batch, walk, field->probes); }))
      return "finding missed cells";
    detail::AlignmentPlan plan = unit_alignment(grid, 2);
    plan.known = canvas->known;
    if (!agree([&](Backend& on) { return on.align(canvas, batch, walk, plan); }))
      return "alignment";
    if (!agree([&](Backend& on) {
          return on.weigh(canvas, batch, walk,
                          {8, static_cast<float>(grid.width), 0.4F, 30, canvas->known});
        }))
      return "weighing";
    return std::nullopt;
  }

  Verdict renderings() {
    Model model{{0.2, 0.1, 0.8, 0.9, 13, 9}, {250, 20, 90}, truth_};
    for (Map& map : model.maps) map.color = random_colors(1, random_).front();
    const auto agree_on = [&](const RenderScene& scene) {
      return agree([&](Backend& on) { return on.render(scene, nullptr); });
    };
    const auto agree_as = [&](detail::Print print) {
      return agree_on(picture_scene(model, 3000, 0, print));
    };
    if (!agree_as(detail::Print::kOnPaper) ||
        !agree_on(picture_scene(model, 9, 0, detail::Print::kTransparent, 3.4)) ||
        !agree_on(bare_scene(model, 700, detail::Gathering::kCounts)))
      return "flat rendering";
    model.tone = {.blur = 0.03, .ramp = random_colors(4, random_)};
    if (!agree_as(detail::Print::kTransparent)) return "rendering by a ramp";
    model.tone = {ToneCurve::kPower, 0.4, 9};
    model.blend = {{{0.5, 0.1}, {0.3, 1, 0.5}, {0, 0.4}, {0.8, 0.7}}, {}};
    model.rule = random_rule(4, random_);
    if (!agree_as(detail::Print::kOnPaper)) return "rendering a blend with a rule";
    model.tone = {
        .white = 1,
        .flame = FlameLight{
            .gamma_threshold = 1, .vibrancy = 0.8, .highlight_power = 0.5, .supersample = 2}};
    model.blend->palette = random_colors(6, random_);
    if (!agree_as(detail::Print::kOnPaper)) return "rendering a flame";
    return std::nullopt;
  }

  Verdict paintings(const Affine& odd_one) {
    const Trunk trunk{.parts = {{PartKind::kPolygon, {{0, 0}, {0.6, 0.1}, {0.2, 0.2}, {0.5, 0.7}}},
                                {PartKind::kStroke, {{0.9, 0}, {0.4, 0.9}, {1, 1}}}},
                      .depth = 4,
                      .pen = 0.05,
                      .pen_shrinks = true};
    PaintScene scene =
        Tree({.maps = truth_, .trunk = trunk}, scaling(50, 40), {47, 41}, 100).scene();
    scene.limbs.front().to_pixels = field_map(scaling(50, 40) * odd_one);
    if (!agree([&](Backend& on) { return on.paint(scene, nullptr); })) return "painting";
    return std::nullopt;
  }

  Verdict likenesses(int side, const LikenessBatch& batch) {
    const LikenessFieldPtr field = colored_disc(side);
    const Likenesses found = tested_.liken(field, batch);
    const Likenesses expected = trusted_.liken(field, batch);
    if (!same_bits(found.maps, expected.maps) || !same_bits(found.gradients, expected.gradients) ||
        !same_bits(found.results, expected.results))
      return "likening";
    return std::nullopt;
  }

  Verdict odd_likenesses() {
    LikenessBatch batch = random_likenesses(2, detail::kMaxKernelMaps, 2, random_);
    batch.maps[3][detail::kB] = batch.maps[5][detail::kGreen] = NAN;
    batch.maps[70][detail::kE] = INFINITY;
    if (auto work = likenesses(32, batch)) return *work + " with NaN and many maps";
    batch = random_likenesses(1, 3, 1, random_);
    batch.plan.sweeps = 2;
    if (auto work = likenesses(96, batch)) return *work + " in global memory";
    return std::nullopt;
  }

  Verdict cut_picture() {
    auto canvas = std::make_shared<Canvas>(*canvas_showing(truth_, make_grid(70, 48), trusted_));
    canvas->know_only({.left = 9, .right = 50, .bottom = 40});
    canvas->known_high = {0.2F * detail::kFieldUnits, 0.2F * detail::kFieldUnits};
    if (auto work = chaos_games(canvas, {truth_, random_unit_code(3, random_)}, 4000)) return work;
    if (auto work = single_maps(canvas, {})) return work;
    return descents({truth_}, 10, true);
  }

  /// Long enough for every unrolled loop to run, and then its remainder.
  Verdict large_items() {
    for (const int samples : {64, 22}) {
      MatchBatch blocks = random_matches(samples, 3, 43, random_);
      std::fill_n(blocks.ranges.begin(), samples, 0);  // All domains tie.
      if (!agree([&](Backend& on) { return on.match(blocks); })) return "matching many domains";
    }
    const CanvasPtr canvas = canvas_showing(truth_, make_grid(430, 400), trusted_);
    auto field = std::make_shared<ProbeField>(*probes_of(canvas));
    while (field->probes.size() <= kManyProbes)
      field->probes.push_back(random_.pick(field->probes));
    const std::array copies{
        detail::CopyRequest{field_map(unit_square_to_cells(canvas->grid) * scaling(0.9, 1)), 0,
                            static_cast<std::uint32_t>(field->points.size())}};
    if (!agree([&](Backend& on) { return on.footprints(field, copies); }))
      return "large footprints";
    return std::nullopt;
  }

  Verdict ruled_games(const std::vector<Code>& codes) {
    has_rules_ = true;
    const Verdict work =
        chaos_games(canvas_showing(truth_, make_grid(40, 30), trusted_), codes, 2000);
    has_rules_ = false;
    return work ? Verdict(*work + " with a rule") : std::nullopt;
  }

  Verdict correlations(const Affine& odd_one) {
    const CorrelationFieldPtr field = random_details(38, 40, random_);
    std::vector<detail::ShiftSearch> searches = similarity_searches(38, 2, 1);
    searches.push_back({field_map(odd_one), 3, 5});
    if (!agree([&](Backend& on) { return on.correlate(field, searches); })) return "correlation";
    return std::nullopt;
  }

  Verdict appraisals(const Code& code) {
    const CanvasPtr canvas = canvas_showing(truth_, make_grid(60, 50), trusted_);
    Sketch sketch = sketch_of(code, canvas->grid, 4000);
    sketch.game = {};
    sketch.game.add(code, unit_square_to_cells(canvas->grid),
                    random_rule(static_cast<int>(code.size()), random_));
    const auto agree_in = [&](int channels) {
      const DetailFieldPtr field = details_of(*canvas, channels);
      return agree([&](Backend& on) { return on.appraise(field, sketch); });
    };
    if (!agree_in(detail::kMostChannels)) return "appraising a game";
    sketch.game = {};
    sketch.marks.resize(details_of(*canvas, 1)->shape.grid().cells());
    std::fill_n(&sketch.marks[sketch.marks.size() / 3], 50, 3 | detail::tint_bit(2));
    set_blur(sketch.look, 1.3);
    if (!agree_in(1)) return "appraising blurred marks";
    return std::nullopt;
  }

  Verdict single_maps(const CanvasPtr& canvas, const Affine& odd_one) {
    RegistrationBatch starts = random_registrations(*canvas, 2, random_);
    starts.starts[0] = field_map(odd_one);
    const auto reached = [&](Backend& on) {
      std::vector<detail::Registered> results = on.register_maps(canvas, starts);
      // Nothing reads a dropped start, whose NaN may have any sign.
      for (detail::Registered& result : results)
        result = result.covered > 0 ? result : detail::Registered{};
      return results;
    };
    if (!agree(reached)) return "registration";
    const ProbeFieldPtr field = probes_of(canvas);
    std::vector<detail::FieldMap> maps;
    std::vector<detail::CopyRequest> copies;
    for (const Affine& map : {truth_[0].transform, truth_[1].transform, odd_one}) {
      maps.push_back(field_map(unit_square_to_cells(canvas->grid) * map));
      copies.push_back({maps.back(), 3, static_cast<std::uint32_t>(field->points.size()) - 3});
    }
    if (!agree([&](Backend& on) { return on.score_copies(canvas, maps, field->points, 1); }) ||
        !agree([&](Backend& on) { return on.score_copies(canvas, maps, field->points, 3); }))
      return "scoring copies";
    if (!agree([&](Backend& on) { return on.footprints(field, copies); })) return "footprints";
    return std::nullopt;
  }

  Verdict descents(const std::vector<Code>& codes, int side, bool is_cut = false) {
    auto field = std::make_shared<DensityField>(*density_showing(truth_, side));
    if (is_cut) {
      field->grid.known_high.y = static_cast<float>(side);
      field->grid.blur_passes = 2;
      for (int cell = 0; cell < field->grid.cells(); ++cell) {
        if (cell / field->grid.width >= side || cell % field->grid.width >= field->grid.width - 2)
          field->weights[cell] = 0;
      }
    }
    for (const auto kind :
         {detail::ModelKind::kCollage, detail::ModelKind::kAttractor, detail::ModelKind::kStage}) {
      DescentBatch batch{unit_descent(kind, 2)};
      batch.plan.has_extra = is_cut || kind == detail::ModelKind::kStage;
      batch.plan.stage = 1;
      batch.plan.most_gain = 2;
      for (Code code : codes) {
        if (batch.plan.has_extra) code.push_back({{}, 1.1});
        batch.add(code);
      }
      const Descents found = tested_.descend(field, batch);
      const Descents expected = trusted_.descend(field, batch);
      if (!same_bits(found.maps, expected.maps) || !same_bits(found.results, expected.results))
        return "descent";
    }
    return std::nullopt;
  }

  Backend& tested_;
  Backend& trusted_;
  Random random_{1};
  bool has_rules_ = false;
  Code truth_ = random_unit_code(4, random_);
};

}  // namespace

Verdict first_disagreement(Backend& tested, Backend& trusted, Thoroughness thoroughness) {
  Comparison comparison(tested, trusted);
  const Verdict work = comparison.quick();
  return work || thoroughness == Thoroughness::kQuick ? work : comparison.full();
}

}  // namespace ifsfit
