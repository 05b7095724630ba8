// Pictures and models from and to memory. Errors are InputErrors that name the cause.
#pragma once

#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "ifsfit/model.hpp"
#include "ifsfit/picture.hpp"

namespace ifsfit {

/// Enough of a file's start to tell a picture by.
inline constexpr std::size_t kSignatureBytes = 4096;

bool is_picture(std::string_view bytes);

/// Any format that load_picture reads.
Picture parse_picture(std::string_view bytes);

std::string format_png(const Picture& picture);

/// The PNG carries the model that drew it, and the readers of models find it there.
std::string format_png(const Picture& picture, const Model& model);

/// Whether the file is such a PNG, or one of flam3's.
bool carries_model(const std::filesystem::path& picture);

/// From red, green, blue and alpha for each pixel, in rows from the top.
Picture picture_from_16_bits(std::int64_t width, std::int64_t height,
                             std::span<const std::uint16_t> channels);

/// Any format that load_model reads, known by content, in any encoding.
Model parse_model(std::string_view bytes, const std::string& entry = {},
                  const Warn& warn = nullptr);

enum class ModelFormat { kJson, kFractint, kFlame, kCsv, kLSystem };

/// Fractint and flam3 files give the system a `name`.
std::string format_model(const Model& model, ModelFormat format = ModelFormat::kJson,
                         std::string_view name = "model");

/// The format that a file's extension names.
ModelFormat model_format_of(const std::filesystem::path& path);

}  // namespace ifsfit
