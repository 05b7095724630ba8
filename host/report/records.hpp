// Results as JSON; docs/formats.md specifies them.
#pragma once

#include <filesystem>
#include <nlohmann/json.hpp>
#include <optional>
#include <string>

#include "search/pipeline.hpp"

namespace ifsfit {

using Record = nlohmann::ordered_json;

inline constexpr int kResultFormatVersion = 1;

/// Lets a batch tell that a picture has changed.
std::uint32_t checksum_of(const Picture& picture);

Record measures_record(const Measures& measures);
Record dimension_record(const Dimension& dimension);
Record maps_record(const Model& model);
Record stages_record(const std::vector<StageTime>& stages);

/// Everything that can change a fit's model.
Record settings_record(const FitOptions& options);

/// The content of result.json.
Record result_record(const FitRecord& fit);

/// The folder's result.json, if it is that of a run that was not broken off.
std::optional<Record> finished_result(const std::filesystem::path& folder);

/// Indented, with a final newline. Bytes that are not UTF-8 are replaced.
std::string record_text(const Record& record);

}  // namespace ifsfit
