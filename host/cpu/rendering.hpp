// RenderCall on the host.
#pragma once

#include "backend/scene.hpp"

namespace ifsfit {

/// Notes some walkers' points, and has the cache fetch their sums meanwhile.
struct Notebook {
  struct Note {
    std::uint32_t sample, value;
  };

  const std::uint64_t* sums;
  Note* next;

  void mark(unsigned sample, std::uint32_t value) { note(sample / 2, {sample, value}); }
  void count(unsigned sample) { note(sample, {sample, 0}); }
  void add(unsigned sample, std::uint32_t color) { note(std::size_t{4} * sample, {sample, color}); }
  void note(std::size_t word, Note own) {
    __builtin_prefetch(sums + word, 1);
    *next++ = own;
  }
};

/// So many walkers can go side by side in vectors, through a code of at most as many maps.
inline constexpr int kPackWalkers = 8;
/// For each step, a word for each walker.
using PackDraws = std::array<std::array<std::uint32_t, kPackWalkers>,
                             detail::kUnseenSteps + detail::kStepsPerWalker>;
/// Plays the walkers from `first` on, each within one copy, and returns the end of their notes.
using PackWalk = Notebook::Note*(const detail::SceneView& scene, detail::Gathering kind,
                                 std::uint32_t first, const PackDraws& draws, Notebook notebook);

/// Without `walk_pack`, each walker goes alone.
std::vector<std::uint32_t> render_on_host(const RenderScene& scene, int threads,
                                          PackWalk* walk_pack, const Watch& watch);

}  // namespace ifsfit
