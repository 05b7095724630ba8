// PaintCall and CompareCall on a GPU. Only what was asked for comes back.
#pragma once

#include "backend/calls.hpp"
#include "lane.cuh"
#include "painting_kernels.cuh"

namespace ifsfit::gpu {

/// `view` has the device's addresses, and `words` must be blank.
inline void paint_on(const Lane& lane, void (*kernel)(PaintJob), const detail::PaintView& view,
                     std::size_t limbs, std::uint32_t* words, const Watch& watch = nullptr) {
  PaintJob job{view, 0, 0, nullptr};
  for (job.words = words; job.first < limbs; job.first = job.end) {
    if (watch && job.first > 0) lane.stream().wait();
    if (watch) watch(job.first / static_cast<double>(limbs));
    job.end = static_cast<std::uint32_t>(std::min(job.first + PaintScene::kLimbsPerTurn, limbs));
    lane.run(kernel, item_blocks(std::size_t{job.end - job.first} * kPaintersPerLimb), kItemThreads,
             0, job);
  }
}

inline PaintCall::Result painting_on(Lane& lane, const PaintCall& call) {
  const PaintScene& scene = call.scene;
  detail::PaintView view = scene.view();
  std::tie(view.parts, view.corners, view.limbs) =
      lane.input.upload(std::span(scene.parts), std::span(scene.corners), std::span(scene.limbs));
  const int count = detail::packed_words(call.form, scene.pixels());
  return lane.results_of<std::uint32_t>(count, [&](std::uint32_t* packed) {
    std::uint32_t* words = lane.blank_scratch(scene.words() * sizeof(std::uint32_t));
    paint_on(lane, paint_kernel<true>, view, scene.limbs.size(), words, call.watch);
    lane.run(pack_kernel, item_blocks(count), kItemThreads, 0,
             PackJob{call.form, words, scene.pixels(), packed});
  });
}

/// One painting fills the card, so they take turns in the same memory.
inline Comparisons comparisons_on(Lane& lane, const CompareCall& call, const std::uint16_t* ink) {
  PaintScene all;
  std::vector<std::int32_t> all_cells;
  for (const auto& [scene, cells] : call.paintings) {
    append_result(all.parts, scene.parts);
    append_result(all.corners, scene.corners);
    append_result(all.limbs, scene.limbs);
    append_result(all_cells, cells);
  }
  const InkField& field = *call.target;
  detail::PaintView view{field.width, field.height, nullptr, nullptr, nullptr};
  const std::int32_t* next_cells = nullptr;
  std::tie(view.parts, view.corners, view.limbs, next_cells) =
      lane.input.upload(std::span(std::as_const(all.parts)), std::span(std::as_const(all.corners)),
                        std::span(std::as_const(all.limbs)), std::span(std::as_const(all_cells)));
  const std::size_t size = field.coverage.size();
  Comparisons found = call.blank_result();
  lane.fill(found, [&](std::uint64_t* errors, detail::CoverageSample* samples) {
    for (const auto& [scene, cells] : call.paintings) {
      std::uint32_t* sharp = lane.blank_scratch(2 * size * sizeof(std::uint32_t));
      auto* across = reinterpret_cast<std::uint16_t*>(sharp + size);
      paint_on(lane, paint_kernel<false>, view, scene.limbs.size(), sharp);
      const CompareInkJob job{
          field.width, field.height,  field.blur, sharp,
          across,      across + size, ink,        reinterpret_cast<Sum*>(errors++)};
      for (const auto kernel : {blur_across_kernel, compare_ink_kernel})
        lane.run(kernel, item_blocks(size), kItemThreads, sizeof(detail::Blur), job);
      lane.run(sample_kernel, item_blocks(cells.size()), kItemThreads, 0,
               SampleJob{job.blurred, field.width, next_cells, cells.size(), samples});
      view.parts += scene.parts.size();
      view.corners += scene.corners.size();
      view.limbs += scene.limbs.size();
      next_cells += cells.size();
      samples += cells.size();
    }
  });
  return found;
}

}  // namespace ifsfit::gpu
