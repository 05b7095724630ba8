#include "program.hpp"

#include <malloc.h>

#include <cstdio>
#include <cstdlib>
#include <new>

#include "command_line.hpp"
#include "console.hpp"
#include "ifsfit/error.hpp"
#include "ifsfit/files.hpp"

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
  // The driver reads this when it starts. With its default of 8, a batch's workers wait for each
  // other.
  setenv("CUDA_DEVICE_MAX_CONNECTIONS", "32", 0);
  Arguments arguments;
  const Command command = parse_command_line(count, words, arguments);

  std::vector<Path> inputs = arguments.inputs;
  inputs.insert(inputs.end(), {arguments.input, arguments.second, arguments.mask, arguments.start,
                               arguments.config});
  if (command != fit_command || !goes_on_in_place(arguments)) inputs.push_back(arguments.init);
  const InputGuard guard(inputs);

  int status = kDone;
  if (command != nullptr)
    with_thread_limit(arguments.fit.compute.threads, [&] { status = command(arguments); });
  clear_progress();
  if (std::fflush(stdout) != 0) throw Error("cannot write to standard output");
  return status;
}

}  // namespace

int run_program(int count, const char* const* words) {
  int status = kFailed;
  try {
    return run(count, words);
  } catch (const InputError& error) {
    note(error.what());
    status = kBadInput;
  } catch (const std::bad_alloc&) {
    note("out of memory");
  } catch (const std::exception& error) {
    note(error.what());
  }
  static_cast<void>(std::fflush(stdout));
  return status;
}

}  // namespace ifsfit::cli
