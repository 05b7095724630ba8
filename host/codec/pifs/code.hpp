// A partitioned IFS as a file holds it; docs/codec-formats.md specifies every field.
#pragma once

#include <opencv2/core.hpp>
#include <string>
#include <string_view>
#include <vector>

namespace ifsfit {

inline constexpr int kSymmetries = 8;
inline constexpr int kLargestRange = 64;
/// Near domains lie on a square of this many places each way, about the range's own centre.
inline constexpr int kNearPlaces = 8;
/// Far domains come from the tile that holds the range, so that time grows with the area only.
inline constexpr int kTileSide = 512;
/// Contrast stays below 1, or the iteration need not converge.
inline constexpr double kMostContrast = 0.99;

enum class Source { kFlat, kNear, kFar };

/// How a range is made, apart from its mean.
struct Recipe {
  Source source = Source::kFlat;
  int domain = 0;
  int symmetry = 0;
  int contrast = 0;  ///< In levels, either way from 0.
};

struct Range {
  int x, y, size;
  Recipe recipe;
  int mean = 0;  ///< In sixteenths of a grey level.
};

/// One channel. Its size is padded to whole ranges.
struct PlaneCode {
  cv::Size size;
  std::vector<Range> ranges;  ///< The largest blocks row by row, and each quadtree depth first.
};

struct PifsCode {
  int width = 0, height = 0;
  int largest = 0, smallest = 0;  ///< Sides of ranges.
  int mean_step = 0;              ///< A mean's quantum times the range's side, in sixteenths.
  std::vector<PlaneCode> planes;  ///< Brightness; in colour, then two of chroma at half size.

  bool full_chroma = false;  ///< Never in a file.

  /// Throws if the picture, or its padded form, is past the limit.
  void check_size() const;
  cv::Size visible_size(std::size_t plane) const;
  cv::Size padded_size(std::size_t plane) const;
};

int contrast_levels(int size);

inline double contrast_of(const Recipe& recipe, int size) {
  return kMostContrast * recipe.contrast / contrast_levels(size);
}

/// The domain's pixel that lands on (x, y) of a block whose last row and column are `last`.
inline cv::Point turned(int symmetry, int x, int y, int last) {
  const int column = (symmetry & 1) != 0 ? last - x : x;
  const int row = (symmetry & 2) != 0 ? last - y : y;
  return (symmetry & 4) != 0 ? cv::Point(row, column) : cv::Point(column, row);
}

/// The domains open to a range. They are blocks of the range's size in the plane halved.
class DomainPlaces {
 public:
  DomainPlaces(cv::Size plane, int x, int y, int size);

  int far_count() const { return columns_ * rows_; }
  cv::Point corner(const Recipe& recipe) const;

 private:
  cv::Point last_, centred_, first_far_;
  int near_step_, far_step_, columns_, rows_;
};

/// Rounds the means as it goes, so that `code` ends as the reader will find it.
std::string write_pifs(PifsCode& code);
PifsCode read_pifs(std::string_view file);

}  // namespace ifsfit
