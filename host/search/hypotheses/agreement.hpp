// How closely a drawing meets the picture where it meets it worst. Both are reduced to their detail
// at one scale, and compared in each of some hundred windows.
#pragma once

#include "search/hypotheses/detail_picture.hpp"

namespace ifsfit {

struct Agreement {
  /// The correlation of the details in the worst windows but a few, from 0 to 1. A gradient or a
  /// wrong probability hardly changes it.
  double shape = 0;
  double typical = 0;  ///< The same in the median window.
  /// The largest share of a band's detail that the drawing leaves over, beyond a sample's noise.
  double unexplained_shades = 1;
  double noise = 1;  ///< What even the best windows of the next finer band lack.
  /// What an exact code must reach. The cleaner the picture and the more maps, the more it is.
  double needed = 1;

  struct Window {
    Rectangle box;  ///< In pixels.
    double correlation;
    bool is_drawn;
  };
  std::vector<Window> windows = {};

  bool is_met() const { return shape >= needed; }
  /// The windows whose shape falls short of what is needed.
  std::vector<Rectangle> failures() const;
  /// Leaves out the windows that these boxes spoil, if they are few. Only clutter that is at most
  /// so many pixels wide may hide the drawing.
  void pass_over(std::span<const Rectangle> clutter, double widest);
  /// Needs no more than the same drawing reaches on a second sample of its own.
  void allow_for(const Agreement& second);
  /// The disagreement, as a share of what an exact code may have.
  double doubt() const { return (1 - shape) / std::max(1 - needed, 1e-9); }
};

/// What stands out from a reading's background. It keeps what the reading's mask throws away, such
/// as the lines between coloured discs.
class ContrastPicture {
 public:
  ContrastPicture(const Picture& picture, const Reading& reading);
  /// With other shades in the place of its picture's.
  ContrastPicture(const cv::Mat1b& contrast, const Reading& reading);

  /// Windows count where the drawing has detail, and where the reading's ink has.
  Agreement agreement_of(SearchContext& context, const Hypothesis& hypothesis) const;

 private:
  ContrastPicture(DetailPicture details, const Reading& reading);

  DetailPicture details_;
  double ink_cells_;
  bool is_smooth_;
  int band_;
  std::vector<bool> has_ink_;  ///< For each window.
};

}  // namespace ifsfit
