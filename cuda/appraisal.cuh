// AppraiseCall on a GPU.
#pragma once

#include "appraisal_kernels.cuh"
#include "painting.cuh"

namespace ifsfit::gpu {

/// By way of `spare`.
inline void blur_counts_on(const Lane& lane, const detail::Grid& grid, const detail::Blur& blur,
                           std::uint32_t* counts, std::uint32_t* spare) {
  if (blur.reach == 0) return;
  for (const bool is_down : {false, true}) {
    lane.run(blur_kernel, item_blocks(grid.cells()), kItemThreads, sizeof(detail::Blur),
             BlurJob{grid, blur, is_down, counts, spare});
    std::swap(counts, spare);
  }
}

inline void compare_bands_on(const Lane& lane, const ShadeJob& job, detail::PatchSums* patches) {
  const detail::Pyramid& shape = job.shape;
  for (const auto kernel : {sum_shades_kernel, shade_kernel})
    lane.run(kernel, item_blocks(shape.grid().cells()), kItemThreads, 0, job);
  CompareJob band{shape, 0, job.picture, job.drawing, nullptr};
  for (band.patches = patches; band.band < detail::kBands; ++band.band)
    lane.run(compare_kernel,
             item_blocks(static_cast<std::size_t>(shape.patches(band.band)) * shape.patch_quads),
             kItemThreads, kItemThreads * sizeof(detail::PatchSums), band);
}

inline AppraiseCall::Result appraisals_on(Lane& lane, const AppraiseCall& call,
                                          const float* picture) {
  const Sketch& sketch = call.sketch;
  const detail::Pyramid& shape = call.target->shape;
  const PaintScene& scene = sketch.painting;
  Population games{};
  const std::uint8_t* tints = nullptr;
  detail::PaintView view = scene.view();
  std::tie(games, tints, view.parts, view.corners, view.limbs) =
      lane.upload_with(shape.grid(), sketch.games, sketch.walk, std::span(sketch.tints),
                       std::span(scene.parts), std::span(scene.corners), std::span(scene.limbs));
  const std::size_t cells = shape.grid().cells();
  const std::size_t each = call.target->energies.size();
  return lane.results_of<detail::PatchSums>(
      sketch.drawings() * each, [&](detail::PatchSums* patches) {
        for (std::size_t index = 0; index < sketch.drawings(); ++index) {
          std::uint32_t* counts =
              lane.blank_scratch((3 * cells + shape.values()) * sizeof(float) +
                                 detail::kShadeClasses * sizeof(detail::ShadeSums));
          std::uint32_t* spare = counts + cells;  // Two words for each cell.
          if (sketch.games.size() > 0) {
            lane.run_walkers(count_game_kernel, 1, walker_table_bytes(sketch.games),
                             CountGameJob{games.from(index), tints, counts});
          } else {
            paint_on(lane, paint_kernel<true>, view, scene.limbs.size(), spare);
            lane.run(mark_kernel, item_blocks(cells), kItemThreads, 0,
                     MarkJob{spare, sketch.tints.empty() ? nullptr : tints, counts});
          }
          blur_counts_on(lane, shape.grid(), sketch.look.blur, counts, spare);
          auto* drawing = reinterpret_cast<float*>(spare + 2 * cells);
          auto* classes = reinterpret_cast<detail::ShadeSums*>(drawing + shape.values());
          compare_bands_on(lane, {shape, sketch.look, counts, picture, classes, drawing},
                           patches + index * each);
        }
      });
}

}  // namespace ifsfit::gpu
