// Any table or array is refused with an InputError, or gives a whole density.
#include <cstdlib>

#include "ifsfit/density.hpp"
#include "ifsfit/error.hpp"

// NOLINTNEXTLINE(readability-identifier-naming): libFuzzer's name.
extern "C" int LLVMFuzzerTestOneInput(const char* bytes, std::size_t size) {
  try {
    const ifsfit::DensityMap density = ifsfit::parse_density({bytes, size});
    if (std::ssize(density.values) != std::int64_t{density.width} * density.height) std::abort();
  } catch (const ifsfit::InputError&) {
    return 0;
  }
  return 0;
}
