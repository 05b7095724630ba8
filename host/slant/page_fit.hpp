// The fit of a photographed page. The page is laid flat, so that the search sees only affine maps.
#pragma once

#include "backend/backend.hpp"
#include "ifsfit/record.hpp"
#include "picture/page.hpp"

namespace ifsfit {

/// The record shows the flat page, and the model's view leads back to the photograph.
FitRecord fit_page(const Page& page, Picture photograph, const FitOptions& options,
                   Backend& backend, Stopwatch clock);

/// The page as the view shows it, if the view has the slant of such a photograph.
std::optional<Picture> flat_in_view(const Picture& photograph, const View& view);

}  // namespace ifsfit
