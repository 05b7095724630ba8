// The fibres of a block. This file is never instrumented: it only tells the sanitizers what the
// kernels' threads do, and its own bookkeeping would look like a race.
#include <boost/context/detail/fcontext.hpp>
#include <cstdio>
#include <cstdlib>
#include <memory>

#include "emulator/cuda_on_cpu.hpp"
#include "emulator/runtime.hpp"
#include "ifsfit/detail/team.hpp"
#include "model/random.hpp"

// Weak, so that they are null without their sanitizer.
// NOLINTBEGIN(bugprone-reserved-identifier,readability-identifier-naming)
extern "C" {
[[gnu::weak]] void* __tsan_get_current_fiber();
[[gnu::weak]] void* __tsan_create_fiber(unsigned flags);
[[gnu::weak]] void __tsan_switch_to_fiber(void* fiber, unsigned flags);
[[gnu::weak]] void __tsan_acquire(void* address);
[[gnu::weak]] void __tsan_release(void* address);
[[gnu::weak]] void __sanitizer_start_switch_fiber(void** fake_stack, const void* bottom,
                                                  std::size_t size);
[[gnu::weak]] void __sanitizer_finish_switch_fiber(void* fake_stack, const void** bottom,
                                                   std::size_t* size);
}

uint3 threadIdx, blockIdx;
dim3 blockDim, gridDim;
// NOLINTEND(bugprone-reserved-identifier,readability-identifier-naming)

namespace ifsfit::emulator {
namespace {

namespace context = boost::context::detail;

constexpr unsigned kLanes = 32;
constexpr std::size_t kStackBytes = std::size_t{64} << 10;
constexpr unsigned kSwitchWithoutSync = 1;
/// On a GPU, shared memory holds whatever the last block left in it.
constexpr std::uint32_t kPoison = 0xDEADBEEF;

[[noreturn]] void fail(const char* cause) {
  static_cast<void>(std::fprintf(stderr, "emulated kernel: %s\n", cause));
  std::abort();
}

// Plain arrays, because the linker may pick an instrumented copy of any library template.
// NOLINTBEGIN(modernize-avoid-c-arrays)
struct Barrier {
  unsigned expected = 0, arrived = 0, generation = 0;
  char order[2] = {};  ///< Addresses by which ThreadSanitizer tracks alternate generations.
};

struct Fibre {
  context::fcontext_t resumes_at;
  char* stack;
  void* sanitizer_state;
  const Barrier* waits_at;
  unsigned waits_for;
  int barriers_passed;
  bool done;
  std::uint32_t offered[2];  ///< To shuffles, in alternate generations.
};

struct Block {
  static constexpr unsigned kMostThreads = 1024;
  Fibre fibres[kMostThreads];
  Barrier whole, warps[kMostThreads / kLanes];
  std::uint32_t* shared;
  std::size_t shared_bytes;
  bool races_in_shared;
  const std::function<void()>* body;
  context::fcontext_t scheduler;
  void* scheduler_state;
  const void* scheduler_stack;
  std::size_t scheduler_stack_bytes;
  char started, finished;
} block;

/// To create a fibre is most of ThreadSanitizer's time, so they are kept. Blocks that run on one
/// crew look ordered to it. Two crews take turns, so it can still see a race between blocks.
struct Crew {
  alignas(4096) char stacks[Block::kMostThreads][kStackBytes];
  void* sanitizer_states[Block::kMostThreads];
} crews[2];
// NOLINTEND(modernize-avoid-c-arrays)

void yield(Fibre& fibre) {
  void* fake_stack = nullptr;
  if (__sanitizer_start_switch_fiber != nullptr) {
    __sanitizer_start_switch_fiber(fibre.done ? nullptr : &fake_stack, block.scheduler_stack,
                                   block.scheduler_stack_bytes);
  }
  if (__tsan_switch_to_fiber != nullptr)
    __tsan_switch_to_fiber(block.scheduler_state, kSwitchWithoutSync);
  block.scheduler = context::jump_fcontext(block.scheduler, nullptr).fctx;
  if (__sanitizer_finish_switch_fiber != nullptr)
    __sanitizer_finish_switch_fiber(fake_stack, nullptr, nullptr);
}

void resume(unsigned thread) {
  Fibre& fibre = block.fibres[thread];
  threadIdx = {thread, 0, 0};
  void* fake_stack = nullptr;
  if (__sanitizer_start_switch_fiber != nullptr)
    __sanitizer_start_switch_fiber(&fake_stack, fibre.stack, kStackBytes);
  if (__tsan_switch_to_fiber != nullptr)
    __tsan_switch_to_fiber(fibre.sanitizer_state, kSwitchWithoutSync);
  fibre.resumes_at = context::jump_fcontext(fibre.resumes_at, nullptr).fctx;
  if (__sanitizer_finish_switch_fiber != nullptr)
    __sanitizer_finish_switch_fiber(fake_stack, nullptr, nullptr);
}

void enter_fibre(context::transfer_t from) {
  block.scheduler = from.fctx;
  if (__sanitizer_finish_switch_fiber != nullptr) {
    __sanitizer_finish_switch_fiber(nullptr, &block.scheduler_stack, &block.scheduler_stack_bytes);
  }
  Fibre& fibre = block.fibres[threadIdx.x];
  if (__tsan_acquire != nullptr) __tsan_acquire(&block.started);
  (*block.body)();
  fibre.done = true;
  if (__tsan_release != nullptr) __tsan_release(&block.finished);
  yield(fibre);
}

/// A shuffle orders no memory, so only a barrier tells the sanitizer of an order.
void wait_at(Barrier& barrier, bool orders_memory) {
  Fibre& fibre = block.fibres[threadIdx.x];
  char* order = &barrier.order[barrier.generation % 2];
  fibre.waits_at = &barrier;
  fibre.waits_for = barrier.generation;
  if (orders_memory && __tsan_release != nullptr) __tsan_release(order);
  if (++barrier.arrived == barrier.expected) {
    barrier.arrived = 0;
    ++barrier.generation;
  }
  yield(fibre);
  if (orders_memory && __tsan_acquire != nullptr) __tsan_acquire(order);
}

void start_fibre(unsigned thread, Crew& crew) {
  void*& state = crew.sanitizer_states[thread];
  if (__tsan_create_fiber != nullptr && state == nullptr) state = __tsan_create_fiber(0);
  char* stack = crew.stacks[thread];
  block.fibres[thread] = {context::make_fcontext(stack + kStackBytes, kStackBytes, enter_fibre),
                          stack, state};
}

constexpr std::align_val_t kSharedAlignment{alignof(detail::Octet)};

struct ReleaseShared {
  void operator()(std::uint32_t* words) const { operator delete(words, kSharedAlignment); }
};

void run_block(Crew& crew, Random& random) {
  const unsigned threads = blockDim.x;
  block.whole = {threads};
  for (Barrier& warp : block.warps) warp = {kLanes};
  std::vector<unsigned> live;
  for (unsigned thread = 0; thread < threads; ++thread) {
    start_fibre(thread, crew);
    live.push_back(thread);
  }
  while (!live.empty()) {
    random.shuffle(live);
    bool moved = false;
    for (const unsigned thread : live) {
      const Fibre& fibre = block.fibres[thread];
      if (fibre.waits_at != nullptr && fibre.waits_at->generation == fibre.waits_for) continue;
      resume(thread);
      moved = true;
    }
    if (!moved) fail("not every thread reached a barrier or a shuffle");
    std::erase_if(live, [](unsigned thread) { return block.fibres[thread].done; });
  }
}

}  // namespace

cudaError_t run_grid(const void* kernel, dim3 blocks, unsigned threads, std::size_t shared_bytes,
                     const std::function<void()>& thread) {
  if (const cudaError_t status = admit_launch(kernel, blocks, threads, shared_bytes);
      status != cudaSuccess)
    return status;
  gridDim = blocks;
  blockDim = dim3(threads);
  block.body = &thread;
  block.shared_bytes = shared_bytes;
  block.races_in_shared = false;
  if (__tsan_get_current_fiber != nullptr) block.scheduler_state = __tsan_get_current_fiber();
  Random random(controls.order_seed + tally.launches);
  std::vector<uint3> order;
  for (unsigned index = 0; index < blocks.x * blocks.y; ++index)
    order.push_back({index % blocks.x, index / blocks.x, 0});
  random.shuffle(order);
  std::vector<std::unique_ptr<std::uint32_t, ReleaseShared>> shared;
  for (const uint3 place : order) {
    // Fresh memory for each block: exact in size for AddressSanitizer, and without a history for
    // ThreadSanitizer, to which the blocks are unordered until the kernel ends.
    block.shared =
        shared
            .emplace_back(static_cast<std::uint32_t*>(operator new(shared_bytes, kSharedAlignment)))
            .get();
    std::fill_n(block.shared, shared_bytes / sizeof(std::uint32_t), kPoison);
    blockIdx = place;
    if (__tsan_release != nullptr) __tsan_release(&block.started);
    run_block(crews[shared.size() % std::size(crews)], random);
  }
  if (__tsan_acquire != nullptr) __tsan_acquire(&block.finished);
  if (block.races_in_shared) tally.racing_kernels.insert(kernel);
  return cudaSuccess;
}

void note_racing_access(const void* place) {
  block.races_in_shared |=
      reinterpret_cast<std::uintptr_t>(place) - reinterpret_cast<std::uintptr_t>(block.shared) <
      block.shared_bytes;
}

}  // namespace ifsfit::emulator

std::uint32_t* ifsfit::gpu::shared_words() { return emulator::block.shared; }

// NOLINTBEGIN(bugprone-reserved-identifier,readability-identifier-naming)
void __syncthreads() {
  using namespace ifsfit::emulator;
  if (block.fibres[threadIdx.x].barriers_passed++ != controls.skipped_barrier)
    wait_at(block.whole, true);
}

void __syncwarp() {
  using namespace ifsfit::emulator;
  wait_at(block.warps[threadIdx.x / kLanes], true);
}

std::uint32_t __shfl_down_sync(unsigned mask, std::uint32_t value, unsigned distance) {
  using namespace ifsfit::emulator;
  if (mask != UINT32_MAX) fail("only whole warps are emulated");
  const unsigned thread = threadIdx.x;
  Barrier& warp = block.warps[thread / kLanes];
  const unsigned slot = warp.generation % 2;
  block.fibres[thread].offered[slot] = value;
  wait_at(warp, false);
  return thread % kLanes + distance < kLanes ? block.fibres[thread + distance].offered[slot]
                                             : value;
}
// NOLINTEND(bugprone-reserved-identifier,readability-identifier-naming)
