#include "julia/search/spirals.hpp"

#include <numbers>
#include <opencv2/core.hpp>

#include "julia/search/settings.hpp"

namespace ifsfit {
namespace {

using Complex = std::complex<double>;

constexpr Complex kFullTurn{0, 2 * std::numbers::pi};

/// The roots of zⁿ − z + c.
std::vector<Complex> fixed_points(Complex constant, int power) {
  std::vector<Complex> coefficients(power + 1);
  coefficients.front() = constant;
  coefficients[1] = -1;
  coefficients.back() = 1;
  std::vector<Complex> roots;
  cv::solvePoly(coefficients, roots);
  return roots;
}

}  // namespace

std::optional<Complex> with_more_turns(Complex constant, int power, int turns) {
  std::optional<Complex> result;
  double most = settings::kLeastSpiralTurns;
  for (const Complex point : fixed_points(constant, power)) {
    const Complex angle = std::log(1.0 * power * std::pow(point, power - 1)) / kFullTurn;
    for (int arms = 1; arms <= settings::kMostSpiralArms; ++arms) {
      // An angle of p/q + 1/(q²t) gives q arms of t turns.
      const Complex excess = angle - std::round(arms * angle.real()) / arms;
      const double square = arms * arms;
      const Complex own = 1.0 / (square * excess);
      if (!(std::abs(own) > most)) continue;
      most = std::abs(own);
      const Complex change = 1.0 / (square * (own + 1.0 * turns)) - excess;
      const Complex moved = point * std::exp(kFullTurn * change / (power - 1.0));
      result = moved - std::pow(moved, power);
    }
  }
  return result;
}

}  // namespace ifsfit
