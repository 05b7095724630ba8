// The input is a payload, wrapped here, since a fuzzer would never guess a checksum.
#include "codec/container.hpp"
#include "ifsfit/contour.hpp"
#include "ifsfit/error.hpp"

// NOLINTNEXTLINE(readability-identifier-naming): libFuzzer's name.
extern "C" int LLVMFuzzerTestOneInput(const char* bytes, std::size_t size) {
  constexpr int kQuickPixels = 1 << 20;
  try {
    for (const auto& outline :
         ifsfit::decode_contours(ifsfit::wrap(ifsfit::kContourFile, {bytes, size}))) {
      if (outline.width * outline.height < kQuickPixels) ifsfit::fill_outline(outline);
    }
  } catch (const ifsfit::InputError&) {
  }
  return 0;
}
