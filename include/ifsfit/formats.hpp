// Pictures and models from and to memory. Errors are InputErrors that name the cause.
#pragma once

#include <string>
#include <string_view>

#include "ifsfit/model.hpp"
#include "ifsfit/picture.hpp"

namespace ifsfit {

/// Whether these first bytes of a file, 16 or more, are those of a picture.
bool is_picture(std::string_view bytes);

/// Any format that load_picture reads.
Picture parse_picture(std::string_view bytes);

std::string format_png(const Picture& picture);

/// Any format that load_model reads, known by content, in any encoding.
Model parse_model(std::string_view bytes, const std::string& entry = {});

enum class ModelFormat { kJson, kFractint, kFlame };

/// Fractint and flam3 files give the system a `name`.
std::string format_model(const Model& model, ModelFormat format = ModelFormat::kJson,
                         std::string_view name = "model");

}  // namespace ifsfit
