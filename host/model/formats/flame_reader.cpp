// Linear flam3 flames. Names are matched in any letter case.
#include <fmt/core.h>

#include <algorithm>
#include <charconv>
#include <map>
#include <pugixml.hpp>
#include <set>

#include "ifsfit/text.hpp"
#include "model/extent.hpp"
#include "model/formats/flame.hpp"
#include "model/formats/formats.hpp"
#include "model/tone.hpp"

namespace ifsfit {
namespace {

/// Attributes of an xform that are known, and are no variations.
constexpr std::array<std::string_view, 17> kPlainAttributes{
    "weight",   "color",    "color_speed", "symmetry", "coefs", "post",
    "linear",   "linear3d", "opacity",     "animate",  "name",  "var_color",
    "plotmode", "chaos",    "flatten",     "var",      "var1"};
constexpr std::array<std::string_view, 8> kKnownElements{
    "xform", "finalxform", "symmetry", "color", "colors", "palette", "edit", "note"};
constexpr double kUsualColorSpeed = 0.5, kUsualScale = 50;
constexpr double kLeastFinalArea = 1e-12;

pugi::xml_attribute attribute_of(pugi::xml_node node, std::string_view name) {
  return node.find_attribute(
      [&](pugi::xml_attribute each) { return lower_case(each.name()) == name; });
}

std::vector<pugi::xml_node> children_of(pugi::xml_node node, std::string_view name) {
  std::vector<pugi::xml_node> found;
  for (const pugi::xml_node child : node.children()) {
    if (lower_case(child.name()) == name) found.push_back(child);
  }
  return found;
}

Color color_from(const std::vector<double>& values, double scale) {
  const auto channel = [&](int index) {
    return static_cast<std::uint8_t>(std::lround(std::clamp(values[index] * scale, 0.0, 255.0)));
  };
  return {channel(0), channel(1), channel(2)};
}

/// Entries that are missing lie between their neighbours, round the end.
Color palette_entry(const std::map<int, Color>& palette, int index) {
  const auto next = palette.lower_bound(index);
  const auto [after, second] =
      next != palette.end() ? *next
                            : std::pair<const int, Color>(palette.begin()->first + kPaletteSize,
                                                          palette.begin()->second);
  const auto [before, first] =
      next != palette.begin() ? *std::prev(next)
                              : std::pair<const int, Color>(palette.rbegin()->first - kPaletteSize,
                                                            palette.rbegin()->second);
  const double share = static_cast<double>(index - before) / (after - before);
  return color_from({std::lerp(first.r, second.r, share), std::lerp(first.g, second.g, share),
                     std::lerp(first.b, second.b, share)},
                    1);
}

struct Xform {
  Affine transform;
  double weight, shade, speed;
  double opacity = 1;
};

class FlameReader {
 public:
  explicit FlameReader(std::string_view text) : text_(text) {
    const auto result =
        document_.load_buffer(text_.data(), text_.size(), pugi::parse_default, pugi::encoding_utf8);
    if (!result)
      throw InputError(fmt::format("line {}: broken XML: {}", line_at(text_, result.offset),
                                   lower_case(result.description())));
    collect_flames(document_, 0);
    if (flames_.empty()) throw InputError("the XML holds no <flame>");
  }

  ModelFile read(const std::string& entry) {
    std::vector<std::string> names;
    for (const pugi::xml_node flame : flames_)
      names.emplace_back(attribute_of(flame, "name").value());
    const pugi::xml_node flame = flames_[find_entry(names, entry)];
    const std::vector<pugi::xml_node> nodes = children_of(flame, "xform");
    std::vector<Xform> xforms;
    for (const pugi::xml_node node : nodes) xforms.push_back(read_xform(node, xforms.size()));
    for (const pugi::xml_node node : children_of(flame, "symmetry")) add_symmetry(node, xforms);
    Model model;
    if (xforms.size() <= kMaxFileMaps) model.rule = read_chaos(nodes, xforms);
    Xform last{{}, 0, 0, 0};
    for (const pugi::xml_node node : children_of(flame, "finalxform")) {
      last = read_xform(node, xforms.size());
      if (std::abs(determinant(last.transform)) < kLeastFinalArea)
        refuse(node, "<finalxform> flattens the picture, which a list of maps cannot");
      if (last.opacity != 1) warnings_.insert("the <finalxform>'s opacity is left out");
    }

    for (const Xform& xform : xforms)
      model.maps.push_back({xform.transform, xform.weight, default_color(model.maps.size())});
    check_maps(model.maps, place(flame));
    // Moving every drawn point is the same as moving the system. A mere change of scale goes into
    // the view and the light, and leaves the coefficients as they are.
    const Affine moved = camera_turn(flame) * last.transform;
    const double unit = moved.a > 0 && moved == scaling(moved.a, moved.a) ? moved.a : 1;
    if (moved != scaling(unit, unit)) model.maps = conjugate(model.maps, moved);
    check_maps(model.maps, place(flame));
    try {
      check_rule(model.rule, model.maps);
    } catch (const InputError& error) {
      refuse(flame, std::string("in 'chaos', ") + error.what());
    }
    model.view = read_view(flame, model, unit);
    model.background = color_from(numbers(flame, "background", {0, 0, 0}), 255);
    Tone tone = read_light(flame);
    paint(model, xforms, last,
          read_palette(flame, model.background, tone.flame.value_or(FlameLight{}).gamma));
    tone.white = unit * unit;
    if (tone.flame != kSolidLight && (model.blend || tone.flame != kEarlierSolidLight))
      model.tone = tone;
    name_what_is_left_out(flame);
    return {model, {warnings_.begin(), warnings_.end()}};
  }

 private:
  void collect_flames(pugi::xml_node parent, int depth) {
    if (depth > kMaxNesting)
      refuse(parent, fmt::format("the XML is nested more than {} deep", kMaxNesting));
    for (const pugi::xml_node node : parent.children()) {
      const std::string name = lower_case(node.name());
      if (name == "flame") flames_.push_back(node);
      if (name != "edit") collect_flames(node, depth + 1);  // A flame's history nests freely.
    }
  }

  std::string place(pugi::xml_node node) const {
    return fmt::format("line {}", line_at(text_, node.offset_debug()));
  }

  [[noreturn]] void refuse(pugi::xml_node node, const std::string& cause) const {
    throw InputError(place(node) + ": " + cause);
  }

  /// At least as many numbers as `fallback`, which stands in for a missing attribute.
  std::vector<double> numbers(pugi::xml_node node, std::string_view name,
                              const std::vector<double>& fallback) const {
    const pugi::xml_attribute attribute = attribute_of(node, name);
    if (!attribute) return fallback;
    std::vector<double> values;
    for (const std::string_view word : split(attribute.value(), " \t\n")) {
      const auto value = parse_number(word);
      if (!value || !std::isfinite(*value))
        refuse(node, fmt::format("{} in {} is not a finite number", excerpt(word), excerpt(name)));
      values.push_back(*value);
    }
    if (values.size() < fallback.size())
      refuse(node, fmt::format("{} needs {} numbers", excerpt(name), fallback.size()));
    return values;
  }

  double number(pugi::xml_node node, std::string_view name, double fallback) const {
    return numbers(node, name, {fallback})[0];
  }

  Affine matrix(pugi::xml_node xform, const char* name) const {
    const std::vector<double> v = numbers(xform, name, {1, 0, 0, 1, 0, 0});
    if (v.size() > kCoefficients) refuse(xform, excerpt(name) + " needs 6 numbers");
    return {v[0], v[2], v[1], v[3], v[4], v[5]};
  }

  /// Old flames number their variations, and the linear one is the first.
  double linear_weight(pugi::xml_node xform) {
    const std::vector<double> listed = numbers(xform, "var", {0});
    if (number(xform, "var1", 0) != 0 ||
        std::any_of(listed.begin() + 1, listed.end(), [](double weight) { return weight != 0; }))
      refuse(xform, "a numbered variation, in 'var' or 'var1', makes this flame nonlinear");
    const double weight =
        attribute_of(xform, "var1").empty()
            ? listed[0] + number(xform, "linear", 0) + number(xform, "linear3d", 0)
            : 1;
    for (const pugi::xml_attribute attribute : xform.attributes()) {
      const std::string name = lower_case(attribute.name());
      const std::optional<double> value = parse_number(trimmed(attribute.value()));
      if (std::ranges::count(kPlainAttributes, name) > 0 || value == 0.0 ||
          trimmed(attribute.value()).empty())
        continue;
      if (value && (is_variation(name) || weight == 0))
        refuse(xform, fmt::format("the variation {} makes this flame nonlinear", excerpt(name)));
      if (!is_variation(name.substr(0, name.rfind('_'))))
        warnings_.insert(
            fmt::format("the attribute {} is unknown and ignored, as by flam3", excerpt(name)));
    }
    return weight;
  }

  Xform read_xform(pugi::xml_node xform, std::size_t index) {
    const double weight = linear_weight(xform);
    const bool is_hidden = lower_case(attribute_of(xform, "plotmode").value()) == "off" ||
                           number(xform, "opacity", 1) <= 0;
    // With no variation it sends every point to the origin, which serves to pass between two sets.
    if (weight == 0 && !is_hidden)
      refuse(xform, fmt::format("<{}> has no 'linear' variation", lower_case(xform.name())));
    const double speed = attribute_of(xform, "symmetry").empty()
                             ? kUsualColorSpeed
                             : (1 - number(xform, "symmetry", 0)) / 2;
    return {
        mirrored(matrix(xform, "post") * scaling(weight, weight) * matrix(xform, "coefs")),
        number(xform, "weight", 0), number(xform, "color", static_cast<double>(index % 2)),
        number(xform, "color_speed", speed),
        is_hidden ? 0 : std::pow(std::clamp(number(xform, "opacity", 1), 0.0, 1.0), kOpacityPower)};
  }

  /// Rows that are all in one proportion are no rule: they only scale the weights.
  Rule read_chaos(const std::vector<pugi::xml_node>& nodes, std::vector<Xform>& xforms) const {
    Rule rule(xforms.size());
    for (std::size_t last = 0; last < rule.size(); ++last) {
      if (last < nodes.size()) rule[last] = numbers(nodes[last], "chaos", {});
      rule[last].resize(xforms.size(), 1);
    }
    const auto is_like_the_first = [&](const std::vector<double>& row) {
      const double own = std::ranges::max(row);
      const double first = std::ranges::max(rule.front());
      return std::ranges::equal(row, rule.front(), [&](double left, double right) {
        return std::abs(left / own - right / first) < 1e-6;
      });
    };
    if (!std::ranges::all_of(rule, is_like_the_first)) return rule;
    for (std::size_t index = 0; index < rule.size(); ++index)
      xforms[index].weight *= rule.front()[index] / std::ranges::max(rule.front());
    return {};
  }

  /// Turns that keep their points' colours, and a mirror if the kind is negative.
  void add_symmetry(pugi::xml_node node, std::vector<Xform>& xforms) const {
    const double kind = std::round(number(node, "kind", 0));
    if (kind == 0 || std::abs(kind) + static_cast<double>(xforms.size()) > kMaxFileMaps)
      refuse(node, "<symmetry> needs a small 'kind' other than 0, which is random");
    std::vector<std::pair<double, Xform>> added;
    if (kind < 0) added.push_back({-1, {scaling(-1, 1), 1, 1, 0}});
    const double order = std::abs(kind);
    for (int turn = 1; turn < order; ++turn) {
      const Affine own = rotation(2 * std::numbers::pi * turn / order);
      const Point rounded{std::round(own.a * 1e6) / 1e6, std::round(own.c * 1e6) / 1e6};
      added.push_back({squared_length(rounded),
                       {mirrored(own), 1, order < 3 ? 0 : (turn - 1) / (order - 2), 0}});
    }
    // flam3 sorts them by the determinants of their rounded numbers, and 'chaos' follows that
    // order.
    std::ranges::stable_sort(added, {}, &std::pair<double, Xform>::first);
    for (const auto& each : added) xforms.push_back(each.second);
  }

  /// The final xform moves every point's place alike, which is the same as moving the maps' places.
  void paint(Model& model, const std::vector<Xform>& xforms, const Xform& last,
             const std::map<int, Color>& palette) {
    const auto share = [&](double value) {
      if (value < 0 || value > 1) warnings_.insert("a colour or its speed is held between 0 and 1");
      return std::clamp(value, 0.0, 1.0);
    };
    Blend& blend = model.blend.emplace();
    for (const Xform& xform : xforms)
      blend.pulls.push_back({palette.empty() ? 1 : share(xform.speed),
                             share(std::lerp(xform.shade, last.shade, last.speed)), xform.opacity});
    for (int index = 0; index < kPaletteSize && !palette.empty(); ++index)
      blend.palette.push_back(palette_entry(palette, index));
    summarise_colors(model);
    if (std::ranges::all_of(blend.pulls,
                            [](const Pull& pull) { return pull.speed == 1 && pull.opacity == 1; }))
      model.blend.reset();
  }

  Tone read_light(pugi::xml_node flame) {
    const auto at_most = [&](const char* name, double value, double most) {
      if (value > most) warnings_.insert(fmt::format("'{}' is drawn as {}", name, most));
      return std::min(value, most);
    };
    const FlameLight usual;
    Tone tone{.white = 1,
              .flame = FlameLight{
                  number(flame, "brightness", usual.brightness) * kFlameGain,
                  number(flame, "gamma", usual.gamma),
                  number(flame, "gamma_threshold", usual.gamma_threshold),
                  number(flame, "vibrancy", usual.vibrancy),
                  number(flame, "highlight_power", usual.highlight_power),
                  at_most("filter", number(flame, "filter", usual.filter), kMostFlameFilter),
                  static_cast<int>(at_most(
                      "supersample",
                      std::max(1.0, number(flame, "supersample", number(flame, "oversample", 1))),
                      kMostSupersample))}};
    try {
      check_tone(tone);
    } catch (const InputError& error) {
      warnings_.insert(std::string(error.what()) + ", so the usual light is taken");
      return {.white = 1, .flame = usual};
    }
    return tone;
  }

  void name_what_is_left_out(pugi::xml_node flame) {
    if (number(flame, "estimator_radius", number(flame, "estimator", 1)) > 0)
      warnings_.insert("flam3's smoothing of sparse parts ('estimator_radius') is left out");
    std::string names;
    for (const pugi::xml_attribute attribute : flame.attributes()) {
      const std::string name = lower_case(attribute.name());
      const std::string value = lower_case(trimmed(attribute.value()));
      const bool is_idle = parse_number(value) == 0.0 || value.empty() || value == "none" ||
                           value == "false" || value == "gaussian" ||
                           (name == "contrast" && parse_number(value) == 1.0);
      if (!is_idle && !is_understood(name)) names += (names.empty() ? "" : ", ") + excerpt(name);
    }
    if (!names.empty()) warnings_.insert("these settings of the flame are left out: " + names);
    for (const pugi::xml_node node : flame.children()) {
      const std::string name = lower_case(node.name());
      if (node.type() == pugi::node_element && std::ranges::count(kKnownElements, name) == 0)
        warnings_.insert(fmt::format("the element {} is left out", excerpt(name)));
    }
  }

  /// Each entry has the channels that `layout` names, such as "rgba". Any other letter is skipped.
  void read_hexadecimal(pugi::xml_node node, std::string_view text, std::string_view layout,
                        const std::function<void(int, std::vector<double>)>& on_entry) const {
    std::string digits;
    for (const auto line : split(text, " \t\n")) digits += line;
    const std::size_t width = 2 * layout.size();
    for (int index = 0; index < kPaletteSize && (index + 1) * width <= digits.size(); ++index) {
      std::vector<double> channels;
      for (const char channel : std::string_view("rgba")) {
        if (layout.find(channel) == std::string_view::npos) continue;
        const char* at = &digits[index * width + 2 * layout.find(channel)];
        unsigned value = 0;
        if (std::from_chars(at, at + 2, value, 16).ptr != at + 2)
          refuse(node, "the palette is not hexadecimal");
        channels.push_back(value);
      }
      on_entry(index, channels);
    }
  }

  /// An entry's alpha thins the density of its points, which shows through the gamma.
  std::map<int, Color> read_palette(pugi::xml_node flame, Color background, double gamma) {
    std::map<int, Color> palette;
    const auto add_entry = [&](int index, std::vector<double> own) {
      own.resize(4, 255);
      const double shown = std::pow(std::clamp(own[3] / 255, 0.0, 1.0), 1 / gamma);
      palette[index] = color_from(
          {std::lerp(background.r, own[0], shown), std::lerp(background.g, own[1], shown),
           std::lerp(background.b, own[2], shown)},
          1);
    };
    for (const pugi::xml_node node : children_of(flame, "colors"))
      read_hexadecimal(node, attribute_of(node, "data").value(), "-rgb", add_entry);
    for (const pugi::xml_node node : children_of(flame, "palette")) {
      const bool has_alpha = lower_case(attribute_of(node, "format").value()) == "rgba";
      // flam3 multiplies a <color> by its alpha, but takes these as multiplied already.
      const auto add_multiplied = [&](int index, std::vector<double> own) {
        own.resize(4, 255);
        for (double& channel : std::span(own).first(3)) channel *= 255 / std::max(own[3], 1.0);
        add_entry(index, own);
      };
      read_hexadecimal(node, node.text().get(), has_alpha ? "rgba" : "rgb", add_multiplied);
    }
    for (const pugi::xml_node color : children_of(flame, "color")) {
      const double index = number(color, "index", 0);
      if (index < 0 || index >= kPaletteSize) refuse(color, "'index' must be from 0 to 255");
      const bool has_alpha = !attribute_of(color, "rgba").empty();
      std::vector<double> own = numbers(color, has_alpha ? "rgba" : "rgb", {0, 0, 0});
      if (!has_alpha) own.resize(3);
      own.resize(4, number(color, "a", 255));
      add_entry(static_cast<int>(index), own);
    }
    if (palette.empty())
      warnings_.insert(
          "flam3's numbered palettes are not included, so the maps get default colours");
    return palette;
  }

  Point centre_of(pugi::xml_node flame) const {
    const std::vector<double> centre = numbers(flame, "center", {0, 0});
    return {centre[0], -centre[1]};
  }

  /// A view cannot turn, so the system is turned about the camera's centre.
  Affine camera_turn(pugi::xml_node flame) const {
    const double degrees = number(flame, "rotate", 0);
    return degrees == 0 ? Affine()
                        : conjugate(rotation(-degrees * std::numbers::pi / 180),
                                    translation(centre_of(flame)));
  }

  View read_view(pugi::xml_node flame, const Model& model, double unit) const {
    const std::vector<double> size = numbers(flame, "size", {0, 0});
    const double scale =
        unit * number(flame, "scale", kUsualScale) * std::exp2(number(flame, "zoom", 0));
    if (size[0] < 1 || size[1] < 1 || scale <= 0) return framing_view(model);
    const Point centre = 1 / unit * centre_of(flame);
    const Point half = 0.5 / scale * Point{size[0], size[1]};
    const auto side = [](double pixels) {
      return static_cast<int>(std::min<double>(pixels, INT32_MAX));
    };
    const View view{centre.x - half.x, centre.y - half.y, centre.x + half.x,
                    centre.y + half.y, side(size[0]),     side(size[1])};
    check_view(view);
    return view;
  }

  std::string_view text_;
  pugi::xml_document document_;
  std::vector<pugi::xml_node> flames_;
  std::set<std::string> warnings_;
};

}  // namespace

ModelFile parse_flame(std::string_view text, const std::string& entry) {
  return FlameReader(text).read(entry);
}

}  // namespace ifsfit
