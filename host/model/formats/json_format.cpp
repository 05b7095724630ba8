// Our own model file; docs/formats.md specifies it.
#include <fmt/core.h>

#include <nlohmann/json.hpp>

#include "ifsfit/error.hpp"
#include "ifsfit/shading.hpp"
#include "ifsfit/text.hpp"
#include "model/code.hpp"
#include "model/formats/formats.hpp"
#include "model/tone.hpp"

namespace ifsfit {
namespace {

using Json = nlohmann::json;

/// A value with the path that leads to it, for messages.
struct Field {
  const Json& value;
  std::string place;

  [[noreturn]] void refuse(std::string_view cause) const {
    throw InputError(fmt::format("{} {}", place.empty() ? "the model" : place, cause));
  }
  Field operator[](const std::string& key) const {
    if (!value.is_object()) refuse("must be an object");
    if (!value.contains(key)) refuse(fmt::format("has no \"{}\"", key));
    return {value[key], place.empty() ? key : place + "." + key};
  }
  Field item(std::size_t index) const {
    return {value[index], fmt::format("{}[{}]", place, index)};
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
  Color color() const {
    if (!value.is_array() || value.size() != 3) refuse("must be [red, green, blue]");
    const auto channel = [&](int index) {
      return static_cast<std::uint8_t>(item(index).whole(0, 255));
    };
    return {channel(0), channel(1), channel(2)};
  }
};

Json parse_document(std::string_view text) {
  const auto limit_depth = [](int depth, Json::parse_event_t /*event*/, Json& /*parsed*/) {
    if (depth > kMaxNesting) {
      throw InputError(fmt::format("the JSON is nested more than {} deep", kMaxNesting));
    }
    return true;
  };
  try {
    // Lowering the text makes keys and the one word among the values ignore case.
    return Json::parse(lower_case(text), limit_depth, true, true);
  } catch (const Json::exception& error) {
    const std::string_view message = error.what();
    throw InputError(printable(message.substr(message.find("] ") + 2, 200)));
  }
}

Code read_maps(const Field& list) {
  if (!list.value.is_array()) list.refuse("must be a list");
  Code code;
  bool weighed = false;
  for (std::size_t index = 0; index < list.value.size(); ++index) {
    const Field map = list.item(index);
    const Affine transform{map["a"].number(), map["b"].number(), map["c"].number(),
                           map["d"].number(), map["e"].number(), map["f"].number()};
    if (index == 0) weighed = map.value.contains("p");
    if (!weighed && map.value.contains("p"))
      list.item(0).refuse("has no \"p\", though other maps have");
    code.push_back({transform, weighed ? map["p"].number() : 0,
                    map.value.contains("color") ? map["color"].color() : default_color(index)});
  }
  if (!weighed) weigh_by_area(code);
  return code;
}

View read_view(const Field& field) {
  const View view{field["x0"].number(),
                  field["y0"].number(),
                  field["x1"].number(),
                  field["y1"].number(),
                  field["width"].whole(1, kMaxPixels),
                  field["height"].whole(1, kMaxPixels)};
  check_view(view);
  return view;
}

Tone read_tone(const Field& field) {
  const Field curve = field["curve"];
  if (!curve.value.is_string() || !curve_names().contains(curve.value.get<std::string>()))
    curve.refuse(R"(must be "linear", "power" or "log")");
  Tone tone = usual_tone(curve_names().at(curve.value.get<std::string>()));
  for (const auto& [key, place] :
       {std::pair("parameter", &tone.parameter), {"white", &tone.white}, {"blur", &tone.blur}}) {
    if (field.value.contains(key)) *place = field[key].number();
  }
  if (field.value.contains("ramp")) {
    const Field ramp = field["ramp"];
    if (!ramp.value.is_array()) ramp.refuse("must be a list");
    for (std::size_t index = 0; index < ramp.value.size(); ++index)
      tone.ramp.push_back(ramp.item(index).color());
  }
  check_tone(tone);
  return tone;
}

std::string json_color(Color color) {
  return fmt::format("[{}, {}, {}]", color.r, color.g, color.b);
}

std::string json_tone(const std::optional<Tone>& tone) {
  if (!tone) return {};
  std::string ramp;
  for (const Color color : tone->ramp) ramp += (ramp.empty() ? "" : ", ") + json_color(color);
  return fmt::format(
      R"(  "tone": {{"curve": "{}", "parameter": {}, "white": {}, "blur": {},{}"ramp": [{}]}},{})",
      name_of(tone->curve), tone->parameter, tone->white, tone->blur, "\n           ", ramp, "\n");
}

}  // namespace

Model parse_json(std::string_view text) {
  const Json document = parse_document(text);
  const Field root{document, ""};
  const int version = root["format_version"].whole(1, INT32_MAX);
  if (version > kModelFormatVersion) {
    throw InputError(fmt::format("format_version is {}, but this ifsfit reads up to {}: upgrade it",
                                 version, kModelFormatVersion));
  }
  Model model;
  model.maps = read_maps(root["maps"]);
  check_maps(model.maps, "maps");
  model.view = document.contains("view") ? read_view(root["view"]) : framing_view(model.maps);
  if (document.contains("background")) model.background = root["background"].color();
  if (document.contains("tone")) model.tone = read_tone(root["tone"]);
  return model;
}

// Written by hand to keep one map to a line. fmt prints the shortest digits that read back exactly.
std::string format_json(const Model& model) {
  const View& view = model.view;
  std::string text = fmt::format(
      "{{\n  \"format_version\": {},\n"
      R"(  "view": {{"x0": {}, "y0": {}, "x1": {}, "y1": {}, "width": {}, "height": {}}},)"
      "\n  \"background\": {},\n{}  \"maps\": [\n",
      kModelFormatVersion, view.x0, view.y0, view.x1, view.y1, view.width, view.height,
      json_color(model.background), json_tone(model.tone));
  for (const Map& map : model.maps) {
    const Affine& m = map.transform;
    text += fmt::format(
        R"(    {{"a": {}, "b": {}, "c": {}, "d": {}, "e": {}, "f": {}, "p": {}, "color": {}}}{})",
        m.a, m.b, m.c, m.d, m.e, m.f, map.probability, json_color(map.color),
        &map == &model.maps.back() ? "\n" : ",\n");
  }
  return text + "  ]\n}\n";
}

}  // namespace ifsfit
