// Panels, window frames and axes: what encloses a figure.
#pragma once

#include <opencv2/core.hpp>
#include <optional>

namespace ifsfit {

/// The largest blot, if it has a rectangular outline and is more open than its own holes.
std::optional<cv::Rect> find_panel(const cv::Mat1b& ink);

/// The same for a panel too pale to be ink, which grid lines in the page's colour may cross.
std::optional<cv::Rect> find_pale_panel(const cv::Mat1b& ink, const cv::Mat1b& tinted);

/// The same for a window or a plot within a transparent margin, which may hold its shadow and
/// labels. Its corners may be rounded.
std::optional<cv::Rect> find_opaque_panel(const cv::Mat1b& alpha);

/// Erases axes, frames, title bars and grid lines, with all that lies beyond them. Returns what
/// they enclose, if there were any.
std::optional<cv::Rect> erase_frame(cv::Mat1b& ink);

}  // namespace ifsfit
