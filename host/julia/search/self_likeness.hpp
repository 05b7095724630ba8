// The map of a Julia set takes the set onto itself. So the n-th power of its picture is that
// picture again, but for a scale and a shift, and those give the view and the constant.
#pragma once

#include <optional>

#include "backend/backend.hpp"
#include "julia/search/placing.hpp"

namespace ifsfit {

/// From a picture's edge_strengths. Nothing if no map takes them onto themselves.
std::optional<Placing> place_by_edges(Backend& backend, const cv::Mat1f& strengths);

}  // namespace ifsfit
