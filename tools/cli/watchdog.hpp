// Decoders and passes over a huge picture cannot be interrupted, so the program is ended around
// them.
#pragma once

#include <atomic>
#include <filesystem>
#include <functional>
#include <optional>
#include <thread>

#include "ifsfit/stopwatch.hpp"

namespace ifsfit::cli {

/// A thread that keeps watch for as long as it lives.
using Watchdog = std::jthread;

/// Ends the program once `stop` is set, or with an error that names `input` once `clock` is well
/// past the limit. Nothing may be written meanwhile.
[[nodiscard]] Watchdog watch_reading(const std::filesystem::path& input, Stopwatch clock,
                                     std::optional<double> limit, const std::atomic<bool>& stop);

/// If the program is still at work a moment after `stop` was set, calls `save` and ends it.
[[nodiscard]] Watchdog watch_stopping(const std::atomic<bool>& stop, std::function<void()> save);

}  // namespace ifsfit::cli
