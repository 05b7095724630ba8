// What every model must meet, wherever it came from.
#pragma once

#include <cstddef>
#include <cstdint>
#include <string_view>
#include <vector>

#include "ifsfit/model.hpp"

namespace ifsfit {

inline constexpr std::size_t kMaxFileMaps = 4096;
inline constexpr std::size_t kMaxTrunkPoints = 1024;
inline constexpr std::int64_t kMaxPixels = 100'000'000;

/// Throws unless the maps are finite, not too many, and contract at least on average. `place` says
/// where they came from.
void check_maps(const std::vector<Map>& maps, std::string_view place);
void check_rule(const Rule& rule, const std::vector<Map>& maps);
void check_trunk(const Trunk& trunk, const std::vector<Map>& maps);
/// The maps, the rule and the trunk.
void check_model(const Model& model);

void check_view(const View& view);

}  // namespace ifsfit
