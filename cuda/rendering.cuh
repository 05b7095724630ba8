// RenderCall on a GPU. Only the finished pixels come back.
#pragma once

#include "backend/scene.hpp"
#include "lane.cuh"
#include "render_kernels.cuh"
#include "sorting.cuh"

namespace ifsfit::gpu {

inline void gather_on(const Lane& lane, GatherJob job, const RenderScene& scene,
                      const Watch& watch) {
  using detail::Gathering;
  // Far from a display's watchdog, even if every point falls in one pixel.
  constexpr std::uint32_t kWalkersPerLaunch = 1 << 18;
  const std::array kernels{gather_kernel<Gathering::kMarks>, gather_kernel<Gathering::kCounts>,
                           gather_kernel<Gathering::kColors>, gather_kernel<Gathering::kPalette>};
  for (; job.first < scene.walkers(); job.first = job.end) {
    if (job.first > 0) lane.stream().wait();
    if (watch) watch(static_cast<double>(job.first) / scene.walkers());
    job.end = std::min(job.first + kWalkersPerLaunch, scene.walkers());
    lane.run(kernels.at(static_cast<std::size_t>(scene.film.gathering)),
             item_blocks(job.end - job.first), kItemThreads, 0, job);
  }
}

inline void develop_on(const Lane& lane, DevelopJob job, void* sort_memory,
                       std::size_t sort_bytes) {
  const detail::Film& film = job.film;
  const auto run = [&](DevelopJob::Pass pass, int items) {
    job.pass = pass;
    job.items = items;
    lane.run(develop_kernel, item_blocks(items), kItemThreads, 0, job);
  };
  const bool has_sums = film.gathering != detail::Gathering::kMarks;
  if (has_sums) run(DevelopJob::kShares, film.values());
  if (film.print == detail::Print::kGathered) return;
  if (film.blur_across.count > 0) {
    run(DevelopJob::kBlurAcross, film.values());
    run(DevelopJob::kBlurDown, film.values());
  }
  if (film.exposes_itself()) {
    run(DevelopJob::kPickShares, film.exposure_samples());
    check(sort_floats(sort_memory, sort_bytes, job.picked, job.sorted, film.exposure_samples(),
                      lane.stream().get()),
          "exposing a picture");
  }
  if (has_sums) {
    run(DevelopJob::kExpose, 1);
    run(DevelopJob::kLight, film.samples());
  }
  run(DevelopJob::kPrint, film.pixels());
}

inline std::vector<std::uint32_t> render_on(Lane& lane, const RenderScene& scene,
                                            const Watch& watch) {
  const detail::Film& film = scene.film;
  detail::SceneView view = scene.view();
  const float* weights = nullptr;
  std::tie(weights, view.maps, view.choices, view.passes, view.starts, view.copies, view.palette) =
      lane.input.upload(std::span(scene.weights), std::span(scene.maps), std::span(scene.choices),
                        std::span(scene.passes), std::span(scene.starts), std::span(scene.copies),
                        std::span(scene.palette));
  if (scene.passes.empty()) view.passes = nullptr;

  // A picture's memory is far more than a search's, so it is not kept.
  const bool has_sums = film.gathering != detail::Gathering::kMarks;
  const std::size_t values = has_sums ? film.values() : 0;
  const bool prints_marks = !has_sums && film.print != detail::Print::kGathered;
  const std::size_t sum_count = prints_marks ? detail::divide_up(film.pixels(), 2) : values;
  const std::size_t picked = film.exposure_samples();
  Scratch memory(lane.stream());
  auto* sums = reinterpret_cast<Sum*>(
      memory.reserve(sum_count * sizeof(Sum) + (values + 2 * picked + 1) * sizeof(float)));
  auto* floats = reinterpret_cast<float*>(sums + sum_count);
  lane.clear(sums, sum_count * sizeof(Sum));
  std::size_t sort_bytes = 0;
  check(sort_floats(nullptr, sort_bytes, nullptr, nullptr, film.exposure_samples(),
                    lane.stream().get()),
        "exposing a picture");
  Scratch sort_memory(lane.stream());
  return lane.results_of<std::uint32_t>(film.pixels(), [&](std::uint32_t* pixels) {
    gather_on(lane, {view, 0, 0, sum_count > 0 ? sums : reinterpret_cast<Sum*>(pixels)}, scene,
              watch);
    develop_on(lane,
               {film, weights, sums,
                film.print == detail::Print::kGathered ? reinterpret_cast<float*>(pixels) : floats,
                reinterpret_cast<float*>(sums), floats + values, floats + values + picked,
                floats + values + 2 * picked, pixels, DevelopJob::kShares, 0},
               film.exposes_itself() ? sort_memory.reserve(sort_bytes) : nullptr, sort_bytes);
  });
}

}  // namespace ifsfit::gpu
