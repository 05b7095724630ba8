// The terminal: notes, progress and Ctrl-C. Results go to standard output, all this to standard
// error.
#pragma once

#include <atomic>
#include <nlohmann/json.hpp>
#include <string_view>

#include "ifsfit/engine.hpp"

namespace ifsfit::cli {

/// One line, in which no character of a user's text can act on the terminal.
void note(std::string_view text);

/// Rewrites the progress line, a few times a second. Does nothing unless there is a terminal.
void show_progress(std::string_view text);
/// The same, but with no terminal it leaves a line in the log now and then.
void show_long_progress(std::string_view text);
void clear_progress();

/// From now on, a first Ctrl-C or SIGTERM only sets this flag. A second one ends the program.
const std::atomic<bool>& catch_interrupts();

/// For `auto`, says which back end it took and why.
void announce(const Engine& engine, const ComputeOptions& asked);

/// For --json: indented, with a final newline.
std::string json_object(const nlohmann::ordered_json& fields);

}  // namespace ifsfit::cli
