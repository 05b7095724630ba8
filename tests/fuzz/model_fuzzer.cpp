// Any text is refused with an InputError, or gives a model that survives being written and read.
#include <cstdlib>

#include "ifsfit/error.hpp"
#include "model/formats/formats.hpp"

// NOLINTNEXTLINE(readability-identifier-naming): libFuzzer's name.
extern "C" int LLVMFuzzerTestOneInput(const char* bytes, std::size_t size) {
  ifsfit::Model model;
  try {
    model = ifsfit::parse_model({bytes, size});
  } catch (const ifsfit::InputError&) {
    return 0;
  }
  const ifsfit::Model again = ifsfit::parse_model(ifsfit::format_json(model));
  if (again.maps != model.maps || again.rule != model.rule || again.trunk != model.trunk ||
      again.placements != model.placements)
    std::abort();
  return 0;
}
