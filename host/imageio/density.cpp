#include "ifsfit/density.hpp"

#include <fmt/core.h>

#include "ifsfit/files.hpp"
#include "ifsfit/text.hpp"
#include "imageio/npy.hpp"
#include "model/formats/formats.hpp"
#include "model/geometry.hpp"

namespace ifsfit {
namespace {

constexpr std::size_t kMaxDensityFileBytes = std::size_t{1} << 30;
constexpr std::size_t kMostPoints = 20'000'000;
constexpr std::size_t kLeastPoints = 10;
/// Bins along the longer side, for the root of the number of points.
constexpr double kBinsPerRoot = 1.2;
constexpr double kLeastBins = 64;
constexpr double kMostBins = 600;
/// A few far points must not shrink the rest to a dot.
constexpr double kStrayingShare = 0.0005;
constexpr double kBinMargin = 0.06;
/// Roots keep the faint parts of a peaked density in 16 bits.
constexpr double kStoredExponent = 0.5;

std::pair<double, double> bulk_range(std::span<const Point> points, double Point::*axis) {
  std::vector<double> values;
  for (const Point& point : points) {
    require(std::isfinite(point.*axis),
            fmt::format("point {} holds NaN or infinity", values.size() + 1));
    values.push_back(point.*axis);
  }
  const auto straying =
      static_cast<std::ptrdiff_t>(kStrayingShare * static_cast<double>(values.size()));
  std::ranges::nth_element(values, values.begin() + straying);
  const double low = values[straying];
  std::ranges::nth_element(values, values.end() - 1 - straying);
  return {low, values.end()[-1 - straying]};
}

std::vector<Point> points_in(const Table& table) {
  const auto column_named = [&](std::string_view name) {
    return static_cast<std::size_t>(
        std::ranges::find_if(table.names,
                             [&](std::string_view each) {
                               return each.substr(0, each.find_first_of(" ([")) == name;
                             }) -
        table.names.begin());
  };
  const bool is_named = std::max(column_named("x"), column_named("y")) < table.names.size();
  const std::size_t x = is_named ? column_named("x") : 0;
  const std::size_t y = is_named ? column_named("y") : 1;
  std::vector<Point> points;
  for (const TableRow& row : table.rows) {
    if (!is_named && row.numbers.size() != 2)
      refuse_line(
          row.line,
          fmt::format(
              "a point is two numbers, but this row has {}; a header can name the columns x and y",
              row.numbers.size()));
    points.push_back({row.numbers[x], row.numbers[y]});
  }
  return points;
}

}  // namespace

DensityMap density_of(std::span<const Point> points) {
  require(
      points.size() >= kLeastPoints,
      fmt::format("there are {} points, and a fit needs at least {}", points.size(), kLeastPoints));
  const auto [left, right] = bulk_range(points, &Point::x);
  const auto [bottom, top] = bulk_range(points, &Point::y);
  const double side = std::max(right - left, top - bottom);
  require(side > 0 && std::isfinite(side), "the points all lie in one place, or too far apart");
  const double margin = kBinMargin * side;
  const double bin =
      side / std::clamp(kBinsPerRoot * std::sqrt(points.size()), kLeastBins, kMostBins);
  const auto width = static_cast<int>(std::ceil((right - left + 2 * margin) / bin));
  const auto height = static_cast<int>(std::ceil((top - bottom + 2 * margin) / bin));
  const View view{
      left - margin, bottom - margin, left - margin + width * bin, bottom - margin + height * bin,
      width,         height};
  check_view(view);
  DensityMap density{width, height, std::vector<double>(static_cast<std::size_t>(width) * height),
                     view};
  const Affine to_bins = plane_to_pixels(view);
  for (const Point point : points) {
    const Point at = to_bins * point;
    if (at.x >= 0 && at.y >= 0 && at.x < width && at.y < height)
      ++density.values[static_cast<std::size_t>(at.y) * width + static_cast<int>(at.x)];
  }
  return density;
}

DensityMap parse_density(std::string_view bytes) {
  if (!bytes.starts_with("\x93NUMPY"))
    return density_of(points_in(read_table(decode_text(bytes), kMostPoints, "points")));
  Matrix matrix = decode_npy(bytes_of(bytes));
  if (matrix.rows != 2 && matrix.columns != 2)
    return {static_cast<int>(matrix.columns),
            static_cast<int>(matrix.rows),
            std::move(matrix.values),
            {}};
  std::vector<Point> points(matrix.values.size() / 2);
  for (std::size_t at = 0; at < points.size(); ++at)
    points[at] = matrix.columns == 2 ? Point{matrix.values[2 * at], matrix.values[2 * at + 1]}
                                     : Point{matrix.values[at], matrix.values[points.size() + at]};
  return density_of(points);
}

DensityMap load_density(const std::filesystem::path& path) {
  const std::string bytes = read_file(path, kMaxDensityFileBytes);
  return naming_file(path, [&] { return parse_density(bytes); });
}

Picture picture_to_fit(const DensityMap& density, FitOptions& options) {
  Picture picture = blank_picture(density.width, density.height);
  require(density.values.size() == picture.pixels.size(),
          "the density does not have width x height values");
  require(std::ranges::all_of(density.values,
                              [](double value) { return value >= 0 && std::isfinite(value); }),
          "the density holds NaN, infinity or a negative value");
  const double most = std::ranges::max(density.values);
  require(most > 0, "the density is 0 everywhere");

  for (const double value : density.values) {
    const double level = std::pow(value / most, kStoredExponent);

    const auto deep = static_cast<std::uint16_t>(std::lround(UINT16_MAX * level));
    picture.deep.push_back({deep, deep, deep, UINT16_MAX});
  }
  settle_depth(picture);
  ToneOptions& tone = options.tone;
  tone.curve = ToneCurve::kPower;
  tone.parameter = kStoredExponent;
  tone.clipped = tone.clipped.value_or(false);
  tone.ramp = {{0, 0, 0}, {255, 255, 255}};
  if (!options.view) options.view = density.view;
  // Everything in a histogram is the figure: there is no clutter to find.
  if (density.view && !options.ink.mask) {
    tone.blur = tone.blur.value_or(0);
    Picture& mask = options.ink.mask.emplace(blank_picture(density.width, density.height));
    for (std::size_t at = 0; at < mask.pixels.size(); ++at)
      mask.pixels[at] = density.values[at] > 0 ? Pixel{255, 255, 255} : Pixel{};
  }
  return picture;
}

Picture load_fit_input(const std::filesystem::path& path, FitOptions& options) {
  const std::string extension = extension_of(path);
  const bool holds_numbers =
      extension == ".npy" || extension == ".csv" || extension == ".tsv" || extension == ".txt";
  if (!holds_numbers || is_picture(read_file_start(path, kSignatureBytes)))
    return load_picture(path);
  const DensityMap density = load_density(path);
  return naming_file(path, [&] { return picture_to_fit(density, options); });
}

}  // namespace ifsfit
