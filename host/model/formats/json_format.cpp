// Our own model file; docs/formats.md specifies it.
#include <fmt/format.h>

#include <nlohmann/json.hpp>
#include <set>

#include "ifsfit/error.hpp"
#include "ifsfit/shading.hpp"
#include "ifsfit/text.hpp"
#include "model/extent.hpp"
#include "model/formats/formats.hpp"
#include "model/formats/json_field.hpp"
#include "model/formats/json_julia.hpp"
#include "model/tone.hpp"

namespace ifsfit {
namespace {

constexpr std::size_t kMostKeysNamed = 20;
constexpr std::array kPartNames{"stroke", "outline", "polygon"};

/// A mistyped key would otherwise be lost without a word.
void find_unread_keys(const Json& value, const std::set<const Json*>& read,
                      std::set<std::string>& keys) {
  if (!value.is_structured()) return;
  for (const auto& each : value.items()) {
    if (value.is_array() || read.contains(&each.value()))
      find_unread_keys(each.value(), read, keys);
    else if (keys.size() < kMostKeysNamed)
      keys.insert(excerpt(each.key()));
  }
}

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
    const Affine transform = map.affine();
    if (index == 0) weighed = map.has("p");
    if (!weighed && map.has("p")) list.item(0).refuse("has no \"p\", though other maps have");
    code.push_back({transform, weighed ? map["p"].number() : 0,
                    map.has("color") ? map["color"].color() : default_color(index)});
  }
  if (!weighed) weigh_by_area(code);
  return code;
}

View read_view(const Field& field) {
  View view{field["x0"].number(),
            field["y0"].number(),
            field["x1"].number(),
            field["y1"].number(),
            field["width"].whole(1, kMaxPixels),
            field["height"].whole(1, kMaxPixels)};
  if (field.has("slant")) {
    const std::vector<Field> numbers = field["slant"].items();
    if (numbers.size() != view.slant.emplace().size()) field["slant"].refuse("must have 9 numbers");
    std::ranges::transform(numbers, view.slant->begin(), &Field::number);
  }
  check_view(view);
  return view;
}

FlameLight read_light(const Field& field) {
  FlameLight light;
  read_numbers(field, {{"brightness", &light.brightness},
                       {"gamma", &light.gamma},
                       {"gamma_threshold", &light.gamma_threshold},
                       {"vibrancy", &light.vibrancy},
                       {"highlight_power", &light.highlight_power},
                       {"filter", &light.filter}});
  if (field.has("supersample")) light.supersample = field["supersample"].whole(1, kMostSupersample);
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
  if (field.has("palette")) {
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
  if (field.has("ramp")) {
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
      std::ranges::find_if(kPartNames, [&](const char* key) { return field.has(key); });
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
  if (field.has("pen")) trunk.pen = field["pen"].number();
  if (field.has("color")) trunk.color = field["color"].color();
  if (field.has("pen_shrinks")) trunk.pen_shrinks = field["pen_shrinks"].truth();
  if (field.has("joining")) {
    const Field joining = field["joining"];
    trunk.joining = {{}, joining.has("closed") && joining["closed"].truth()};
    for (const Field& each : joining["backwards"].items())
      trunk.joining->backwards.push_back(each.truth());
  }
  return trunk;
}

Model read_affine(const Field& root) {
  Model model;
  model.maps = read_maps(root["maps"]);
  check_maps(model.maps, "maps");
  if (root.has("rule")) model.rule = read_rule(root["rule"]);
  if (root.has("start_shape")) model.trunk = read_trunk(root["start_shape"], true);
  if (root.has("trunk")) {
    if (model.trunk) root.refuse(R"(cannot have both a "trunk" and a "start_shape")");
    model.trunk = read_trunk(root["trunk"], false);
  }
  if (root.has("placements")) {
    for (const Field& each : root["placements"].items()) model.placements.push_back(each.affine());
  }
  if (root.has("blend")) model.blend = read_blend(root["blend"], model.maps.size());
  check_model(model);
  if (!root.has("view")) model.view = framing_view(model);
  if (root.has("tone")) model.tone = read_tone(root["tone"]);
  return model;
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
  std::string joining;
  if (trunk->joining) {
    std::vector<std::string_view> words;
    for (const bool is_backwards : trunk->joining->backwards)
      words.emplace_back(is_backwards ? "true" : "false");
    joining = fmt::format("\n    \"joining\": {{\"backwards\": [{}], \"closed\": {}}},",
                          fmt::join(words, ", "), trunk->joining->is_closed);
  }
  return fmt::format(
      R"(  "{}": {{"depth": {}, "pen": {}, "pen_shrinks": {}, "color": {},{} "parts": [)"
      "\n    {}\n  ]}},\n",
      trunk->is_start_shape ? "start_shape" : "trunk",
      trunk->depth == kAllLevels ? R"("all")" : std::to_string(trunk->depth), trunk->pen,
      trunk->pen_shrinks, json_color(trunk->color), joining, fmt::join(parts, ",\n    "));
}

std::string json_affine(const Affine& m) {
  return fmt::format(R"("a": {}, "b": {}, "c": {}, "d": {}, "e": {}, "f": {})", m.a, m.b, m.c, m.d,
                     m.e, m.f);
}

std::string json_placements(std::span<const Affine> placements) {
  std::vector<std::string> rows;
  for (const Affine& placement : placements) rows.push_back("{" + json_affine(placement) + "}");
  return rows.empty()
             ? ""
             : fmt::format("  \"placements\": [\n    {}\n  ],\n", fmt::join(rows, ",\n    "));
}

int earliest_version_for(const Model& model) {
  if (model.julia || model.view.slant) return 5;
  if (model.trunk && !model.rule.empty()) return 4;
  if (kind_of(model) >= Kind::kFilling) return 3;
  return kind_of(model) > Kind::kStage || model.blend || (model.tone && model.tone->flame) ? 2 : 1;
}

}  // namespace

ModelFile parse_json(std::string_view text) {
  const Json document = parse_document(text);
  std::set<const Json*> read;
  const Field root{document, "", read};
  const int version = root["format_version"].whole(1, INT32_MAX);
  if (version > kModelFormatVersion) {
    throw InputError(fmt::format("format_version is {}, but this ifsfit reads up to {}: upgrade it",
                                 version, kModelFormatVersion));
  }
  Model model = root.has("julia") ? read_julia(root["julia"]) : read_affine(root);
  if (root.has("view")) model.view = read_view(root["view"]);
  if (root.has("background")) model.background = root["background"].color();
  std::set<std::string> unread;
  find_unread_keys(document, read, unread);
  if (unread.empty()) return {model};
  return {model,
          {fmt::format("these keys are unknown, and left out: {}", fmt::join(unread, ", "))}};
}

// Written by hand to keep one map to a line. fmt prints the shortest digits that read back exactly.
std::string format_json(const Model& model) {
  const View& view = model.view;
  std::string text = fmt::format(
      "{{\n  \"format_version\": {},\n"
      R"(  "view": {{"x0": {}, "y0": {}, "x1": {}, "y1": {}, "width": {}, "height": {}{}}},)"
      "\n  \"background\": {},\n{}",
      earliest_version_for(model), view.x0, view.y0, view.x1, view.y1, view.width, view.height,
      view.slant ? fmt::format(",\n           \"slant\": [{}]", fmt::join(*view.slant, ", ")) : "",
      json_color(model.background),
      json_tone(model.tone) + json_blend(model) + json_rule(model.rule) + json_trunk(model.trunk) +
          json_placements(model.placements));
  if (model.julia) return text + json_julia(*model.julia) + "}\n";
  text += "  \"maps\": [\n";
  for (const Map& map : model.maps) {
    text += fmt::format(R"(    {{{}, "p": {}, "color": {}}}{})", json_affine(map.transform),
                        map.probability, json_color(map.color),
                        &map == &model.maps.back() ? "\n" : ",\n");
  }
  return text + "  ]\n}\n";
}

}  // namespace ifsfit
