// A trunk of lines ends where its copies start.
#pragma once

#include "search/trees/tree_fitter.hpp"

namespace ifsfit {

/// Whether the cell that holds this place is marked.
inline bool is_marked(const cv::Mat1b& marks, Point at) {
  return at.x >= 0 && at.y >= 0 && at.x < marks.cols && at.y < marks.rows &&
         marks(static_cast<int>(at.y), static_cast<int>(at.x)) != 0;
}

/// Strokes along the ink from a tree's foot to those of its copies, or none if there are no such.
/// All is in cells.
std::vector<TrunkPart> stems_to_copies(const Code& code, Point foot, const cv::Mat1b& near_ink);

/// Gives a tree of lines such a trunk, unless it then fits clearly worse. Left free, a trunk may
/// stop short of every fork, or run on where a copy goes straight on.
void join_copies(TreeFitter& fitter, TreeFit& fit);

}  // namespace ifsfit
