// A figure of affine copies in the formats of other programs; see ifsfit/book.hpp.
#pragma once

#include "ifsfit/book.hpp"

namespace ifsfit {

std::string maps_latex(const Model& model);
std::string maps_script(const Model& model);
std::vector<std::string> export_maps(const Model& model, const std::filesystem::path& path,
                                     std::optional<int> depth);

}  // namespace ifsfit
