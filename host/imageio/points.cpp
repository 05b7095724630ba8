#include "imageio/points.hpp"

#include <fmt/core.h>

#include <set>
#include "ifsfit/text.hpp"
#include "model/formats/formats.hpp"
#include "model/geometry.hpp"
#include "model/random.hpp"

namespace ifsfit {
namespace {

constexpr std::size_t kLeastBinnedPoints = 10;
constexpr std::size_t kRowsSniffed = 1000;
constexpr std::size_t kMostLabels = 64;
/// Bins along the longer side, for the root of the number of points.
constexpr double kBinsPerRoot = 2.5;
constexpr double kLeastBins = 64;
constexpr double kMostBins = 600;
/// Points have no aspect ratio, so bins are oblong if square ones would leave fewer than this share
/// along the shorter side.
constexpr double kLeastAspect = 0.4;
/// A few far points must not shrink the rest to a dot.
constexpr double kStrayingShare = 0.0005;
constexpr double kBinMargin = 0.06;
/// The bins are laid out from a sample of so many points, which have the most bins,
constexpr std::size_t kSurveyedPoints = 300'000;
/// or of so much text.
constexpr std::streamoff kSurveyedBytes = std::streamoff{16} << 20;
constexpr std::streamoff kPieceBytes = std::streamoff{1} << 20;

bool is_finite(Point point) { return std::isfinite(point.x) && std::isfinite(point.y); }

std::pair<double, double> bulk_range(std::span<const Point> points, double Point::*axis) {
  std::vector<double> values;
  for (const Point& point : points) values.push_back(point.*axis);
  const auto straying =
      static_cast<std::ptrdiff_t>(kStrayingShare * static_cast<double>(values.size()));
  std::ranges::nth_element(values, values.begin() + straying);
  const double low = values[straying];
  std::ranges::nth_element(values, values.end() - 1 - straying);
  return {low, values.end()[-1 - straying]};
}

class Bins {
 public:
  explicit Bins(std::vector<Point> sample) {
    std::erase_if(sample, [](Point point) { return !is_finite(point); });
    require(sample.size() >= kLeastBinnedPoints,
            fmt::format("there are {} points, and a fit needs at least {}", sample.size(),
                        kLeastBinnedPoints));
    const auto [left, right] = bulk_range(sample, &Point::x);
    const auto [bottom, top] = bulk_range(sample, &Point::y);
    const double side = std::max(right - left, top - bottom);
    require(side > 0 && std::isfinite(side), "the points all lie in one place, or too far apart");
    const double bins = std::clamp(kBinsPerRoot * std::sqrt(sample.size()), kLeastBins, kMostBins);
    const auto unit = [&](double extent) {
      return extent > 0 && extent < kLeastAspect * side ? extent : side;
    };
    const Point units{unit(right - left), unit(top - bottom)};
    const Point low = Point{left, bottom} - kBinMargin * units;
    const auto width =
        static_cast<int>(std::ceil(((right - left) / units.x + 2 * kBinMargin) * bins));
    const auto height =
        static_cast<int>(std::ceil(((top - bottom) / units.y + 2 * kBinMargin) * bins));
    const View view{low.x, low.y, low.x + width * units.x / bins, low.y + height * units.y / bins,
                    width, height};
    check_view(view);
    density_ = {width, height, std::vector<double>(static_cast<std::size_t>(width) * height), view};
    to_bins_ = plane_to_pixels(view);
  }

  void add(Point point) {
    gaps_ += is_finite(point) ? 0 : 1;
    const Point at = to_bins_ * point;
    if (at.x >= 0 && at.y >= 0 && at.x < density_.width && at.y < density_.height)
      ++density_.values[static_cast<std::size_t>(at.y) * density_.width + static_cast<int>(at.x)];
  }

  DensityMap finish() && {
    if (gaps_ > 0)
      density_.warnings.push_back(
          fmt::format("skipped {} point{} with a coordinate that is missing, NaN or infinite",
                      gaps_, gaps_ == 1 ? "" : "s"));
    return std::move(density_);
  }

 private:
  DensityMap density_;
  std::size_t gaps_ = 0;
  Affine to_bins_;
};

/// The columns named x and y, or else the only two that hold coordinates.
class PointColumns {
 public:
  PointColumns(const std::vector<std::string>& names, std::span<const TableRow> rows)
      : count_(rows.back().numbers.size()) {
    const auto column_named = [&](std::string_view name) {
      const auto is_it = [&](std::string_view each) {
        return each.substr(0, each.find_first_of(" ([")) == name;
      };
      return static_cast<std::size_t>(std::ranges::find_if(names, is_it) - names.begin());
    };
    columns_ = {column_named("x"), column_named("y")};
    has_z_ = column_named("z") < names.size();
    if (std::ranges::max(columns_) < names.size()) return;
    // The first row may be a header of numbers.
    const std::span later = rows.subspan(rows.size() > 1 ? 1 : 0);
    const bool are_even = std::ranges::all_of(
        later, [&](const TableRow& row) { return row.numbers.size() == count_; });
    const auto found = are_even ? coordinate_columns(later.size(), count_,
                                                     [&](std::size_t row, std::size_t column) {
                                                       return later[row].numbers[column];
                                                     })
                                : std::nullopt;
    columns_ = found.value_or(std::array<std::size_t, 2>{0, 1});
    count_ = found ? count_ : 2;
  }

  Point operator()(const TableRow& row) const {
    if (row.numbers.size() != count_) {
      refuse_line(
          row.line,
          fmt::format(
              "a point is {} numbers, but this row has {}; a header can name the columns x and y",
              count_ == 2 ? "two" : std::to_string(count_), row.numbers.size()));
    }
    return {row.numbers[columns_[0]], row.numbers[columns_[1]]};
  }

  bool has_z() const { return has_z_; }

  /// As a table without names is written: each column of data has its number.
  bool is_header(const TableRow& row) const {
    return count_ > 2 && row.numbers.size() <= count_ && row.numbers.size() > 1 &&
           row.numbers[0] == 0 && row.numbers[1] == 1 &&
           row.numbers.back() == static_cast<double>(row.numbers.size() - 1);
  }

 private:
  std::size_t count_;
  bool has_z_ = false;
  std::array<std::size_t, 2> columns_{};
};

/// About `bytes` more of the file, up to the end of a line, decoded.
std::string next_lines(std::istream& file, std::streamoff bytes) {
  std::string piece(bytes, 0);
  piece.resize(file.read(piece.data(), bytes).gcount());
  for (char letter = 0; letter != '\n' && file.get(letter);) piece += letter;
  return decode_text(piece);
}

/// Reads all of the first piece, and the first `share` of each later one. Tells whether the points
/// have a z.
bool read_points(std::istream& file, std::streamoff piece_bytes, double share,
                 const std::function<void(Point)>& on_point) {
  file.clear();
  file.seekg(0);
  TableReader reader(true);
  std::optional<PointColumns> columns;
  std::vector<TableRow> first_rows;
  const auto choose_columns = [&] {
    const PointColumns& chosen = columns.emplace(reader.names(), first_rows);
    for (const TableRow& row :
         std::span(first_rows).subspan(chosen.is_header(first_rows.front()) ? 1 : 0))
      on_point(chosen(row));
  };
  std::size_t count = 0;
  while (file) {
    const std::string text = next_lines(file, piece_bytes);
    const auto wanted =
        static_cast<std::size_t>((columns ? share : 1) * static_cast<double>(text.size()));
    const std::size_t end = std::min(text.find('\n', wanted), text.size());
    reader.read(std::string_view(text).substr(0, end), [&](const TableRow& row) {
      if (++count > kMostBinnedPoints)
        refuse_line(row.line, fmt::format("there are more than {} points", kMostBinnedPoints));
      if (columns) return on_point((*columns)(row));
      first_rows.push_back(row);
      if (first_rows.size() == kRowsSniffed) choose_columns();
    });
    reader.skip(std::string_view(text).substr(end));
  }
  reader.finish();
  if (!columns) choose_columns();
  return columns && columns->has_z();
}

}  // namespace

std::optional<std::array<std::size_t, 2>> coordinate_columns(
    std::size_t rows, std::size_t columns,
    const std::function<double(std::size_t, std::size_t)>& value_at) {
  if (columns == 2) return std::array<std::size_t, 2>{0, 1};
  rows = std::min(rows, kRowsSniffed);
  std::vector<std::size_t> found;
  for (std::size_t column = 0; column < columns && found.size() < 3; ++column) {
    std::set<double> values;
    bool are_whole = true;
    bool rise = true;
    for (std::size_t row = 0; row < rows; ++row) {
      const double value = value_at(row, column);
      if (!std::isfinite(value)) continue;
      are_whole &= value == std::floor(value);
      rise &= values.empty() || value > *values.rbegin();
      values.insert(value);
    }
    if (!are_whole || !(rise || values.size() <= std::min(kMostLabels, rows / 2)))
      found.push_back(column);
  }
  return found.size() == 2 ? std::optional(std::array{found[0], found[1]}) : std::nullopt;
}

DensityMap bin_points(std::size_t count, const std::function<Point(std::size_t)>& point_at) {
  // At random, since points in the order of their addresses would beat against any fixed step.
  Random random(0);
  std::vector<Point> sample;
  const std::size_t apart = std::max<std::size_t>(count / kSurveyedPoints, 1);
  for (std::size_t first = 0; first + apart <= count; first += apart)
    sample.push_back(point_at(first + random.below(apart)));
  Bins bins(sample);
  for (std::size_t index = 0; index < count; ++index) bins.add(point_at(index));
  return std::move(bins).finish();
}

DensityMap bin_table(std::istream& file) {
  std::array<char, 2> start{' ', ' '};
  file.read(start.data(), start.size());
  file.clear();
  const std::streamoff size = file.seekg(0, std::ios::end).tellg();
  // Only the start of a file tells that it is UTF-16, so such a file is decoded whole.
  const bool is_whole = is_utf16({start.data(), start.size()});
  const std::streamoff piece = is_whole ? size + 1 : std::min(size + 1, kPieceBytes);
  const bool is_short = is_whole || size <= kSurveyedBytes;

  std::vector<Point> sample;
  const bool has_z =
      read_points(file, piece, is_short ? 1 : kSurveyedBytes / static_cast<double>(size),
                  [&](Point point) { sample.push_back(point); });
  Bins bins(sample);
  if (is_short) {
    for (const Point point : sample) bins.add(point);
  } else {
    read_points(file, piece, 1, [&](Point point) { bins.add(point); });
  }
  DensityMap density = std::move(bins).finish();
  if (has_z) density.warnings.emplace_back(kIgnoredZ);
  return density;
}

}  // namespace ifsfit
