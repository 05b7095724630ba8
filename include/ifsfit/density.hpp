// Points and arrays of densities as input to a fit.
#pragma once

#include <filesystem>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "ifsfit/fit_options.hpp"
#include "ifsfit/point.hpp"

namespace ifsfit {

/// Values of 0 or more on any scale, in rows from the top.
struct DensityMap {
  int width = 0, height = 0;
  std::vector<double> values;
  std::optional<View> view;  ///< The rectangle of the plane that it shows, if that is known.
  std::vector<std::string> warnings = {};  ///< What was left out of the points that it counts.
};

/// A histogram as fine as the number of points allows. Its bins are square, unless the points
/// spread much further along one axis than along the other.
DensityMap density_of(std::span<const Point> points);

/// A text table or a NumPy `.npy` array. Two columns, or two rows of an array, are x and y, also
/// beside row numbers or labels; any wider array is a density.
DensityMap parse_density(std::string_view bytes);
DensityMap load_density(const std::filesystem::path& path);

/// The picture to fit. It also sets what `options` must say of it: its tone, and
/// its view, so that the model comes back in the points' own coordinates.
Picture picture_to_fit(const DensityMap& density, FitOptions& options);

/// A picture's file as it is; a table, an array or a picture of raw counts, known by its content,
/// through picture_to_fit.
Picture load_fit_input(const std::filesystem::path& path, FitOptions& options,
                       const Warn& warn = nullptr);

}  // namespace ifsfit
