// The flags that commands of every kind share.
#pragma once

#include "flags.hpp"

namespace ifsfit::cli {

void add_output(const Flags& flags, Arguments& a, const std::string& help);
void add_json(const Flags& flags, Arguments& a);
void add_threads(const Flags& flags, Arguments& a);
void add_compute(const Flags& flags, Arguments& a);
void add_background(const Flags& flags, Arguments& a);
void add_ink(const Flags& flags, Arguments& a);

}  // namespace ifsfit::cli
