// The whole program, for main() and for the Python package.
#pragma once

namespace ifsfit::cli {

/// Returns the exit status, with all output flushed.
int run_program(int count, const char* const* words);

}  // namespace ifsfit::cli
