#include "imageio/points.hpp"

#include <fmt/core.h>

#include "ifsfit/text.hpp"
#include "model/formats/formats.hpp"
#include "model/geometry.hpp"
#include "model/random.hpp"

namespace ifsfit {
namespace {

constexpr std::size_t kLeastBinnedPoints = 10;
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
  explicit Bins(std::span<const Point> sample) {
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
    density = {width, height, std::vector<double>(static_cast<std::size_t>(width) * height), view};
    to_bins_ = plane_to_pixels(view);
  }

  void add(Point point) {
    const Point at = to_bins_ * point;
    if (at.x >= 0 && at.y >= 0 && at.x < density.width && at.y < density.height)
      ++density.values[static_cast<std::size_t>(at.y) * density.width + static_cast<int>(at.x)];
  }

  DensityMap density;

 private:
  Affine to_bins_;
};

/// The columns named x and y, or else the only two.
class PointColumns {
 public:
  explicit PointColumns(const std::vector<std::string>& names) {
    const auto column_named = [&](std::string_view name) {
      const auto is_it = [&](std::string_view each) {
        return each.substr(0, each.find_first_of(" ([")) == name;
      };
      return static_cast<std::size_t>(std::ranges::find_if(names, is_it) - names.begin());
    };
    is_named_ = std::max(column_named("x"), column_named("y")) < names.size();
    x_ = is_named_ ? column_named("x") : 0;
    y_ = is_named_ ? column_named("y") : 1;
  }

  Point operator()(const TableRow& row) const {
    if (!is_named_ && row.numbers.size() != 2) {
      refuse_line(row.line, fmt::format("a point is two numbers, but this row has {}; a header can "
                                        "name the columns x and y",
                                        row.numbers.size()));
    }
    return {row.numbers[x_], row.numbers[y_]};
  }

 private:
  bool is_named_;
  std::size_t x_, y_;
};

/// About `bytes` more of the file, up to the end of a line, decoded.
std::string next_lines(std::istream& file, std::streamoff bytes) {
  std::string piece(bytes, 0);
  piece.resize(file.read(piece.data(), bytes).gcount());
  for (char letter = 0; letter != '\n' && file.get(letter);) piece += letter;
  return decode_text(piece);
}

/// Reads all of the first piece, and the first `share` of each later one.
void read_points(std::istream& file, std::streamoff piece_bytes, double share,
                 const std::function<void(Point)>& on_point) {
  file.clear();
  file.seekg(0);
  TableReader reader;
  std::optional<PointColumns> columns;
  std::size_t count = 0;
  while (file) {
    const std::string text = next_lines(file, piece_bytes);
    const auto wanted =
        static_cast<std::size_t>((columns ? share : 1) * static_cast<double>(text.size()));
    const std::size_t end = std::min(text.find('\n', wanted), text.size());
    reader.read(std::string_view(text).substr(0, end), [&](const TableRow& row) {
      if (++count > kMostBinnedPoints)
        refuse_line(row.line, fmt::format("there are more than {} points", kMostBinnedPoints));
      if (!columns) columns.emplace(reader.names());
      on_point((*columns)(row));
    });
    reader.skip(std::string_view(text).substr(end));
  }
  reader.finish();
}

}  // namespace

DensityMap bin_points(std::size_t count, const std::function<Point(std::size_t)>& point_at) {
  const auto checked = [&](std::size_t index) {
    const Point point = point_at(index);
    if (!std::isfinite(point.x) || !std::isfinite(point.y))
      throw InputError(fmt::format("point {} holds NaN or infinity", index + 1));
    return point;
  };
  // At random, since points in the order of their addresses would beat against any fixed step.
  Random random(0);
  std::vector<Point> sample;
  const std::size_t apart = std::max<std::size_t>(count / kSurveyedPoints, 1);
  for (std::size_t first = 0; first + apart <= count; first += apart)
    sample.push_back(checked(first + random.below(apart)));
  Bins bins(sample);
  for (std::size_t index = 0; index < count; ++index) bins.add(checked(index));
  return std::move(bins.density);
}

DensityMap bin_table(std::istream& file) {
  std::array<char, 2> start{' ', ' '};
  file.read(start.data(), start.size());
  file.clear();
  const std::streamoff size = file.seekg(0, std::ios::end).tellg();
  // Only the start of a file tells that it is UTF-16, so such a file is decoded whole.
  const bool is_utf16 = start[0] == 0 || start[1] == 0 || start[0] == '\xFF' || start[0] == '\xFE';
  const std::streamoff piece = is_utf16 ? size + 1 : std::min(size + 1, kPieceBytes);
  const bool is_short = is_utf16 || size <= kSurveyedBytes;

  std::vector<Point> sample;
  read_points(file, piece, is_short ? 1 : kSurveyedBytes / static_cast<double>(size),
              [&](Point point) { sample.push_back(point); });
  Bins bins(sample);
  if (is_short) {
    for (const Point point : sample) bins.add(point);
  } else {
    read_points(file, piece, 1, [&](Point point) { bins.add(point); });
  }
  return std::move(bins.density);
}

}  // namespace ifsfit
