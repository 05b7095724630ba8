// Loops on the threads of the calling arena. All parallel work goes through these. If an exception
// left one of oneTBB's own tasks, it would cancel the loops within all the others, which would then
// return as if they were done, with their results unfilled.
#pragma once

#include <tbb/parallel_for.h>

#include <array>
#include <atomic>
#include <exception>
#include <functional>

namespace ifsfit {

/// Calls `work` with each index below `count`. Once a call throws no more are begun, those under
/// way run to their end, and the exception goes on to the caller.
template <class Index, class Work, class Partitioner = tbb::auto_partitioner>
void parallel_for(Index count, const Work& work, const Partitioner& partitioner = {}) {
  std::atomic<bool> has_failed = false;
  std::exception_ptr failure;
  tbb::parallel_for(
      tbb::blocked_range<Index>(0, count),
      [&](const tbb::blocked_range<Index>& range) {
        try {
          for (Index index = range.begin();
               index < range.end() && !has_failed.load(std::memory_order_relaxed); ++index)
            work(index);
        } catch (...) {
          if (!has_failed.exchange(true)) failure = std::current_exception();
        }
      },
      partitioner);
  if (failure) std::rethrow_exception(failure);
}

/// For items that are long or unequal: any free thread may take the next.
template <class Index, class Work>
void parallel_tasks(Index count, const Work& work) {
  ifsfit::parallel_for(count, work, tbb::simple_partitioner());
}

template <class... Jobs>
void in_parallel(const Jobs&... jobs) {
  const std::array<std::function<void()>, sizeof...(Jobs)> all{std::cref(jobs)...};
  parallel_tasks(all.size(), [&](std::size_t job) { all[job](); });
}

}  // namespace ifsfit
