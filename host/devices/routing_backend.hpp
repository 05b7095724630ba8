// A back end that hands each call on to others.
#pragma once

#include <string_view>

#include "backend/work.hpp"

namespace ifsfit {

struct CallSize {
  std::string_view kind;
  std::size_t items;  ///< That can be worked on side by side.
  Work work;
};

/// `Router::route(size, call)` returns `call(backend)` for a back end of its choice.
template <class Router>
class RoutingBackend : public Backend {
 public:
  Scores score(const CanvasPtr& canvas, const CodeBatch& codes, const Walk& walk,
               ColorHits hits) override {
    return router().route(games("score", canvas->grid, codes, walk), [&](Backend& backend) {
      return backend.score(canvas, codes, walk, hits);
    });
  }

  std::vector<Counts> score_copies(const CanvasPtr& canvas, std::span<const detail::FieldMap> maps,
                                   std::span<const detail::FieldPoint> points, int group) override {
    return router().route(
        {"score_copies", maps.size() / group, copies_work(maps.size() * points.size())},
        [&](Backend& backend) { return backend.score_copies(canvas, maps, points, group); });
  }

  std::vector<Trace> trace(const Grid& grid, const CodeBatch& codes, const Walk& walk) override {
    return router().route(games("trace", grid, codes, walk),
                          [&](Backend& backend) { return backend.trace(grid, codes, walk); });
  }

  std::vector<std::uint32_t> color_errors(std::span<const Color> palettes,
                                          std::span<const Color> wanted) override {
    return router().route({"color_errors", 1, copies_work(palettes.size())},
                          [&](Backend& backend) { return backend.color_errors(palettes, wanted); });
  }

  std::vector<detail::Registered> register_maps(const CanvasPtr& canvas,
                                                const RegistrationBatch& batch) override {
    return router().route({"register_maps", batch.first_goal.size(), registration_work(batch)},
                          [&](Backend& backend) { return backend.register_maps(canvas, batch); });
  }

  std::vector<detail::DomainMatch> match(const MatchBatch& batch) override {
    return router().route(
        {"match", static_cast<std::size_t>(batch.range_count()), matching_work(batch)},
        [&](Backend& backend) { return backend.match(batch); });
  }

  std::vector<std::uint32_t> footprints(const ProbeFieldPtr& field,
                                        std::span<const detail::CopyRequest> copies) override {
    return router().route(
        {"footprints", copies.size(), copies_work(copies.size() * field->points.size())},
        [&](Backend& backend) { return backend.footprints(field, copies); });
  }

  std::vector<std::uint32_t> missed_cells(const Grid& grid, const CodeBatch& codes,
                                          const Walk& walk,
                                          std::span<const std::int32_t> cells) override {
    return router().route(games("missed_cells", grid, codes, walk), [&](Backend& backend) {
      return backend.missed_cells(grid, codes, walk, cells);
    });
  }

  std::vector<detail::KernelMap> align(const CanvasPtr& canvas, const CodeBatch& codes,
                                       const Walk& walk,
                                       const detail::AlignmentPlan& plan) override {
    return router().route(
        alignments("align", canvas->grid, codes, walk, plan.steps),
        [&](Backend& backend) { return backend.align(canvas, codes, walk, plan); });
  }

  std::vector<detail::Weighing> weigh(const CanvasPtr& canvas, const CodeBatch& codes,
                                      const Walk& walk, const detail::WeighingPlan& plan) override {
    return router().route(alignments("weigh", canvas->grid, codes, walk, 2), [&](Backend& backend) {
      return backend.weigh(canvas, codes, walk, plan);
    });
  }

  Descents descend(const DensityFieldPtr& field, const DescentBatch& batch) override {
    return router().route(
        {batch.plan.kind == detail::ModelKind::kCollage ? "collage" : "tree", batch.size(),
         batch.size() *
             descent_work(*field, batch.plan, longest_code(batch.offsets), batch.plan.steps)},
        [&](Backend& backend) { return backend.descend(field, batch); });
  }

  Likenesses liken(const LikenessFieldPtr& field, const LikenessBatch& batch) override {
    return router().route({"liken", batch.size(), batch.size() * likening_work(batch)},
                          [&](Backend& backend) { return backend.liken(field, batch); });
  }

  std::vector<detail::PatchSums> appraise(const DetailFieldPtr& field,
                                          const Sketch& sketch) override {
    return router().route({"appraise", 1, appraisal_work(*field, sketch)},
                          [&](Backend& backend) { return backend.appraise(field, sketch); });
  }

  std::vector<detail::Peak> correlate(const CorrelationFieldPtr& field,
                                      std::span<const detail::ShiftSearch> searches) override {
    return router().route({"correlate", searches.size(), correlation_work(*field, searches)},
                          [&](Backend& backend) { return backend.correlate(field, searches); });
  }

  std::vector<std::uint32_t> render(const RenderScene& scene, const Watch& watch) override {
    constexpr std::size_t kWalkersPerItem = 128;
    return router().route({"render", 1 + scene.walkers() / kWalkersPerItem, rendering_work(scene)},
                          [&](Backend& backend) { return backend.render(scene, watch); });
  }

  std::vector<std::uint32_t> paint(const PaintScene& scene, const Watch& watch) override {
    return router().route({"paint", 1, painting_work(scene)},
                          [&](Backend& backend) { return backend.paint(scene, watch); });
  }

 private:
  static CallSize games(std::string_view kind, const Grid& grid, const CodeBatch& codes,
                        const Walk& walk) {
    return {kind, codes.size(), codes.size() * game_work(grid, walk, longest_code(codes.offsets))};
  }

  static CallSize alignments(std::string_view kind, const Grid& grid, const CodeBatch& codes,
                             const Walk& walk, int steps) {
    return {kind, codes.size(),
            codes.size() * alignment_work(grid, walk, longest_code(codes.offsets), steps)};
  }

  Router& router() { return static_cast<Router&>(*this); }
};

}  // namespace ifsfit
