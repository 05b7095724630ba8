// Holds copies of a figure against its own detail. Unlike registration, this finds a copy of which
// a part is missing, as under a rule, or of which a part sticks out, as in a tree.
#pragma once

#include <opencv2/core.hpp>

#include "search/core/context.hpp"

namespace ifsfit {

struct PeakCopy {
  Affine map;
  double merit = 0;  ///< The correlation of its detail with the figure's, on any scale.
};

struct Mass {
  Point place;
  double weight;
};

class Correlator {
 public:
  /// The figure is pooled into `side` cells along its longer side, and copied by so many `points`.
  Correlator(SearchContext& context, std::vector<Mass> figure, int side, int points);

  /// Of the figure's copy under this map; the identity gives the figure's own.
  cv::Mat1f detail_of(const Affine& map) const;
  /// From now on, copies are held against this detail.
  void look_for(const cv::Mat1f& detail);

  /// For each linear map, the best of all shifts.
  std::vector<PeakCopy> best_anywhere(std::span<const Affine> linear_maps) const;
  /// For one linear map, the best shift in each small square.
  std::vector<PeakCopy> best_everywhere(const Affine& linear) const;
  /// For each map, the best shift within two cells of its own.
  std::vector<PeakCopy> best_near(std::span<const Affine> maps) const;

  Point centre() const { return centre_; }

 private:
  /// The shifts that keep the copy about within the figure's box.
  Box shifts_for(const Affine& linear) const;
  std::vector<PeakCopy> best_within(std::span<const Affine> first_maps,
                                    std::span<const cv::Size> shifts) const;
  double norm_at(double scale) const;

  SearchContext& context_;
  std::vector<Mass> figure_;
  int side_;
  Box box_;
  Point centre_;
  std::vector<Point> hull_;
  Affine to_cells_;
  cv::Size size_;
  std::vector<double> log_norms_;  ///< Of a copy's detail, for scales from 1 down.
  CorrelationFieldPtr field_;
};

}  // namespace ifsfit
