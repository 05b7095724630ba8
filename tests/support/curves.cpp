#include "support/curves.hpp"

#include "ifsfit/figure.hpp"
#include "model/extent.hpp"

namespace ifsfit::test {

const std::vector<LSystem>& island_systems() {
  static const std::vector<LSystem> kSystems{
      {"snowflake", 6, "F--F--F", {{'F', "F+F--F+F"}}, 4},
      {"antisnowflake", 6, "F++F++F", {{'F', "F+F--F+F"}}, 3},
      {"quadratic", 4, "F+F+F+F", {{'F', "F+F-F-FF+F+F-F"}}, 2},
      {"gosper-island", 6, "F+F+F+F+F+F", {{'F', "F+F-F"}}, 4},
      {"minkowski", 4, "F+F+F+F", {{'F', "F+F-F"}}, 4},
      {"pentagon", 10, "F--F--F--F--F", {{'F', "F++F----F++F"}}, 3}};
  return kSystems;
}

const std::vector<LSystem>& filling_systems() {
  static const std::vector<LSystem> kSystems{
      {"hilbert", 4, "X", {{'X', "+YF-XFX-FY+"}, {'Y', "-XF+YFY+FX-"}}, 4},
      {"moore", 4, "XFX+F+XFX+F", {{'X', "-YF+XFX+FY-"}, {'Y', "+XF-YFY-FX+"}}, 3},
      {"peano", 4, "X", {{'X', "XFYFX+F+YFXFY-F-XFYFX"}, {'Y', "YFXFY-F-XFYFX+F+YFXFY"}}, 3},
      {"gosper",
       6,
       "FX",
       {{'F', ""}, {'X', "FX+FY++FY-FX--FXFX-FY+"}, {'Y', "-FX+FYFY++FY+FX--FX-FY"}},
       3}};
  return kSystems;
}

const std::vector<LSystem>& plant_systems() {
  static const std::vector<LSystem> kSystems{
      {"weed", 14, "F", {{'F', "F[+F]F[-F]F"}}, 4},
      {"bush", 16, "F", {{'F', "FF-[-F+F+F]+[+F-F-F]"}}, 3},
      {"sprig", 18, "X", {{'X', "F[+X]F[-X]+X"}, {'F', "FF"}}, 6},
      {"fan", 14, "X", {{'X', "F[+X][-X]FX"}, {'F', "FF"}}, 6}};
  return kSystems;
}

LSystem system_named(const std::string& name) {
  for (const auto* systems : {&island_systems(), &filling_systems(), &plant_systems()}) {
    if (const auto found = std::ranges::find(*systems, name, &LSystem::name);
        found != systems->end())
      return *found;
  }
  throw std::out_of_range(name);
}

Model line_model(const LSystem& system, int size, double turn) {
  Model model = conjugate(model_of(system), rotation(turn));
  for (Map& map : model.maps) map.color = {};
  model.view = framing_view(model);
  model.view.width = model.view.height = size;
  if (model.trunk) model.trunk->pen = 1.5 / plane_to_pixels(model.view).a;
  return model;
}

namespace {

Picture grown_picture(const Model& model, int rounds) {
  return render(model, {.depth = model.trunk ? std::min(model.trunk->depth + rounds, kAllLevels)
                                             : kAllLevels});
}

}  // namespace

Picture stage_picture(const Model& model) { return grown_picture(model, 0); }

double growth_likeness(const Model& found, const Model& truth) {
  const InkOptions on_white{.background = Color{255, 255, 255}};
  const Figure wanted = find_figure(grown_picture(truth, 1), on_white);
  const auto likeness = [&](int rounds) {
    return compare(wanted, find_figure(grown_picture(found, rounds), on_white)).f_score;
  };
  return std::max(likeness(1), likeness(2));
}

}  // namespace ifsfit::test
