#include "model/tone.hpp"

#include <algorithm>
#include <cmath>

#include "ifsfit/shading.hpp"
#include "ifsfit/text.hpp"

namespace ifsfit {
namespace {

constexpr double kUsualExponent = 0.45;
constexpr double kUsualLogGain = 100;
constexpr double kLargestValue = 1e60;
constexpr std::size_t kMostRampColors = 1024;

}  // namespace

double Curve::level_of(double density) const {
  if (kind == ToneCurve::kLinear) return density;
  return kind == ToneCurve::kPower ? std::pow(density, parameter)
                                   : std::log1p(parameter * density) / std::log1p(parameter);
}

double Curve::density_of(double level) const {
  if (kind == ToneCurve::kLinear) return level;
  return kind == ToneCurve::kPower ? std::pow(level, 1 / parameter)
                                   : std::expm1(level * std::log1p(parameter)) / parameter;
}

double usual_parameter(ToneCurve kind) {
  if (kind == ToneCurve::kLinear) return 1;
  return kind == ToneCurve::kPower ? kUsualExponent : kUsualLogGain;
}

const std::map<std::string, ToneCurve>& curve_names() {
  static const std::map<std::string, ToneCurve> kNames{
      {"linear", ToneCurve::kLinear}, {"power", ToneCurve::kPower}, {"log", ToneCurve::kLog}};
  return kNames;
}

Tone usual_tone(ToneCurve curve) { return {.curve = curve, .parameter = usual_parameter(curve)}; }

std::string name_of(ToneCurve kind) {
  return std::ranges::find_if(curve_names(),
                              [&](const auto& named) { return named.second == kind; })
      ->first;
}

void check_tone(const Tone& tone) {
  require(tone.parameter > 0 && tone.parameter < kLargestValue,
          "the tone's parameter must be above 0");
  require(
      tone.white >= 0 && tone.white < kLargestValue && tone.blur >= 0 && tone.blur < kLargestValue,
      "the tone's white and blur must be 0 or more");
  require(tone.ramp.size() != 1 && tone.ramp.size() <= kMostRampColors,
          "a ramp needs 2 to 1024 colours");
  if (!tone.flame) return;
  const FlameLight& light = *tone.flame;
  const auto is_within = [](double value, double low, double high) {
    return value >= low && value <= high;
  };
  require(is_within(light.brightness, 0, 1e12) && is_within(light.gamma, 0.01, 1000) &&
              is_within(light.gamma_threshold, 0, 1000) && is_within(light.vibrancy, 0, 100) &&
              is_within(light.highlight_power, -1000, 1000),
          "the flame's brightness, gamma, vibrancy or highlight power is out of range");
  require(is_within(light.filter, 0, kMostFlameFilter) &&
              is_within(light.supersample, 1, kMostSupersample),
          "the flame's filter must be from 0 to 4, and its supersample from 1 to 4");
}

}  // namespace ifsfit
