// Any bytes are refused with an InputError, or give a whole picture.
#include <cstdlib>

#include "ifsfit/error.hpp"
#include "ifsfit/formats.hpp"

// NOLINTNEXTLINE(readability-identifier-naming): libFuzzer's name.
extern "C" int LLVMFuzzerTestOneInput(const char* bytes, std::size_t size) {
  try {
    const ifsfit::Picture picture = ifsfit::parse_picture({bytes, size});
    if (std::ssize(picture.pixels) != std::int64_t{picture.width} * picture.height) std::abort();
  } catch (const ifsfit::InputError&) {
    return 0;
  }
  return 0;
}
