#include "child_process.hpp"

#include <sys/wait.h>
#include <unistd.h>

#include <csignal>
#include <cstdio>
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

}  // namespace

ChildResult run_child(std::vector<std::string> words, double seconds,
                      const std::atomic<bool>& stop) {
  std::vector<char*> pointers(words.size() + 1);
  for (std::size_t word = 0; word < words.size(); ++word) pointers[word] = words[word].data();
  const Capture out;
  const Capture err;
  const pid_t child = fork();
  if (child < 0) throw Error("cannot start " + words.front());
  // Both do this, since either may come first.
  setpgid(child, child);
  if (child == 0) {
    dup2(out.descriptor(), STDOUT_FILENO);
    dup2(err.descriptor(), STDERR_FILENO);
    execvp(pointers.front(), pointers.data());
    _exit(kNoSuchProgram);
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
