#include "julia/random_set.hpp"

#include "ifsfit/shading.hpp"
#include "model/julia.hpp"

namespace ifsfit {
namespace {

constexpr double kNearEdge = 0.02, kHalfView = 1.7;
constexpr int kThousandths = 1300, kRandomSetSteps = 100, kRandomSetColors = 24;

}  // namespace

Model random_julia_set(int power, int size, Random& random) {
  Julia julia{.power = power, .steps = kRandomSetSteps};
  for (Julia beside = julia; is_connected(julia) == is_connected(beside);) {
    julia.real = random.between(-kThousandths, kThousandths) / 1000.0;
    julia.imaginary = random.between(-kThousandths, kThousandths) / 1000.0;
    beside.real = (1 + kNearEdge) * julia.real;
    beside.imaginary = (1 + kNearEdge) * julia.imaginary;
  }
  const std::vector<Color>& ramp = named_ramps().at("viridis");
  julia.palette.resize(kRandomSetColors);
  for (std::size_t step = 0; step < kRandomSetColors; ++step)
    julia.palette[step] = ramp[step * (ramp.size() - 1) / (kRandomSetColors - 1)];
  return {.view = {-kHalfView, -kHalfView, kHalfView, kHalfView, size, size},
          .background = julia.palette.front(),
          .julia = julia};
}

}  // namespace ifsfit
