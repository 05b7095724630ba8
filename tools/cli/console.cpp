#include "console.hpp"

#include <fmt/core.h>
#include <unistd.h>

#include <csignal>
#include <mutex>
#include <utility>

#include "ifsfit/stopwatch.hpp"
#include "ifsfit/text.hpp"

namespace ifsfit::cli {
namespace {

constexpr double kProgressPeriod = 0.1, kLoggedProgressPeriod = 10;
constexpr std::size_t kProgressWidth = 78;

std::atomic<bool> interrupted = false;
std::mutex console_mutex;
bool progress_shown = false;

void erase_line() {
  if (std::exchange(progress_shown, false)) fmt::print(stderr, "\r\x1b[K");
}

}  // namespace

void note(std::string_view text) {
  const std::scoped_lock lock(console_mutex);
  erase_line();
  fmt::print(stderr, "ifsfit: {}\n", printable(text));
}

void show_progress(std::string_view text) {
  static const bool kIsTerminal = isatty(STDERR_FILENO) != 0;
  static Stopwatch since_shown;
  const std::scoped_lock lock(console_mutex);
  if (!kIsTerminal || (progress_shown && since_shown.seconds() < kProgressPeriod)) return;
  fmt::print(stderr, "\r{}\x1b[K", printable(text.substr(0, kProgressWidth)));
  progress_shown = true;
  since_shown = {};
}

void show_long_progress(std::string_view text) {
  if (isatty(STDERR_FILENO) != 0) return show_progress(text);
  static Stopwatch since_logged;
  {
    const std::scoped_lock lock(console_mutex);
    if (since_logged.seconds() < kLoggedProgressPeriod) return;
    since_logged = {};
  }
  note(text);
}

void clear_progress() {
  const std::scoped_lock lock(console_mutex);
  erase_line();
}

const std::atomic<bool>& catch_interrupts() {
  struct sigaction action {};
  action.sa_flags = SA_RESTART;
  action.sa_handler = [](int signal) {
    // Programs such as timeout signal a process and then its group, which must count as once.
    static std::atomic<std::time_t> first = 0;
    const std::time_t now = std::time(nullptr);
    if (!interrupted.exchange(true)) first = now;
    if (first != 0 && now > first + 1) _exit(128 + signal);
  };
  for (const int signal : {SIGINT, SIGTERM}) sigaction(signal, &action, nullptr);
  return interrupted;
}

void announce(const Engine& engine, const ComputeOptions& asked) {
  if (asked.backend != BackendKind::kAuto) return;
  const std::string remark = engine.remark();
  note(fmt::format(
      "using {} ({}){}", engine.name(), engine.hardware(),
      remark.empty() ? "" : (engine.name() == "cuda" ? "; until " : "; not cuda: ") + remark));
}

std::string json_object(const nlohmann::ordered_json& fields) { return fields.dump(2) + "\n"; }

}  // namespace ifsfit::cli
