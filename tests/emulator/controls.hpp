// The emulated GPU as tests see it: its make, its faults, and what was asked of it.
#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <set>

namespace ifsfit::emulator {

struct Controls {
  int devices = 1;
  int driver_error = 0;
  int multiprocessors = 4;
  int max_threads = 1024;
  int resident_threads = 128;  ///< Few, since every thread of a team is a fibre.
  bool has_pools = true;
  std::size_t shared_bytes = std::size_t{64} << 10;
  std::size_t memory_bytes = std::size_t{1} << 30;
  std::size_t reported_free_bytes = SIZE_MAX;  ///< At most.
  std::uint64_t order_seed = 1;                ///< Shuffles blocks, and threads between barriers.

  int lost_after_launches = -1;
  int failed_allocation = -1;  ///< The one with this number, from 0, finds no memory.
  int skipped_barrier = -1;    ///< Each thread's barrier with this number, from 0, does nothing.
  bool plain_or = false;       ///< atomicOr is not atomic.
  std::function<void()>
      while_waiting;  ///< Makes the next call last until its thread sleeps, and then runs.
};

struct Tally {
  int allocations = 0, uploads = 0, downloads = 0, launches = 0, streams = 0, sleeps = 0;
  int waits_for_device = 0;  ///< As a whole, which stalls all streams.
  std::size_t downloaded_bytes = 0, memory_in_use = 0;
  std::size_t kept_bytes = 0;    ///< The memory pool's release threshold.
  std::size_t largest_grid = 0;  ///< In blocks.
  unsigned most_threads = 0;
  std::size_t most_shared_bytes = 0;
  std::set<const void*> kernels;
  std::set<const void*> racing_kernels;  ///< That peek or poke in shared memory.
};

inline Controls controls;
inline Tally tally;

}  // namespace ifsfit::emulator
