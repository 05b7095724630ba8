// The input is a payload, wrapped here, since a fuzzer would never guess a checksum.
#include "codec/container.hpp"
#include "codec/pifs/code.hpp"
#include "ifsfit/error.hpp"
#include "ifsfit/pifs.hpp"

// NOLINTNEXTLINE(readability-identifier-naming): libFuzzer's name.
extern "C" int LLVMFuzzerTestOneInput(const char* bytes, std::size_t size) {
  constexpr int kQuickPixels = 1 << 16;
  const std::string file = ifsfit::wrap(ifsfit::kPifsFile, {bytes, size});
  try {
    if (ifsfit::read_pifs(file).planes[0].size.area() < kQuickPixels) ifsfit::decode_pifs(file);
  } catch (const ifsfit::InputError&) {
  }
  return 0;
}
