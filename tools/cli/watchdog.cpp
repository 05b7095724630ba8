#include "watchdog.hpp"

#include <fmt/core.h>

#include <condition_variable>
#include <cstdlib>
#include <mutex>

#include "commands.hpp"
#include "console.hpp"

namespace ifsfit::cli {
namespace {

constexpr std::chrono::milliseconds kWatchPeriod{50};
/// A small picture is read within this, and so gets its result however short the limit is.
constexpr double kGraceSeconds = 0.4;
constexpr double kStoppingSeconds = 0.7;

template <class Check>
Watchdog watching(Check check) {
  return Watchdog([check = std::move(check)](const std::stop_token& is_over) mutable {
    std::mutex mutex;
    std::unique_lock lock(mutex);
    std::condition_variable_any alarm;
    while (!alarm.wait_for(lock, is_over, kWatchPeriod, [&] { return is_over.stop_requested(); }))
      check();
  });
}

}  // namespace

Watchdog watch_reading(const std::filesystem::path& input, Stopwatch clock,
                       std::optional<double> limit, const std::atomic<bool>& stop) {
  return watching([=, &stop] {
    if (stop) {
      note(input.string() + ": interrupted while it was being read");
      std::_Exit(kInterrupted);
    }
    if (limit && clock.seconds() > *limit + kGraceSeconds) {
      note(fmt::format(
          "{}: it could not be read within the time limit of {} s; give a longer --time-limit",
          input.string(), *limit));
      std::_Exit(kBadInput);
    }
  });
}

Watchdog watch_stopping(const std::atomic<bool>& stop, std::function<void()> save) {
  return watching([&stop, save = std::move(save), since_running = Stopwatch()]() mutable {
    if (!stop) since_running = {};
    if (since_running.seconds() < kStoppingSeconds) return;
    try {
      save();
    } catch (const std::exception& error) {
      note(error.what());
    }
    std::_Exit(kInterrupted);
  });
}

}  // namespace ifsfit::cli
