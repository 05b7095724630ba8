// A picture on the grid on which hypotheses are drawn and held against it.
#pragma once

#include <opencv2/core.hpp>

#include "search/core/context.hpp"
#include "search/hypotheses/hypothesis.hpp"

namespace ifsfit {

/// The sums of squares and products of one patch's details.
struct PatchFit {
  double picture = 0, cross = 0, drawing = 0;

  /// What is left of the picture when the drawing, times `gain`, is taken from it.
  double rest(double gain) const {
    return std::max(0.0, picture - gain * (2 * cross - gain * drawing));
  }
  /// The same at the best gain.
  double least_rest() const { return rest(cross > 0 ? cross / drawing : 0); }

  void add(const PatchFit& other) {
    *this = {picture + other.picture, cross + other.cross, drawing + other.drawing};
  }
};

struct Band {
  std::vector<PatchFit> patches;
  double details_per_patch = 0;

  PatchFit total() const;
};

class DetailPicture {
 public:
  /// The colours of the pixels in `box`, as they show on `backdrop`. Every game is drawn on it with
  /// the same points, enough for so many pixels of ink.
  DetailPicture(const Picture& picture, cv::Rect box, Color backdrop, double ink_pixels);
  /// `shades` are those of the box, up to 255, and 0 on any paper.
  DetailPicture(const cv::Mat& shades, cv::Rect box, double ink_pixels,
                int patch_quads = detail::Pyramid().patch_quads);

  /// Draws the hypothesis, and compares the two in each band, the finest first.
  std::vector<Band> compare(SearchContext& context, const Hypothesis& hypothesis) const;
  /// The same for a plain hypothesis and for its maps with other probabilities, in one call.
  std::array<std::vector<Band>, 2> compare_both(SearchContext& context,
                                                const Hypothesis& hypothesis,
                                                const Code& reweighed) const;

  /// The sum of the squares of one band's details.
  double energy(int band) const;
  double pixels_per_cell() const { return block_; }
  int patches(int band) const { return field_->shape.patches(band); }
  int patch_at(int band, Point pixel) const;
  Rectangle pixels_of(int band, int patch) const;
  /// The patches of a `finer` band, added up within each patch of `band`.
  std::vector<PatchFit> pooled_into(int band, const std::vector<Band>& bands, int finer) const;

 private:
  void make_field(const cv::Mat& shades, const cv::Scalar& blank, int patch_quads);
  /// For a hypothesis that has colours of its own.
  std::vector<detail::PatchSums> compare_rendered(SearchContext& context,
                                                  const Hypothesis& hypothesis) const;
  std::vector<detail::PatchSums> compare_sketched(SearchContext& context,
                                                  const Hypothesis& hypothesis,
                                                  std::span<const Code> variants) const;
  std::vector<Band> bands_of(std::span<const detail::PatchSums> sums) const;
  detail::Look look_of(const Hypothesis& hypothesis) const;

  cv::Rect box_;
  int block_;
  std::int64_t points_;
  Affine to_cells_;       ///< From pixels.
  cv::Matx33f channels_;  ///< From red, green and blue.
  DetailFieldPtr field_;
};

/// The ink's bounding box and a margin, within the picture.
cv::Rect box_about(const cv::Mat1b& ink);

}  // namespace ifsfit
