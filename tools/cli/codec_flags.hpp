// The flags of `pifs` and `contour`.
#pragma once

#include "flags.hpp"

namespace ifsfit::cli {

void add_pifs_encode(const Flags& flags, Arguments& a);
void add_pifs_decode(const Flags& flags, Arguments& a);
void add_contour_encode(const Flags& flags, Arguments& a);
void add_contour_decode(const Flags& flags, Arguments& a);

}  // namespace ifsfit::cli
