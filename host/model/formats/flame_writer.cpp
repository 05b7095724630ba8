#include <fmt/format.h>

#include <pugixml.hpp>
#include <sstream>

#include "ifsfit/text.hpp"
#include "model/code.hpp"
#include "model/formats/flame.hpp"
#include "model/formats/formats.hpp"
#include "model/tone.hpp"

namespace ifsfit {
namespace {

/// Samples to a pixel.
constexpr int kFlatQuality = 20;
constexpr int kShadedQuality = 60;
/// With a white this many times the densest part, the logarithm is as good as a straight line.
constexpr double kLinearContrast = 1000;
/// Where a tone exposes itself, its white is taken for so many times the view's mean density.
constexpr double kUsualWhite = 30;
constexpr double kSquarePixelSlack = 1e-9;

/// Each of our curves is a case of flam3's.
Tone flame_tone(const Model& model) {
  if (!model.tone) return {.white = 1, .flame = kSolidLight};
  const Tone& tone = *model.tone;
  const View& view = model.view;
  const double white =
      tone.white > 0 ? tone.white : kUsualWhite / ((view.x1 - view.x0) * (view.y1 - view.y0));
  if (tone.flame) return {.white = white, .flame = tone.flame};
  const double blur = tone.blur * view.width / (view.x1 - view.x0);
  FlameLight light{.gamma = 1,
                   .gamma_threshold = 0,
                   .highlight_power = 0,
                   .filter = std::min(2 * blur, kMostFlameFilter),
                   .supersample = 2};
  if (tone.curve == ToneCurve::kLog) {
    light.brightness = 1 / std::log1p(tone.parameter);
    return {.white = white / tone.parameter, .flame = light};
  }
  light.brightness = kLinearContrast;
  if (tone.curve == ToneCurve::kPower) light.gamma = 1 / tone.parameter;
  return {.white = white * kLinearContrast, .flame = light};
}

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
  const Tone tone = flame_tone(model);
  const double unit = std::sqrt(tone.white);
  set("center",
      fmt::format("{} {}", unit * (view.x0 + view.x1) / 2, -unit * (view.y0 + view.y1) / 2 + 0));
  set("scale", fmt::format("{}", scale / unit));
  set("background", fmt::format("{:.5f} {:.5f} {:.5f}", model.background.r / 255.0,
                                model.background.g / 255.0, model.background.b / 255.0));
  const FlameLight light = tone.flame.value_or(kSolidLight);
  flame.append_attribute("quality") = model.tone ? kShadedQuality : kFlatQuality;
  for (const auto& [name, value] : {std::pair("brightness", light.brightness / kFlameGain),
                                    {"gamma", light.gamma},
                                    {"gamma_threshold", light.gamma_threshold},
                                    {"vibrancy", light.vibrancy},
                                    {"highlight_power", light.highlight_power},
                                    {"filter", light.filter},
                                    {"supersample", light.supersample},
                                    {"estimator_radius", 0}})
    set(name, fmt::format("{:.12g}", value));
}

}  // namespace

Blend as_palette(const Model& model) {
  if (model.blend && has_palette(model))
    return {model.blend->pulls, palette_steps(model.blend->palette)};
  // Each map owns a band of the palette. If it pulls towards that by all but a band's width, the
  // bands within the band are those of the map before, and so on.
  const std::size_t count = std::min<std::size_t>(model.maps.size(), kPaletteSize);
  const auto bands = static_cast<double>(count);
  const bool blends = model.blend && count > 1;
  Blend blend;
  for (std::size_t map = 0; map < model.maps.size(); ++map) {
    const auto band = static_cast<double>(map % count);
    blend.pulls.push_back({blends ? 1 - 1 / bands : 1,
                           blends ? band / (bands - 1) : (band + 0.5) / bands,
                           model.blend ? model.blend->pull_of(map).opacity : 1});
  }
  constexpr int kPlacesPerStep = 16;
  constexpr int kDigits = 12;
  const std::vector<TintMap> tints = tint_maps(model);
  for (int step = 0; step < kPaletteSize; ++step) {
    TintMap mean{1.0, {}};
    for (int part = 0; part < kPlacesPerStep; ++part) {
      double rest = (step + (blends ? (part + 0.37) / kPlacesPerStep : 0.5)) / kPaletteSize;
      TintMap all;
      for (double digit = 0, taken = 0; taken < kDigits; ++taken) {
        rest = std::modf(rest * bands, &digit);
        all = all * tints[static_cast<std::size_t>(digit)];
      }
      mean.add = TintMap{1 / (kPlacesPerStep * std::max(1 - all.keep, 1e-9)), mean.add} * all.add;
    }
    blend.palette.push_back(color_of(mean.add));
  }
  // A flame's colour does not follow its density, so a ramp gives way to one of its bright colours.
  if (model.tone && !model.tone->flame && !model.tone->ramp.empty())
    blend.palette.assign(kPaletteSize, model.tone->ramp[model.tone->ramp.size() * 7 / 8]);
  return blend;
}

std::string format_flame(const Model& model, std::string_view name) {
  pugi::xml_document document;
  pugi::xml_node flame = document.append_child("flame");
  flame.append_attribute("name") = printable(name).c_str();
  write_camera(flame, model);
  const Blend blend = as_palette(model);
  for (std::size_t index = 0; index < model.maps.size(); ++index) {
    const Affine m = mirrored(model.maps[index].transform);
    pugi::xml_node xform = flame.append_child("xform");
    xform.append_attribute("weight") = fmt::format("{}", model.maps[index].probability).c_str();
    const Pull pull = blend.pull_of(index);
    xform.append_attribute("color") = fmt::format("{}", pull.place).c_str();
    xform.append_attribute("color_speed") = fmt::format("{}", pull.speed).c_str();
    if (pull.opacity != 1)
      xform.append_attribute("opacity") =
          fmt::format("{:.12g}", std::pow(pull.opacity, 1 / kOpacityPower)).c_str();
    xform.append_attribute("linear") = 1;
    xform.append_attribute("coefs") =
        fmt::format("{} {} {} {} {} {}", m.a, m.c, m.b, m.d, m.e, m.f).c_str();
    if (!model.rule.empty())
      xform.append_attribute("chaos") =
          fmt::format("{}", fmt::join(model.rule.at(index), " ")).c_str();
  }
  // flam3's white is a density of 1, so a last transform scales the plane until ours is too.
  if (const double unit = std::sqrt(flame_tone(model).white); unit != 1) {
    pugi::xml_node last = flame.append_child("finalxform");
    last.append_attribute("color") = 0;
    last.append_attribute("color_speed") = 0;
    last.append_attribute("linear") = 1;
    last.append_attribute("coefs") = fmt::format("{0} 0 0 {0} 0 0", unit).c_str();
  }
  for (int index = 0; index < kPaletteSize; ++index) {
    const Color color = blend.palette[index];
    pugi::xml_node node = flame.append_child("color");
    node.append_attribute("index") = index;
    node.append_attribute("rgb") = fmt::format("{} {} {}", color.r, color.g, color.b).c_str();
  }
  std::ostringstream text;
  document.save(text, "  ", pugi::format_default | pugi::format_no_declaration);
  return text.str();
}

}  // namespace ifsfit
