#include "model/checks.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "ifsfit/error.hpp"
#include "model/code.hpp"

namespace ifsfit {
namespace {

/// Far beyond any picture, and small enough that products of coefficients cannot overflow.
constexpr double kLargestNumber = 1e30;

bool is_usable(double value) { return std::abs(value) < kLargestNumber; }

}  // namespace

void check_maps(const std::vector<Map>& maps, std::string_view place) {
  const auto refuse = [&](const std::string& cause) {
    throw InputError(fmt::format("{}: {}", place, cause));
  };
  if (maps.empty()) refuse("there are no maps");
  if (maps.size() > kMaxFileMaps) refuse(fmt::format("there are more than {} maps", kMaxFileMaps));
  for (std::size_t index = 0; index < maps.size(); ++index) {
    const Map& map = maps[index];
    if (!std::ranges::all_of(coefficients(map.transform), is_usable) ||
        !is_usable(map.probability)) {
      refuse(fmt::format("map {} holds NaN or a number that is too large", index + 1));
    }
    if (map.probability < 0) refuse(fmt::format("map {} has a negative probability", index + 1));
  }
  if (std::ranges::none_of(maps, [](const Map& map) { return map.probability > 0; })) {
    refuse("every probability is 0");
  }
  if (contracts_on_average(maps)) return;
  refuse("the system is unbounded: " + why_unbounded(maps).value_or("the maps do not contract"));
}

void check_view(const View& view) {
  if (!std::ranges::all_of(std::array{view.x0, view.y0, view.x1, view.y1}, is_usable) ||
      view.x0 >= view.x1 || view.y0 >= view.y1 || !is_usable(1 / (view.x1 - view.x0)) ||
      !is_usable(1 / (view.y1 - view.y0))) {
    throw InputError("the view needs finite x0 < x1 and y0 < y1");
  }
  if (view.width < 1 || view.height < 1 || std::int64_t{view.width} * view.height > kMaxPixels) {
    throw InputError(fmt::format("the view is {}x{}, but must have 1 pixel to {} megapixels",
                                 view.width, view.height, kMaxPixels / 1'000'000));
  }
}

}  // namespace ifsfit
