#include "julia/search/symmetry.hpp"

#include <numbers>
#include <opencv2/imgproc.hpp>

#include "julia/search/settings.hpp"
#include "model/julia.hpp"
#include "model/parallel.hpp"

namespace ifsfit {
namespace {

using namespace settings;

class Turner {
 public:
  explicit Turner(const Edges& edges)
      : edges_(edges),
        side_(std::max(edges.values.cols, edges.values.rows)),
        products_(edges.values, {side_, side_}),
        energy_(edges.values.dot(edges.values)) {}

  /// The edges are turned about their middle, and the shift that then fits best gives the centre.
  TurnSymmetry best_centre(int power, double stretch) const {
    const double angle = 2 * std::numbers::pi / power;
    const cv::Matx22d turn(std::cos(angle), -std::sin(angle) * stretch, std::sin(angle) / stretch,
                           std::cos(angle));
    const cv::Vec2d middle(edges_.values.cols / 2.0, edges_.values.rows / 2.0);
    const cv::Vec2d offset = cv::Vec2d::all(side_ / 2.0) - turn * middle;
    cv::Point best;
    cv::minMaxLoc(products_.with(moved(turn, offset, {side_, side_})), nullptr, nullptr, nullptr,
                  &best);
    const cv::Point shift = products_.shift_at(best);
    const cv::Vec2d whole = offset + cv::Vec2d(shift.x, shift.y);
    const cv::Vec2d centre = (cv::Matx22d::eye() - turn).solve(whole, cv::DECOMP_LU);
    // Only what is in the picture both before and after the turn can agree.
    const cv::Mat1f turned = moved(turn, whole, edges_.values.size());
    cv::Mat1f common = edges_.values.clone();
    common.setTo(0, turned == 0);
    const bool is_enough = common.dot(common) > kLeastTurnedShare * energy_;
    return {power, stretch, edges_.pixel_of({centre[0], centre[1]}),
            is_enough ? correlation_of(common, turned) : 0};
  }

 private:
  cv::Mat1f moved(const cv::Matx22d& turn, const cv::Vec2d& shift, cv::Size size) const {
    cv::Mat1f result;
    cv::warpAffine(edges_.values, result,
                   cv::Matx23d(turn(0, 0), turn(0, 1), shift[0], turn(1, 0), turn(1, 1), shift[1]),
                   size);
    return result;
  }

  const Edges& edges_;
  int side_;
  ShiftedProducts products_;
  double energy_;
};

}  // namespace

std::vector<TurnSymmetry> turn_symmetries(const Edges& edges) {
  const Turner turner(edges);
  std::vector<TurnSymmetry> found{turner.best_centre(2, 1)};
  const bool is_even = found.front().correlation > kLeastSymmetry;
  for (int power = 3; power <= kMostJuliaPower; ++power) {
    if (power % 2 == 0 && !is_even) continue;
    std::vector<TurnSymmetry> trials(2 * kStretchSteps + 1);
    parallel_for(std::ssize(trials), [&](std::ptrdiff_t trial) {
      trials[trial] = turner.best_centre(power, std::pow(kStretchStep, trial - kStretchSteps));
    });
    found.insert(found.begin(), std::ranges::max(trials, {}, &TurnSymmetry::correlation));
  }
  const double best = std::ranges::max(found, {}, &TurnSymmetry::correlation).correlation;
  std::erase_if(found, [&](const TurnSymmetry& own) {
    return own.correlation < std::max(kLeastSymmetry, kLikeSymmetry * best);
  });
  return found;
}

}  // namespace ifsfit
