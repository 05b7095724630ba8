// The fit of a photographed page. The page is laid flat, so that the search sees only affine maps.
#pragma once

#include "backend/backend.hpp"
#include "ifsfit/record.hpp"
#include "picture/page.hpp"

namespace ifsfit {

struct FlatPage {
  Picture picture;
  cv::Matx33d to_page;  ///< From its pixels to those of the page's picture.
};

/// Fits the page quickly, finds the slant that suits those codes, and fits again without it.
FlatPage laid_flat(const Page& page, const FitOptions& options, Backend& backend, Stopwatch clock);

/// One side of the view is seen clearly smaller than the other.
bool is_slanted(const cv::Matx33d& to_photograph, const View& view);

/// The flat drawing as the camera would have seen it.
Picture seen_in_photograph(const Picture& drawing, const cv::Matx33d& to_photograph, cv::Size size,
                           Color paper);

}  // namespace ifsfit
