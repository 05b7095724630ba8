// Limits the threads of one piece of work, without touching the rest of the process.
#pragma once

#include <tbb/info.h>
#include <tbb/task_arena.h>

#include <algorithm>

namespace ifsfit {

/// 0 means all that the caller may use; more than there are would only make TBB print a warning.
inline int thread_count(int wanted) {
  const int cores = tbb::info::default_concurrency();
  return wanted > 0 ? std::min(wanted, cores) : tbb::this_task_arena::max_concurrency();
}

template <class Work>
auto with_threads(int wanted, const Work& work) {
  return tbb::task_arena(thread_count(wanted)).execute(work);
}

}  // namespace ifsfit
