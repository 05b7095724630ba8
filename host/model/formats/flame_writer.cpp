#include <fmt/format.h>

#include <pugixml.hpp>
#include <sstream>

#include "ifsfit/text.hpp"
#include "model/code.hpp"
#include "model/formats/flame.hpp"
#include "model/formats/formats.hpp"

namespace ifsfit {
namespace {

/// Samples to a pixel, and a tone curve that shows faint parts nearly as solid as dense ones.
constexpr int kFlameQuality = 20;
constexpr int kFlameBrightness = 40;
constexpr int kFlameGamma = 4;
constexpr double kSquarePixelSlack = 1e-9;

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
    if (!model.rule.empty())
      xform.append_attribute("chaos") =
          fmt::format("{}", fmt::join(model.rule.at(index), " ")).c_str();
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
