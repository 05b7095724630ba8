#include "cpu/rendering.hpp"

#include <atomic>
#include <bit>
#include <cstring>
#include <memory>
#include <new>
#include <span>

#include "cpu/cloning.hpp"
#include "model/parallel.hpp"

namespace ifsfit {
namespace {

static_assert(std::endian::native == std::endian::little);

using detail::Film;
using detail::Gathering;

/// Threads have sums of their own while all of those fit in so much. Atomics are this much slower.
constexpr std::size_t kMostOwnBytes = std::size_t{512} << 20;
constexpr std::size_t kAtomicSlowdown = 4;
constexpr std::uint32_t kWalkersPerTurn = 1 << 15;  ///< Of one thread, between calls of the watch.
constexpr int kItemsPerTask = 1 << 14;

/// Pages that no point falls in are never touched, and no sample lies across two lines of the
/// cache.
class Sums {
 public:
  explicit Sums(std::size_t words)
      : block_(std::calloc(words * sizeof(std::uint64_t) + kLine, 1), std::free) {
    if (!block_) throw std::bad_alloc();
    void* first = block_.get();
    std::size_t slack = kLine;
    words_ = static_cast<std::uint64_t*>(std::align(kLine, 0, first, slack));
  }

  std::uint64_t* get() const { return words_; }

 private:
  static constexpr std::size_t kLine = 64;

  std::unique_ptr<void, decltype(&std::free)> block_;
  std::uint64_t* words_ = nullptr;
};

/// A walker's draws, one array for each word of a block, so that they are made in vectors.
using WalkerDraws =
    std::array<std::array<std::uint32_t, detail::divide_up(detail::kWalkerBlocks, 16U) * 16>, 4>;

IFSFIT_CLONED_FOR("arch=x86-64-v4", "avx2")
void make_draws(std::uint64_t seed, std::uint32_t walker, WalkerDraws& words) {
  for (std::uint32_t block = 0; block < words[0].size(); ++block) {
    const detail::PhiloxBlock own = detail::walker_draws(seed, walker, block);
    for (int word = 0; word < 4; ++word) words[word][block] = own[word];
  }
}

IFSFIT_CLONED_FOR("arch=x86-64-v4", "avx2")
void make_pack_draws(std::uint64_t seed, std::uint32_t first, PackDraws& draws) {
  // The compiler vectorises one long loop best.
  std::array<std::array<std::uint32_t, std::size_t{detail::kWalkerBlocks} * kPackWalkers>, 4> words;
  for (std::uint32_t at = 0; at < words[0].size(); ++at) {
    const detail::PhiloxBlock own =
        detail::walker_draws(seed, first + at % kPackWalkers, at / kPackWalkers);
    for (int word = 0; word < 4; ++word) words[word][at] = own[word];
  }
  for (std::size_t step = 0; step < draws.size(); ++step)
    std::memcpy(&draws[step], &words[step % 4][step / 4 * kPackWalkers], sizeof(draws[step]));
}

/// What detail::walk_scene asks for: a notebook that also gives the walker's draws.
struct LoneWalker : Notebook {
  const WalkerDraws& words;

  detail::PhiloxBlock draws(std::uint32_t /*walker*/, std::uint32_t block) const {
    return {words[0][block], words[1][block], words[2][block], words[3][block]};
  }
};

struct Shift {
  std::uint32_t first, end;  ///< Its walkers.
  std::uint64_t* sums;
  bool is_shared;
  PackWalk* walk_pack;
};

template <Gathering Kind, bool IsShared>
IFSFIT_SHARED void enter_notes(std::span<const Notebook::Note> notes, std::uint64_t* sums) {
  const auto add = [sums](std::size_t at, std::uint64_t value) {
    if (IsShared) std::atomic_ref(sums[at]).fetch_add(value, std::memory_order_relaxed);
    if (!IsShared) sums[at] += value;
  };
  for (const auto [sample, value] : notes) {
    if constexpr (Kind == Gathering::kMarks) {
      std::uint32_t& own = reinterpret_cast<std::uint32_t*>(sums)[sample];
      if (!IsShared) own = std::max(own, value);
      for (std::uint32_t seen = 0;
           IsShared && seen < value &&
           !std::atomic_ref(own).compare_exchange_weak(seen, value, std::memory_order_relaxed);) {
      }
    } else if constexpr (Kind == Gathering::kCounts) {
      add(sample, 1);
    } else if constexpr (!IsShared) {
      using Sample = std::uint64_t __attribute__((vector_size(32), may_alias));
      const std::uint64_t packed = value << 8 | 1;
      reinterpret_cast<Sample*>(sums)[sample] += (Sample{} + packed) >> Sample{0, 8, 16, 24} & 0xFF;
    } else {
      const auto bytes = std::bit_cast<std::array<std::uint8_t, 4>>(value << 8 | 1);
      for (std::size_t channel = 0; channel < bytes.size(); ++channel)
        add(std::size_t{4} * sample + channel, bytes[channel]);
    }
  }
}

/// Returns the end of its notes.
template <Gathering Kind>
IFSFIT_SHARED Notebook::Note* walk_one(detail::SceneView scene, std::uint32_t walker,
                                       Notebook notebook) {
  WalkerDraws words;
  make_draws(scene.seed, walker, words);
  LoneWalker sink{notebook, words};
  if (scene.passes == nullptr) {
    detail::walk_scene<Kind, true>(scene, walker, sink);
  } else {
    detail::walk_scene<Kind>(scene, walker, sink);
  }
  return sink.next;
}

/// Whether the walkers from `first` on can go as a pack: each must stay within one copy.
bool can_pack(const detail::SceneView& scene, std::uint32_t first) {
  if (scene.passes != nullptr || scene.map_count > kPackWalkers) return false;
  for (std::uint64_t walker = first; walker < first + kPackWalkers; ++walker) {
    const std::uint64_t point = walker * detail::kStepsPerWalker;
    if (scene.copies[detail::copy_holding(scene, point)].end < point + detail::kStepsPerWalker)
      return false;
  }
  return true;
}

template <Gathering Kind>
IFSFIT_SHARED void walk_shift(const detail::SceneView& scene, const Shift& shift) {
  std::array<Notebook::Note, std::size_t{kPackWalkers} * detail::kStepsPerWalker> notes;
  PackDraws draws;
  const Notebook blank{shift.sums, notes.data()};
  for (std::uint32_t walker = shift.first; walker < shift.end;) {
    const bool is_pack = Kind != Gathering::kMarks && shift.walk_pack != nullptr &&
                         shift.end - walker >= kPackWalkers && can_pack(scene, walker);
    if (is_pack) make_pack_draws(scene.seed, walker, draws);
    const std::span noted(notes.data(), is_pack ? shift.walk_pack(scene, Kind, walker, draws, blank)
                                                : walk_one<Kind>(scene, walker, blank));
    walker += is_pack ? kPackWalkers : 1;
    if (shift.is_shared) {
      enter_notes<Kind, true>(noted, shift.sums);
    } else {
      enter_notes<Kind, false>(noted, shift.sums);
    }
  }
}

IFSFIT_CLONED_FOR("arch=x86-64-v3")
void walk_many(const RenderScene& scene, const Shift& shift) {
  const detail::SceneView view = scene.view();
  const Gathering kind = scene.film.gathering;
  if (kind == Gathering::kMarks) walk_shift<Gathering::kMarks>(view, shift);
  if (kind == Gathering::kCounts) walk_shift<Gathering::kCounts>(view, shift);
  if (kind == Gathering::kColors) walk_shift<Gathering::kColors>(view, shift);
  if (kind == Gathering::kPalette) walk_shift<Gathering::kPalette>(view, shift);
}

/// The parts are still to be merged.
std::vector<Sums> gather(const RenderScene& scene, int threads, PackWalk* walk_pack,
                         const Watch& watch) {
  const Film& film = scene.film;
  const std::size_t words =
      film.gathering == Gathering::kMarks ? film.samples() / 2 + 1 : film.values();
  // A part is worth merging only if it holds about as many points as words.
  const auto worthwhile = std::min<std::size_t>(threads, 1 + scene.points() / words);
  const auto affordable = std::max<std::size_t>(kMostOwnBytes / sizeof(std::uint64_t) / words, 1);
  const bool is_shared = affordable * kAtomicSlowdown < worthwhile;
  const std::size_t tasks = is_shared ? worthwhile : std::min(worthwhile, affordable);
  std::vector<Sums> parts;
  while (parts.size() < (is_shared ? 1 : tasks)) parts.emplace_back(words);
  for (std::size_t first = 0; first < scene.walkers(); first += tasks * kWalkersPerTurn) {
    if (watch) watch(static_cast<double>(first) / scene.walkers());
    const std::size_t now = std::min(tasks * kWalkersPerTurn, scene.walkers() - first);
    parallel_for(tasks, [&](std::size_t task) {
      const auto start_of = [&](std::size_t own) {
        return static_cast<std::uint32_t>(first + now * own / tasks);
      };
      walk_many(scene, {start_of(task), start_of(task + 1), parts[task % parts.size()].get(),
                        is_shared, walk_pack});
    });
  }
  return parts;
}

IFSFIT_CLONED_FOR("fma")
void blur_values(const RenderScene& scene, const float* from, float* to, bool is_down, int first,
                 int end) {
  for (int at = first; at < end; ++at)
    to[at] = detail::blurred_value(scene.film, scene.weights.data(), from, at, is_down);
}

IFSFIT_CLONED_FOR("fma")
void light_samples(const Film& film, float white, float* values, int first, int end) {
  for (int at = first; at < end; ++at)
    detail::light_sample(film, white, values + at * film.channels());
}

IFSFIT_CLONED_FOR("fma")
void print_pixels(const RenderScene& scene, const float* values, const std::uint32_t* marks,
                  std::uint32_t* pixels, int first, int end) {
  const Film film = scene.film;
  for (int at = first; at < end; ++at)
    pixels[at] = values != nullptr ? detail::shaded_pixel(film, scene.weights.data(), values, at)
                                   : detail::marked_pixel(film, scene.weights.data(), marks, at);
}

float exposed_white(const Film& film, const std::vector<float>& values) {
  std::vector<float> sorted;
  for (int at = 0; film.exposes_itself() && at < film.samples(); at += film.exposure_spacing())
    sorted.push_back(values[at * film.channels()]);
  std::ranges::sort(sorted);
  return detail::white_of(film, sorted.data());
}

}  // namespace

std::vector<std::uint32_t> render_on_host(const RenderScene& scene, int threads,
                                          PackWalk* walk_pack, const Watch& watch) {
  const Film& film = scene.film;
  const auto in_runs = [&](int count, const std::function<void(int, int)>& work) {
    if (watch) watch(1);
    if (threads == 1) return work(0, count);
    parallel_for(detail::divide_up(count, kItemsPerTask), [&](int task) {
      work(task * kItemsPerTask, std::min((task + 1) * kItemsPerTask, count));
    });
  };
  std::vector<Sums> parts = gather(scene, threads, walk_pack, watch);
  std::vector<std::uint32_t> pixels(film.pixels());
  if (film.gathering == Gathering::kMarks) {
    auto* marks = reinterpret_cast<std::uint32_t*>(parts.front().get());
    in_runs(film.pixels(), [&](int first, int end) {
      for (const Sums& part : std::span(parts).subspan(1)) {
        const auto* own = reinterpret_cast<const std::uint32_t*>(part.get());
        for (int at = first; at < end; ++at) marks[at] = std::max(marks[at], own[at]);
      }
    });
    in_runs(film.pixels(), [&](int first, int end) {
      if (film.print == detail::Print::kGathered)
        std::copy(marks + first, marks + end, pixels.begin() + first);
      else
        print_pixels(scene, nullptr, marks, pixels.data(), first, end);
    });
    return pixels;
  }

  std::vector<float> values(film.values());
  in_runs(film.values(), [&](int first, int end) {
    for (int at = first; at < end; ++at) {
      std::uint64_t sum = 0;
      for (const Sums& part : parts) sum += part.get()[at];
      values[at] = detail::share_of(film, sum);
    }
  });
  parts.clear();
  if (film.print == detail::Print::kGathered) {
    std::ranges::transform(values, pixels.begin(), std::bit_cast<std::uint32_t, float>);
    return pixels;
  }
  if (film.blur_across.count > 0) {
    std::vector<float> spare(values.size());
    for (const bool is_down : {false, true}) {
      in_runs(film.values(), [&](int first, int end) {
        blur_values(scene, values.data(), spare.data(), is_down, first, end);
      });
      values.swap(spare);
    }
  }
  const float white = exposed_white(film, values);
  in_runs(film.samples(),
          [&](int first, int end) { light_samples(film, white, values.data(), first, end); });
  in_runs(film.pixels(), [&](int first, int end) {
    print_pixels(scene, values.data(), nullptr, pixels.data(), first, end);
  });
  return pixels;
}

}  // namespace ifsfit
