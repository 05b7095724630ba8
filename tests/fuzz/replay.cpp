// Stands in for libFuzzer in an ordinary build: runs a target once on each file that is named.
#include <span>

#include "ifsfit/files.hpp"

// NOLINTNEXTLINE(readability-*): libFuzzer's name, which a unity build has already defined.
extern "C" int LLVMFuzzerTestOneInput(const char* bytes, std::size_t size);

int main(int count, char** paths) {
  for (const char* path : std::span(paths, count).subspan(1)) {
    const std::string bytes = ifsfit::read_file_start(path, SIZE_MAX);
    LLVMFuzzerTestOneInput(bytes.data(), bytes.size());
  }
  return 0;
}
