#include "model/julia.hpp"

#include <fmt/core.h>

#include <array>
#include <complex>

#include "ifsfit/text.hpp"

namespace ifsfit {
namespace {

constexpr double kLargestJuliaConstant = 100;

std::string with_minus_sign(const std::string& number) {
  return number.starts_with('-') ? "−" + number.substr(1) : number;
}

}  // namespace

void check_julia(const Julia& julia) {
  require(julia.power >= 2 && julia.power <= kMostJuliaPower,
          fmt::format("a Julia set's power must be from 2 to {}", kMostJuliaPower));
  require(std::hypot(julia.real, julia.imaginary) <= kLargestJuliaConstant,
          fmt::format("a Julia set's constant must lie within {} of 0", kLargestJuliaConstant));
  require(julia.steps >= 1 && julia.steps <= kMostJuliaSteps,
          fmt::format("a Julia set's steps must be from 1 to {}", kMostJuliaSteps));
  require(julia.radius >= 2 && julia.radius <= kMostJuliaRadius,
          fmt::format("a Julia set's radius must be from 2 to {}", kMostJuliaRadius));
  require(!julia.palette.empty(), "a Julia set's palette needs a colour");
}

bool is_connected(const Julia& julia) {
  std::complex<double> point;
  for (int step = 0; step < kMostJuliaSteps; ++step) {
    std::complex<double> power = point;
    for (int factor = 1; factor < julia.power; ++factor) power *= point;
    point = power + std::complex(julia.real, julia.imaginary);
    if (std::norm(point) > 4) return false;
  }
  return true;
}

std::string julia_summary(const Julia& julia) {
  constexpr std::array kRaised{"²", "³", "⁴", "⁵", "⁶"};
  std::string constant = with_minus_sign(fmt::format("{}", julia.real));
  if (julia.imaginary != 0)
    constant += fmt::format(" {} {}i", julia.imaginary < 0 ? "−" : "+", std::abs(julia.imaginary));
  return fmt::format("the Julia set of z{} + c, with c = {}", kRaised.at(julia.power - 2),
                     constant);
}

std::string julia_text(const Julia& julia, const View& view) {
  std::string text;
  for (int map = 0; map < julia.power; ++map) {
    if (julia.power == 2)
      text += fmt::format("f{}(z) = {}√(z − c)\n", map + 1, map == 0 ? "" : "−");
    else
      text += fmt::format("f{}(z) = {}(z − c)^(1/{})\n", map + 1,
                          map == 0 ? "" : fmt::format("exp({}πi/{}) ", 2 * map, julia.power),
                          julia.power);
  }
  const auto shown = [](double value) {
    return with_minus_sign(fmt::format("{:.3f}", std::round(value * 1e3) / 1e3 + 0));
  };
  return text + fmt::format(
                    "The set is {}. The picture shows real parts from {} to {}, and imaginary "
                    "parts from {} to {}.\n",
                    is_connected(julia) ? "connected" : "not connected", shown(view.x0),
                    shown(view.x1), shown(view.y0), shown(view.y1));
}

}  // namespace ifsfit
