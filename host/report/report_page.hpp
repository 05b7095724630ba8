// report.html.
#pragma once

#include <map>

#include "ifsfit/report.hpp"

namespace ifsfit {

/// For the page of any type of figure: its head, the pictures, the measures, and links to `models`.
std::map<std::string, std::string> common_page_values(const FitRecord& fit,
                                                      const FolderFiles& models);

/// The page of a figure of affine copies.
std::string maps_page(const FitRecord& fit, const FolderFiles& models);

}  // namespace ifsfit
