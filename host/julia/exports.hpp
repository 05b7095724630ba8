// A Julia set in the formats of other programs.
#pragma once

#include <string>

#include "ifsfit/model.hpp"

namespace ifsfit {

std::string julia_latex(const Julia& julia);

/// It needs only Python's own library.
std::string julia_script(const Julia& julia, const View& view);

/// The set itself, as flam3's game draws it. Throws an InputError unless the power is 2.
std::string julia_flame(const Julia& julia, const View& view);

}  // namespace ifsfit
