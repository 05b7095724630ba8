#include <cstdlib>

#include "program.hpp"

int main(int count, char** words) {
  // Without destructors, which would wait for a GPU that is still starting.
  std::quick_exit(ifsfit::cli::run_program(count, words));
}
