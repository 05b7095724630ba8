#include <cstdlib>
#include <filesystem>
#include <vector>

#include "program.hpp"

int main(int count, char** given) {
  std::vector<const char*> words(given, given + count);
  // The bundle's check-gpu is a link to this program.
  if (count > 0 && std::filesystem::path(words[0]).filename() == "check-gpu")
    words.insert(words.begin() + 1, "check-gpu");
  // Without destructors, which would wait for a GPU that is still starting.
  std::quick_exit(ifsfit::cli::run_program(static_cast<int>(words.size()), words.data()));
}
