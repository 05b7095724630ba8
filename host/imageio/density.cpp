#include "ifsfit/density.hpp"

#include <algorithm>
#include <cmath>
#include <fstream>
#include <sstream>

#include "ifsfit/files.hpp"
#include "ifsfit/formats.hpp"
#include "ifsfit/text.hpp"
#include "imageio/npy.hpp"
#include "imageio/points.hpp"

namespace ifsfit {
namespace {

constexpr std::size_t kMaxArrayFileBytes = std::size_t{1} << 30;
constexpr std::string_view kNpySignature = "\x93NUMPY";
/// Roots keep the faint parts of a peaked density in 16 bits.
constexpr double kStoredExponent = 0.5;
constexpr std::size_t kLeastDensitySide = 8;
/// Greys that stay below these are counts or labels, and were never meant to be looked at.
constexpr int kMostDeepCount = UINT16_MAX / 4, kMostCount = 32;

std::optional<DensityMap> counts_in(const Picture& picture) {
  const bool is_deep = !picture.deep.empty();
  DensityMap counts{picture.width, picture.height, {}, {}};
  for (std::size_t at = 0; at < picture.pixels.size(); ++at) {
    const Pixel pixel = picture.pixels[at];
    const int value = is_deep ? picture.deep[at][0] : pixel.r;
    if (pixel != Pixel{pixel.r, pixel.r, pixel.r} ||
        value > (is_deep ? kMostDeepCount : kMostCount))
      return std::nullopt;
    counts.values.push_back(value);
  }
  const auto [least, most] = std::ranges::minmax(counts.values);
  return least == 0 && most > 0 ? std::optional(std::move(counts)) : std::nullopt;
}

DensityMap density_in(const NpyMatrix& matrix) {
  const bool is_by_rows =
      matrix.rows() != 2 && (matrix.columns() == 2 || matrix.columns() <= matrix.rows());
  const std::size_t points = is_by_rows ? matrix.rows() : matrix.columns();
  const std::size_t fields = is_by_rows ? matrix.columns() : matrix.rows();
  if (fields == 2 || (fields < kLeastDensitySide && points > kLeastDensitySide)) {
    const auto value_at = [&](std::size_t point, std::size_t field) {
      return is_by_rows ? matrix.at(point, field) : matrix.at(field, point);
    };
    const auto found = coordinate_columns(points, fields, value_at);
    if (!found)
      throw InputError(
          "the array is too narrow for a density, and it does not have just two coordinates; keep "
          "only x and y");
    DensityMap density = bin_points(points, [&, own = *found](std::size_t point) {
      return Point{value_at(point, own[0]), value_at(point, own[1])};
    });
    if (matrix.has_z()) density.warnings.emplace_back(kIgnoredZ);
    return density;
  }
  DensityMap density{static_cast<int>(matrix.columns()), static_cast<int>(matrix.rows()), {}, {}};
  for (std::size_t at = 0; at < matrix.rows() * matrix.columns(); ++at)
    density.values.push_back(matrix.at(at / matrix.columns(), at % matrix.columns()));
  return density;
}

/// A file that is named as a table is read as one, for the sake of its errors.
bool holds_numbers(const std::filesystem::path& path) {
  const std::string start = read_file_start(path, kSignatureBytes);
  if (is_picture(start)) return false;
  const std::string extension = extension_of(path);
  if (start.starts_with(kNpySignature) || extension == ".npy" || extension == ".csv" ||
      extension == ".tsv" || extension == ".txt")
    return true;
  const std::string text = decode_text(start);
  const auto words = split(text, " \t\n,;|\"");
  const auto numbers =
      std::ranges::count_if(words, [](auto word) { return parse_number(word).has_value(); });
  return text.find_first_of(std::string_view("\0{<", 3)) == std::string::npos &&
         3 * numbers > std::ssize(words);
}

}  // namespace

DensityMap density_of(std::span<const Point> points) {
  return bin_points(points.size(), [&](std::size_t index) { return points[index]; });
}

DensityMap parse_density(std::string_view bytes) {
  if (bytes.starts_with(kNpySignature)) return density_in(NpyMatrix(bytes_of(bytes)));
  std::istringstream text{std::string(bytes)};
  return bin_table(text);
}

DensityMap load_density(const std::filesystem::path& path) {
  const std::string start = read_file_start(path, kNpySignature.size());
  if (start.empty() || start == kNpySignature) {
    const std::string bytes = read_file(path, kMaxArrayFileBytes);
    return naming_file(path, [&] { return parse_density(bytes); });
  }
  std::ifstream file(path, std::ios::binary);
  return naming_file(path, [&] { return bin_table(file); });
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

Picture load_fit_input(const std::filesystem::path& path, FitOptions& options, const Warn& warn) {
  std::error_code unknown;
  if (!is_regular_file(path, unknown) || !holds_numbers(path)) {
    Picture picture = load_picture(path);
    const std::optional<DensityMap> counts = counts_in(picture);
    return counts ? picture_to_fit(*counts, options) : picture;
  }
  const DensityMap density = load_density(path);
  if (warn) std::ranges::for_each(density.warnings, warn);
  return naming_file(path, [&] { return picture_to_fit(density, options); });
}

}  // namespace ifsfit
