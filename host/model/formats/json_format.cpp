// Our own model file; docs/formats.md specifies it.
#include <fmt/format.h>

#include <nlohmann/json.hpp>

#include "ifsfit/error.hpp"
#include "ifsfit/shading.hpp"
#include "ifsfit/text.hpp"
#include "model/extent.hpp"
#include "model/formats/formats.hpp"
#include "model/tone.hpp"

namespace ifsfit {
namespace {

using Json = nlohmann::json;

constexpr std::array kPartNames{"stroke", "outline", "polygon"};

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

void read_numbers(const Field& field, std::initializer_list<std::pair<const char*, double*>> keys) {
  if (!field.value.is_object()) field.refuse("must be an object");
  for (const auto& [key, place] : keys) {
    if (field.value.contains(key)) *place = field[key].number();
  }
}

FlameLight read_light(const Field& field) {
  FlameLight light;
  read_numbers(field, {{"brightness", &light.brightness},
                       {"gamma", &light.gamma},
                       {"gamma_threshold", &light.gamma_threshold},
                       {"vibrancy", &light.vibrancy},
                       {"highlight_power", &light.highlight_power},
                       {"filter", &light.filter}});
  if (field.value.contains("supersample"))
    light.supersample = field["supersample"].whole(1, kMostSupersample);
  return light;
}

Blend read_blend(const Field& field, std::size_t maps) {
  Blend blend;
  for (const Field& each : field["pulls"].items()) {
    Pull& pull = blend.pulls.emplace_back();
    read_numbers(each,
                 {{"speed", &pull.speed}, {"place", &pull.place}, {"opacity", &pull.opacity}});
  }
  if (blend.pulls.size() != maps) field["pulls"].refuse("must have an entry for each map");
  if (field.value.contains("palette")) {
    for (const Field& color : field["palette"].items()) blend.palette.push_back(color.color());
  }
  return blend;
}

Tone read_tone(const Field& field) {
  const Field curve = field["curve"];
  const bool is_flame = curve.value == "flame";
  if (!is_flame &&
      (!curve.value.is_string() || !curve_names().contains(curve.value.get<std::string>())))
    curve.refuse(R"(must be "linear", "power", "log" or "flame")");
  Tone tone = is_flame ? Tone{.flame = read_light(field)}
                       : usual_tone(curve_names().at(curve.value.get<std::string>()));
  read_numbers(field,
               {{"parameter", &tone.parameter}, {"white", &tone.white}, {"blur", &tone.blur}});
  if (field.value.contains("ramp")) {
    for (const Field& color : field["ramp"].items()) tone.ramp.push_back(color.color());
  }
  check_tone(tone);
  return tone;
}

Rule read_rule(const Field& field) {
  Rule rule;
  for (const Field& row : field.items()) {
    rule.emplace_back();
    for (const Field& factor : row.items()) rule.back().push_back(factor.number());
  }
  return rule;
}

TrunkPart read_part(const Field& field) {
  const auto* name =
      std::ranges::find_if(kPartNames, [&](const char* key) { return field.value.contains(key); });
  if (name == kPartNames.end())
    field.refuse(R"(must have a "stroke", an "outline" or a "polygon")");
  TrunkPart part{static_cast<PartKind>(name - kPartNames.begin()), {}};
  for (const Field& point : field[*name].items()) {
    if (point.items().size() != 2) point.refuse("must be [x, y]");
    part.points.push_back({point.item(0).number(), point.item(1).number()});
  }
  return part;
}

Trunk read_trunk(const Field& field, bool is_start_shape) {
  Trunk trunk{.is_start_shape = is_start_shape};
  for (const Field& part : field["parts"].items()) trunk.parts.push_back(read_part(part));
  trunk.depth = field["depth"].value == "all" ? kAllLevels : field["depth"].whole(0, kAllLevels);
  if (field.value.contains("pen")) trunk.pen = field["pen"].number();
  if (field.value.contains("color")) trunk.color = field["color"].color();
  if (field.value.contains("pen_shrinks")) {
    if (!field["pen_shrinks"].value.is_boolean())
      field["pen_shrinks"].refuse("must be true or false");
    trunk.pen_shrinks = field["pen_shrinks"].value.get<bool>();
  }
  return trunk;
}

std::string json_color(Color color) {
  return fmt::format("[{}, {}, {}]", color.r, color.g, color.b);
}

std::string json_colors(const std::vector<Color>& colors) {
  std::string list;
  for (const Color color : colors) list += (list.empty() ? "" : ", ") + json_color(color);
  return list;
}

std::string json_blend(const Model& model) {
  if (!model.blend) return {};
  std::vector<std::string> pulls;
  for (std::size_t map = 0; map < model.maps.size(); ++map) {
    const auto [speed, place, opacity] = model.blend->pull_of(map);
    pulls.push_back(
        fmt::format(R"({{"speed": {}, "place": {}, "opacity": {}}})", speed, place, opacity));
  }
  return fmt::format("  \"blend\": {{\"pulls\": [\n    {}\n  ], \"palette\": [{}]}},\n",
                     fmt::join(pulls, ",\n    "), json_colors(model.blend->palette));
}

std::string json_tone(const std::optional<Tone>& tone) {
  if (!tone) return {};
  if (const auto& light = tone->flame) {
    return fmt::format(
        R"(  "tone": {{"curve": "flame", "white": {}, "blur": {}, "brightness": {}, "gamma": {}, )"
        R"("gamma_threshold": {},{}"vibrancy": {}, "highlight_power": {}, "filter": {}, "supersample": {}}},{})",
        tone->white, tone->blur, light->brightness, light->gamma, light->gamma_threshold,
        "\n           ", light->vibrancy, light->highlight_power, light->filter, light->supersample,
        "\n");
  }
  const std::string ramp = json_colors(tone->ramp);
  return fmt::format(
      R"(  "tone": {{"curve": "{}", "parameter": {}, "white": {}, "blur": {},{}"ramp": [{}]}},{})",
      name_of(tone->curve), tone->parameter, tone->white, tone->blur, "\n           ", ramp, "\n");
}

std::string json_rule(const Rule& rule) {
  std::vector<std::string> rows;
  for (const std::vector<double>& row : rule)
    rows.push_back(fmt::format("[{}]", fmt::join(row, ", ")));
  return rows.empty() ? ""
                      : fmt::format("  \"rule\": [\n    {}\n  ],\n", fmt::join(rows, ",\n    "));
}

std::string json_trunk(const std::optional<Trunk>& trunk) {
  if (!trunk) return {};
  std::vector<std::string> parts;
  for (const TrunkPart& part : trunk->parts) {
    std::vector<std::string> points;
    for (const Point point : part.points)
      points.push_back(fmt::format("[{}, {}]", point.x, point.y));
    parts.push_back(fmt::format(R"({{"{}": [{}]}})",
                                kPartNames.at(static_cast<std::size_t>(part.kind)),
                                fmt::join(points, ", ")));
  }
  return fmt::format(
      R"(  "{}": {{"depth": {}, "pen": {}, "pen_shrinks": {}, "color": {}, "parts": [)"
      "\n    {}\n  ]}},\n",
      trunk->is_start_shape ? "start_shape" : "trunk",
      trunk->depth == kAllLevels ? R"("all")" : std::to_string(trunk->depth), trunk->pen,
      trunk->pen_shrinks, json_color(trunk->color), fmt::join(parts, ",\n    "));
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
  if (document.contains("rule")) model.rule = read_rule(root["rule"]);
  if (document.contains("start_shape")) model.trunk = read_trunk(root["start_shape"], true);
  if (document.contains("trunk")) {
    if (model.trunk) root.refuse(R"(cannot have both a "trunk" and a "start_shape")");
    model.trunk = read_trunk(root["trunk"], false);
  }
  if (document.contains("blend")) model.blend = read_blend(root["blend"], model.maps.size());
  check_model(model);
  model.view = document.contains("view") ? read_view(root["view"]) : framing_view(model);
  if (document.contains("background")) model.background = root["background"].color();
  if (document.contains("tone")) model.tone = read_tone(root["tone"]);
  return model;
}

// Written by hand to keep one map to a line. fmt prints the shortest digits that read back exactly.
std::string format_json(const Model& model) {
  const View& view = model.view;
  const bool is_misdrawn_as_version_1 =
      model.is_tree() || !model.rule.empty() || model.blend || (model.tone && model.tone->flame);
  std::string text = fmt::format(
      "{{\n  \"format_version\": {},\n"
      R"(  "view": {{"x0": {}, "y0": {}, "x1": {}, "y1": {}, "width": {}, "height": {}}},)"
      "\n  \"background\": {},\n{}  \"maps\": [\n",
      is_misdrawn_as_version_1 ? kModelFormatVersion : 1, view.x0, view.y0, view.x1, view.y1,
      view.width, view.height, json_color(model.background),
      json_tone(model.tone) + json_blend(model) + json_rule(model.rule) + json_trunk(model.trunk));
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
