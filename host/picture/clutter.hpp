// Titles, labels, colour bars and stray points: what lies about a figure.
#pragma once

#include <opencv2/core.hpp>

namespace ifsfit {

/// A fractal may itself lie in scattered pieces, so nothing is erased for being small or apart
/// alone: it must look like text or a bar and lie outside the rest, or be nearly nothing.
void erase_clutter(cv::Mat1b& ink);

}  // namespace ifsfit
