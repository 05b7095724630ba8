// The pieces from which the parts of model.json are read and written.
#pragma once

#include <fmt/core.h>

#include <nlohmann/json.hpp>
#include <set>

#include "ifsfit/error.hpp"
#include "ifsfit/model.hpp"

namespace ifsfit {

using Json = nlohmann::json;

/// A value with the path that leads to it, for messages.
struct Field {
  const Json& value;
  std::string place;
  std::set<const Json*>& read;  ///< All the values that have been asked for.

  [[noreturn]] void refuse(std::string_view cause) const {
    throw InputError(fmt::format("{} {}", place.empty() ? "the model" : place, cause));
  }
  Field operator[](const std::string& key) const {
    if (!value.is_object()) refuse("must be an object");
    if (!value.contains(key)) refuse(fmt::format("has no \"{}\"", key));
    read.insert(&value[key]);
    return {value[key], place.empty() ? key : place + "." + key, read};
  }
  bool has(const std::string& key) const { return value.contains(key); }
  Field item(std::size_t index) const {
    return {value[index], fmt::format("{}[{}]", place, index), read};
  }
  std::vector<Field> items() const {
    if (!value.is_array()) refuse("must be a list");
    std::vector<Field> all;
    while (all.size() < value.size()) all.push_back(item(all.size()));
    return all;
  }
  double number() const {
    if (!value.is_number()) refuse("must be a number");
    return value.get<double>();
  }
  int whole(int low, int high) const {
    if (number() < low || number() > high || number() != std::floor(number())) {
      refuse(fmt::format("must be a whole number from {} to {}", low, high));
    }
    return static_cast<int>(number());
  }
  bool truth() const {
    if (!value.is_boolean()) refuse("must be true or false");
    return value.get<bool>();
  }
  Affine affine() const {
    const Field& own = *this;
    return {own["a"].number(), own["b"].number(), own["c"].number(),
            own["d"].number(), own["e"].number(), own["f"].number()};
  }
  Color color() const {
    if (!value.is_array() || value.size() != 3) refuse("must be [red, green, blue]");
    const auto channel = [&](int index) {
      return static_cast<std::uint8_t>(item(index).whole(0, 255));
    };
    return {channel(0), channel(1), channel(2)};
  }
};

inline void read_numbers(const Field& field,
                         std::initializer_list<std::pair<const char*, double*>> keys) {
  if (!field.value.is_object()) field.refuse("must be an object");
  for (const auto& [key, place] : keys) {
    if (field.has(key)) *place = field[key].number();
  }
}

inline std::string json_color(Color color) {
  return fmt::format("[{}, {}, {}]", color.r, color.g, color.b);
}

inline std::string json_colors(const std::vector<Color>& colors) {
  std::string list;
  for (const Color color : colors) list += (list.empty() ? "" : ", ") + json_color(color);
  return list;
}

}  // namespace ifsfit
