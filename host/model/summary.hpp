// A figure of affine copies in words.
#pragma once

#include "ifsfit/description.hpp"

namespace ifsfit {

/// See summary_text.
std::string maps_summary(const Model& model);

}  // namespace ifsfit
