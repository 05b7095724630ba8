#include <malloc.h>

#include <cstdio>
#include <new>

#include "command_line.hpp"
#include "console.hpp"
#include "ifsfit/error.hpp"

namespace ifsfit::cli {
namespace {

int run(int count, const char* const* words) {
#ifdef __GLIBC__
  // Drawings of a few megabytes come and go by the thousand. Handing each back to the system would
  // mean faulting its pages in again.
  constexpr int kKeptBytes = 32 << 20;
  mallopt(M_MMAP_THRESHOLD, kKeptBytes);
  mallopt(M_TRIM_THRESHOLD, 4 * kKeptBytes);
#endif
  Arguments arguments;
  const Command command = parse_command_line(count, words, arguments);
  if (command == nullptr) return kDone;
  int status = kDone;
  with_thread_limit(arguments.fit.compute.threads, [&] { status = command(arguments); });
  clear_progress();
  if (std::fflush(stdout) != 0) throw Error("cannot write to standard output");
  return status;
}

}  // namespace
}  // namespace ifsfit::cli

int main(int count, char** words) {
  using namespace ifsfit::cli;
  try {
    return run(count, words);
  } catch (const ifsfit::InputError& error) {
    note(error.what());
    return kBadInput;
  } catch (const std::bad_alloc&) {
    note("out of memory");
  } catch (const std::exception& error) {
    note(error.what());
  }
  return kFailed;
}
