#include "devices/threads.hpp"

#include <tbb/info.h>

#include <algorithm>
#include <cmath>
#include <fstream>

#include "ifsfit/text.hpp"

namespace ifsfit {
namespace {

namespace fs = std::filesystem;

constexpr double kNoQuota = 1e6;

/// In cores. Version 2 of control groups writes "max" for no quota, and version 1 writes -1.
double quota_of(const fs::path& group) {
  double quota = 0;
  double period = 0;
  if (!(std::ifstream(group / "cpu.max") >> quota >> period)) {
    std::ifstream(group / "cpu.cfs_quota_us") >> quota;
    std::ifstream(group / "cpu.cfs_period_us") >> period;
  }
  return quota > 0 && period > 0 ? quota / period : kNoQuota;
}

/// Version 1 mounts the controller alone or with another, under a name that need not be the one
/// that the process's own list gives.
std::vector<fs::path> mounts_of(const std::string& controllers, const fs::path& top) {
  if (controllers.empty()) return {top};
  if (std::ranges::count(split(controllers, ","), "cpu") == 0) return {};
  return {top / "cpu", top / "cpu,cpuacct", top / "cpuacct,cpu"};
}

}  // namespace

int cores_in_quota(const fs::path& root) {
  double cores = kNoQuota;
  std::ifstream groups(root / "proc/self/cgroup");
  std::string number;
  std::string controllers;
  std::string path;
  while (std::getline(groups, number, ':') && std::getline(groups, controllers, ':') &&
         std::getline(groups, path)) {
    for (fs::path group : mounts_of(controllers, root / "sys/fs/cgroup")) {
      // A group is held to the quotas of all those above it. A container sees its own at the top.
      cores = std::min(cores, quota_of(group));
      for (const fs::path& part : fs::path(path).relative_path())
        cores = std::min(cores, quota_of(group /= part));
    }
  }
  return static_cast<int>(std::ceil(cores));
}

int thread_count(int wanted) {
  static const int kCores = std::min(tbb::info::default_concurrency(), cores_in_quota("/"));
  return std::min(wanted > 0 ? wanted : tbb::this_task_arena::max_concurrency(), kCores);
}

}  // namespace ifsfit
