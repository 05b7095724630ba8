#include "model/formats/json_julia.hpp"

#include "model/julia.hpp"

namespace ifsfit {
namespace {

constexpr std::array kJuliaStyles{"bands", "smooth", "outline"};
constexpr View kJuliaView{-2, -2, 2, 2};

}  // namespace

Model read_julia(const Field& field) {
  if (field["c"].items().size() != 2) field["c"].refuse("must be [real, imaginary]");
  Julia julia{field["c"].item(0).number(), field["c"].item(1).number()};
  if (field.has("power")) julia.power = field["power"].whole(2, kMostJuliaPower);
  if (field.has("steps")) julia.steps = field["steps"].whole(1, kMostJuliaSteps);
  read_numbers(field, {{"radius", &julia.radius}});
  if (field.has("style")) {
    const auto* name = std::ranges::find_if(
        kJuliaStyles, [&](const char* own) { return field["style"].value == own; });
    if (name == kJuliaStyles.end())
      field["style"].refuse(R"(must be "bands", "smooth" or "outline")");
    julia.style = static_cast<JuliaStyle>(name - kJuliaStyles.begin());
  }
  if (field.has("inside")) julia.inside = field["inside"].color();
  if (field.has("palette")) {
    julia.palette.clear();
    for (const Field& color : field["palette"].items()) julia.palette.push_back(color.color());
  }
  check_julia(julia);
  return {.view = kJuliaView, .julia = std::move(julia)};
}

std::string json_julia(const Julia& julia) {
  return fmt::format(
      R"(  "julia": {{"c": [{}, {}], "power": {}, "steps": {}, "radius": {}, "style": "{}", "inside": {},)"
      "\n    \"palette\": [{}]}}\n",
      julia.real, julia.imaginary, julia.power, julia.steps, julia.radius,
      kJuliaStyles.at(static_cast<std::size_t>(julia.style)), json_color(julia.inside),
      json_colors(julia.palette));
}

}  // namespace ifsfit
