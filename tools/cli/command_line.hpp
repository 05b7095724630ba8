// The grammar of the command line. Only the files that declare flags see CLI11, which is slow to
// compile.
#pragma once

#include "commands.hpp"

namespace ifsfit::cli {

using Command = int (*)(Arguments&);

/// Returns null if it has answered by itself, with help or the version. Throws an InputError for
/// bad usage.
Command parse_command_line(int count, const char* const* words, Arguments& arguments);

}  // namespace ifsfit::cli
