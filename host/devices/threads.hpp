// Limits the threads of one piece of work, without touching the rest of the process.
#pragma once

#include <tbb/task_arena.h>

#include <filesystem>

namespace ifsfit {

/// How many cores' time the process's control groups allow it, as `docker run --cpus` sets it, or a
/// great many. oneTBB knows only which cores it may run on. `root` holds `proc` and `sys`.
int cores_in_quota(const std::filesystem::path& root);

/// 0 means all that the caller may use. It is never more than there are, or than the quota allows.
int thread_count(int wanted);

template <class Work>
auto with_threads(int wanted, const Work& work) {
  return tbb::task_arena(thread_count(wanted)).execute(work);
}

}  // namespace ifsfit
