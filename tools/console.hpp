// The terminal: notes, progress and Ctrl-C. Results go to standard output, all this to standard
// error.
#pragma once

#include <atomic>
#include <memory>
#include <string_view>

#include "backend/backend.hpp"
#include "ifsfit/compute.hpp"

namespace ifsfit::cli {

/// One line, in which no character of a user's text can act on the terminal.
void note(std::string_view text);

/// Rewrites the progress line, a few times a second. Does nothing unless there is a terminal.
void show_progress(std::string_view text);
void clear_progress();

/// From now on, a first Ctrl-C or SIGTERM only sets this flag. A second one ends the program.
const std::atomic<bool>& catch_interrupts();

/// Opens the back end; for `auto`, says which it took and why.
std::unique_ptr<Backend> announce_backend(const ComputeOptions& options);

}  // namespace ifsfit::cli
