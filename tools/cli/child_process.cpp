#include "child_process.hpp"

#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <csignal>
#include <cstdio>
#include <filesystem>
#include <memory>
#include <thread>

#include "ifsfit/error.hpp"
#include "ifsfit/stopwatch.hpp"

namespace ifsfit::cli {
namespace {

constexpr std::chrono::milliseconds kChildPollPeriod{5};

/// A file with no name, which unlike a pipe never fills.
class Capture {
 public:
  Capture() {
    if (!file_) throw Error("cannot make a temporary file");
  }

  int descriptor() const { return fileno(file_.get()); }

  std::string text() const {
    std::string bytes(lseek(descriptor(), 0, SEEK_END), '\0');
    bytes.resize(std::max<ssize_t>(pread(descriptor(), bytes.data(), bytes.size(), 0), 0));
    return bytes;
  }

 private:
  std::unique_ptr<std::FILE, int (*)(std::FILE*)> file_{std::tmpfile(), std::fclose};
};

/// The child leads a process group, so that its own children can be killed with it.
struct Spawning {
  Spawning(const Capture& out, const Capture& err) {
    posix_spawn_file_actions_init(&actions);
    posix_spawn_file_actions_adddup2(&actions, out.descriptor(), STDOUT_FILENO);
    posix_spawn_file_actions_adddup2(&actions, err.descriptor(), STDERR_FILENO);
    posix_spawnattr_init(&attributes);
    posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETPGROUP);
  }
  Spawning(const Spawning&) = delete;
  Spawning& operator=(const Spawning&) = delete;
  ~Spawning() {
    posix_spawnattr_destroy(&attributes);
    posix_spawn_file_actions_destroy(&actions);
  }

  posix_spawn_file_actions_t actions{};
  posix_spawnattr_t attributes{};
};

}  // namespace

ChildResult run_child(std::vector<std::string> words, double seconds,
                      const std::atomic<bool>& stop) {
  std::vector<char*> pointers(words.size() + 1);
  for (std::size_t word = 0; word < words.size(); ++word) pointers[word] = words[word].data();
  const Capture out;
  const Capture err;
  const Spawning spawning(out, err);
  pid_t child = 0;
  if (const int cause = posix_spawnp(&child, pointers.front(), &spawning.actions,
                                     &spawning.attributes, pointers.data(), environ);
      cause != 0) {
    // A program whose interpreter or loader is missing fails in the same way.
    const bool is_absent = cause == ENOENT && !std::filesystem::exists(words.front());
    return {.status = 1,
            .err = words.front() + ": " + std::generic_category().message(cause) + "\n",
            .is_absent = is_absent};
  }
  int status = 0;
  for (const Stopwatch watch; waitpid(child, &status, WNOHANG) == 0;) {
    if (stop || watch.seconds() > seconds) {
      kill(-child, SIGKILL);
      waitpid(child, &status, 0);
      return {std::nullopt, out.text(), err.text()};
    }
    std::this_thread::sleep_for(kChildPollPeriod);
  }
  return {WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status), out.text(), err.text()};
}

}  // namespace ifsfit::cli
