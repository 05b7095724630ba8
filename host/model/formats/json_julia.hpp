// The part of model.json that holds a Julia set.
#pragma once

#include "model/formats/json_field.hpp"

namespace ifsfit {

/// With a view of the whole set.
Model read_julia(const Field& field);
std::string json_julia(const Julia& julia);

}  // namespace ifsfit
