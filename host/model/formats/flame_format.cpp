// Linear flam3 flames. Their y axis points down, and their colours are palette indices.
#include <fmt/core.h>

#include <algorithm>
#include <charconv>
#include <pugixml.hpp>
#include <sstream>

#include "ifsfit/error.hpp"
#include "ifsfit/text.hpp"
#include "model/code.hpp"
#include "model/formats/formats.hpp"

namespace ifsfit {
namespace {

constexpr int kPaletteSize = 256;
/// Samples to a pixel, and a tone curve that shows faint parts nearly as solid as dense ones.
constexpr int kFlameQuality = 20;
constexpr int kFlameBrightness = 40;
constexpr int kFlameGamma = 4;
constexpr double kSquarePixelSlack = 1e-9;

/// Attributes of an xform that neither bend it nor move it. Any other is a variation.
constexpr std::array<std::string_view, 15> kPlainAttributes{
    "weight",  "color",   "color_speed", "symmetry",  "coefs",    "post",  "linear", "linear3d",
    "opacity", "animate", "name",        "var_color", "plotmode", "chaos", "flatten"};

/// Mirrors the y axis. Adding 0 keeps "-0" out of files.
Affine mirrored(const Affine& m) { return {m.a, -m.b + 0, -m.c + 0, m.d, m.e, -m.f + 0}; }

class FlameReader {
 public:
  explicit FlameReader(std::string_view text) : text_(lower_case(text)) {
    const auto result =
        document_.load_buffer(text_.data(), text_.size(), pugi::parse_default, pugi::encoding_utf8);
    if (!result) {
      throw InputError(fmt::format("line {}: broken XML: {}", line_at(text_, result.offset),
                                   lower_case(result.description())));
    }
    collect_flames(document_, 0);
    if (flames_.empty()) throw InputError("the XML holds no <flame>");
  }

  Model read(const std::string& entry) const {
    std::vector<std::string> names;
    for (const pugi::xml_node flame : flames_) names.emplace_back(flame.attribute("name").value());
    const pugi::xml_node flame = flames_[find_entry(names, entry)];
    for (const char* unsupported : {"finalxform", "symmetry"}) {
      if (const pugi::xml_node node = flame.child(unsupported)) {
        refuse(node,
               fmt::format("<{}> is not supported: a model is a plain list of maps", unsupported));
      }
    }
    const std::vector<Color> palette = read_palette(flame);
    Model model;
    for (const pugi::xml_node xform : flame.children("xform")) {
      const double shade = std::clamp(numbers(xform, "color", {0})[0], 0.0, 1.0);
      const int index = std::min(static_cast<int>(shade * kPaletteSize), kPaletteSize - 1);
      model.maps.push_back({read_transform(xform), numbers(xform, "weight", {1})[0],
                            palette.empty() ? default_color(model.maps.size()) : palette[index]});
    }
    check_maps(model.maps, place(flame));
    model.view = read_view(flame, model.maps);
    model.background = color_from(numbers(flame, "background", {0, 0, 0}), 255);
    return model;
  }

 private:
  void collect_flames(pugi::xml_node parent, int depth) {
    if (depth > kMaxNesting)
      refuse(parent, fmt::format("the XML is nested more than {} deep", kMaxNesting));
    for (const pugi::xml_node node : parent.children()) {
      const std::string_view name = node.name();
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
  std::vector<double> numbers(pugi::xml_node node, const char* name,
                              const std::vector<double>& fallback) const {
    const pugi::xml_attribute attribute = node.attribute(name);
    if (!attribute) return fallback;
    std::vector<double> values;
    for (const std::string_view word : split(attribute.value(), " \t\n")) {
      const auto value = parse_number(word);
      if (!value || !std::isfinite(*value)) {
        refuse(node, fmt::format("{} in {} is not a finite number", excerpt(word), excerpt(name)));
      }
      values.push_back(*value);
    }
    if (values.size() < fallback.size()) {
      refuse(node, fmt::format("{} needs {} numbers", excerpt(name), fallback.size()));
    }
    return values;
  }

  Affine matrix(pugi::xml_node xform, const char* name) const {
    const std::vector<double> v = numbers(xform, name, {1, 0, 0, 1, 0, 0});
    if (v.size() > kCoefficients) refuse(xform, excerpt(name) + " needs 6 numbers");
    return {v[0], v[2], v[1], v[3], v[4], v[5]};
  }

  Affine read_transform(pugi::xml_node xform) const {
    for (const pugi::xml_attribute attribute : xform.attributes()) {
      if (std::ranges::find(kPlainAttributes, attribute.name()) == kPlainAttributes.end() &&
          numbers(xform, attribute.name(), {0})[0] != 0) {
        refuse(xform, fmt::format("the variation {} makes this flame nonlinear",
                                  excerpt(attribute.name())));
      }
    }
    if (!std::ranges::all_of(numbers(xform, "chaos", {}),
                             [](double value) { return value == 1; })) {
      refuse(xform, "'chaos' is not supported: maps are chosen independently");
    }
    if (!xform.attribute("coefs")) refuse(xform, "this xform has no 'coefs'");
    const double weight = numbers(xform, "linear", {0})[0] + numbers(xform, "linear3d", {0})[0];
    if (weight == 0) refuse(xform, "this xform has no 'linear' variation");
    return mirrored(matrix(xform, "post") * scaling(weight, weight) * matrix(xform, "coefs"));
  }

  static Color color_from(const std::vector<double>& values, double scale) {
    const auto channel = [&](int index) {
      return static_cast<std::uint8_t>(std::lround(std::clamp(values[index] * scale, 0.0, 255.0)));
    };
    return {channel(0), channel(1), channel(2)};
  }

  /// Empty where the flame only names one of flam3's own palettes.
  std::vector<Color> read_palette(pugi::xml_node flame) const {
    std::vector<Color> palette;
    for (const pugi::xml_node color : flame.children("color")) {
      const double index = numbers(color, "index", {0})[0];
      if (index < 0 || index >= kPaletteSize) refuse(color, "'index' must be from 0 to 255");
      palette.resize(kPaletteSize);
      const char* name = color.attribute("rgba").empty() ? "rgb" : "rgba";
      palette[static_cast<int>(index)] = color_from(numbers(color, name, {0, 0, 0}), 1);
    }
    std::string digits;
    for (const auto line : split(flame.child_value("palette"), " \t\n")) digits += line;
    const std::size_t width = digits.size() / kPaletteSize;  // RGB, or a padding byte and RGB.
    if (!palette.empty() || (width != 6 && width != 8)) return palette;
    for (const char* at = digits.data(); palette.size() < kPaletteSize; at += width) {
      unsigned packed = 0;
      if (std::from_chars(at, at + width, packed, 16).ptr != at + width) {
        refuse(flame.child("palette"), "the palette is not hexadecimal");
      }
      palette.push_back({static_cast<std::uint8_t>(packed >> 16),
                         static_cast<std::uint8_t>(packed >> 8),
                         static_cast<std::uint8_t>(packed)});
    }
    return palette;
  }

  /// A turned camera has no equivalent in a view, so the whole attractor is framed instead.
  View read_view(pugi::xml_node flame, const Code& code) const {
    const std::vector<double> size = numbers(flame, "size", {0, 0});
    const double scale =
        numbers(flame, "scale", {0})[0] * std::exp2(numbers(flame, "zoom", {0})[0]);
    if (size[0] < 1 || size[1] < 1 || scale <= 0 || numbers(flame, "rotate", {0})[0] != 0) {
      return framing_view(code);
    }
    const std::vector<double> centre = numbers(flame, "center", {0, 0});
    const Point half = 0.5 / scale * Point{size[0], size[1]};
    const auto side = [](double pixels) {
      return static_cast<int>(std::min<double>(pixels, INT32_MAX));
    };
    const View view{centre[0] - half.x,  -centre[1] - half.y, centre[0] + half.x,
                    -centre[1] + half.y, side(size[0]),       side(size[1])};
    check_view(view);
    return view;
  }

  std::string text_;
  pugi::xml_document document_;
  std::vector<pugi::xml_node> flames_;
};

void write_camera(pugi::xml_node flame, const Model& model) {
  const auto set = [&](const char* name, const std::string& value) {
    flame.append_attribute(name) = value.c_str();
  };
  // A flame's pixels are square, so a stretched view keeps its rectangle and changes its size.
  const View& view = model.view;
  const Point span{view.x1 - view.x0, view.y1 - view.y0};
  const double scale = std::min(view.width / span.x, view.height / span.y);
  const auto pixels = [&](double side) {
    return std::ceil(side * scale * (1 - kSquarePixelSlack));
  };
  set("size", fmt::format("{} {}", pixels(span.x), pixels(span.y)));
  set("center", fmt::format("{} {}", (view.x0 + view.x1) / 2, -(view.y0 + view.y1) / 2 + 0));
  set("scale", fmt::format("{}", scale));
  set("background", fmt::format("{:.5f} {:.5f} {:.5f}", model.background.r / 255.0,
                                model.background.g / 255.0, model.background.b / 255.0));
  flame.append_attribute("quality") = kFlameQuality;
  flame.append_attribute("brightness") = kFlameBrightness;
  flame.append_attribute("gamma") = kFlameGamma;
  flame.append_attribute("filter") = 0;
  flame.append_attribute("estimator_radius") = 0;
  flame.append_attribute("highlight_power") = 0;
}

}  // namespace

Model parse_flame(std::string_view text, const std::string& entry) {
  return FlameReader(text).read(entry);
}

std::string format_flame(const Model& model, std::string_view name) {
  pugi::xml_document document;
  pugi::xml_node flame = document.append_child("flame");
  flame.append_attribute("name") = printable(name).c_str();
  write_camera(flame, model);
  // Each map owns a band of the palette and points at its middle.
  const std::size_t bands = std::min<std::size_t>(model.maps.size(), kPaletteSize);
  for (std::size_t index = 0; index < model.maps.size(); ++index) {
    const Affine m = mirrored(model.maps[index].transform);
    pugi::xml_node xform = flame.append_child("xform");
    xform.append_attribute("weight") = fmt::format("{}", model.maps[index].probability).c_str();
    const double shade = (static_cast<double>(index % bands) + 0.5) / static_cast<double>(bands);
    xform.append_attribute("color") = fmt::format("{:.6f}", shade).c_str();
    xform.append_attribute("color_speed") = 1;
    xform.append_attribute("linear") = 1;
    xform.append_attribute("coefs") =
        fmt::format("{} {} {} {} {} {}", m.a, m.c, m.b, m.d, m.e, m.f).c_str();
  }
  for (int index = 0; index < kPaletteSize; ++index) {
    const Color color = model.maps[(2 * index + 1) * bands / kPaletteSize / 2].color;
    pugi::xml_node node = flame.append_child("color");
    node.append_attribute("index") = index;
    node.append_attribute("rgb") = fmt::format("{} {} {}", color.r, color.g, color.b).c_str();
  }
  std::ostringstream text;
  document.save(text, "  ", pugi::format_default | pugi::format_no_declaration);
  return text.str();
}

}  // namespace ifsfit
