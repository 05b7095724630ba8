#include "devices/threads.hpp"

#include "support/harness.hpp"

namespace ifsfit::test {
namespace {

int cores_given(const std::map<std::string, std::string>& files) {
  const ScratchFolder root;
  for (const auto& [name, text] : files) {
    prepare_folder((root / name).parent_path());
    write_file(root / name, text);
  }
  return cores_in_quota(root / "");
}

TEST(Threads, AContainersQuotaCountsInWholeCores) {
  EXPECT_EQ(
      cores_given({{"proc/self/cgroup", "0::/\n"}, {"sys/fs/cgroup/cpu.max", "250000 100000\n"}}),
      3);
  EXPECT_EQ(cores_given({{"proc/self/cgroup", "5:memory:/docker/a\n4:cpu,cpuacct:/docker/a\n"},
                         {"sys/fs/cgroup/cpu,cpuacct/cpu.cfs_quota_us", "50000\n"},
                         {"sys/fs/cgroup/cpu,cpuacct/cpu.cfs_period_us", "100000\n"}}),
            1);
}

TEST(Threads, TheQuotaIsFoundWhateverTheOrderOfTheControllers) {
  for (const std::string listed : {"cpu", "cpuacct,cpu", "cpu,cpuacct"}) {
    for (const std::string mount : {"cpu", "cpuacct,cpu", "cpu,cpuacct"}) {
      EXPECT_EQ(cores_given({{"proc/self/cgroup", "4:" + listed + ":/box\n"},
                             {"sys/fs/cgroup/" + mount + "/cpu.cfs_quota_us", "1600000\n"},
                             {"sys/fs/cgroup/" + mount + "/cpu.cfs_period_us", "100000\n"}}),
                16)
          << listed << " at " << mount;
    }
  }
}

TEST(Threads, TheTightestQuotaAboveTheProcessCounts) {
  EXPECT_EQ(cores_given({{"proc/self/cgroup", "0::/pod/box\n"},
                         {"sys/fs/cgroup/pod/cpu.max", "400000 100000\n"},
                         {"sys/fs/cgroup/pod/box/cpu.max", "max 100000\n"}}),
            4);
}

TEST(Threads, WithoutAQuotaThereIsNoLimit) {
  EXPECT_GT(cores_given({}), 4096);
  EXPECT_GT(cores_given({{"proc/self/cgroup", "4:cpu:/\n"},
                         {"sys/fs/cgroup/cpu/cpu.cfs_quota_us", "-1\n"},
                         {"sys/fs/cgroup/cpu/cpu.cfs_period_us", "100000\n"}}),
            4096);
}

}  // namespace
}  // namespace ifsfit::test
