#include "julia/search/self_likeness.hpp"

#include <numbers>

#include "julia/search/settings.hpp"
#include "julia/search/symmetry.hpp"
#include "model/parallel.hpp"

namespace ifsfit {
namespace {

using namespace settings;
using Complex = std::complex<double>;

struct Candidate {
  Placing placing;
  double likeness = 0;
};

/// The map multiplies lengths by about its power, so its source must be so much finer.
class SelfLikeness {
 public:
  SelfLikeness(const cv::Mat1f& strengths, int cells, int power)
      : edges_(strengths, cells), source_(strengths, power * cells) {}

  /// For each of so many cells, the sum of the source at the points that the map takes there.
  cv::Mat1f image_under(const Placing& placing, cv::Size size) const {
    const Complex turn = std::polar(1.0, 2 * std::numbers::pi / placing.power);
    cv::Mat1f image = cv::Mat1f::zeros(size);
    for (int y = 0; y < size.height; ++y) {
      for (int x = 0; x < size.width; ++x) {
        Complex root = root_of(
            placing.point_at(edges_.pixel_of(cv::Point(x, y))) - placing.constant, placing.power);
        for (int branch = 0; branch < placing.power; ++branch, root *= turn)
          image(y, x) += source_.at(placing.pixel_at(root));
      }
    }
    return image;
  }

  /// For each width of the view, the constant is the shift at which the image fits best.
  std::vector<Candidate> candidates(const TurnSymmetry& symmetry) const {
    const cv::Size size = edges_.values.size();
    const ShiftedProducts products(edges_.values, size);
    const double half =
        std::max(size.width * edges_.side.x, size.height * edges_.side.y * symmetry.stretch) / 2;
    const double step = kViewStep / (symmetry.power - 1);
    const double energy = cv::norm(edges_.values);
    std::vector<Candidate> all(cvCeil(std::log(kMostHalfView / kLeastHalfView) / step));
    parallel_for(all.size(), [&](std::size_t index) {
      const double scale = kLeastHalfView * std::exp(step * static_cast<double>(index)) / half;
      Placing placing{symmetry.power, {}, symmetry.centre, {scale, scale * symmetry.stretch}};
      const cv::Mat1f image = image_under(placing, size);
      cv::Point place;
      double most = 0;
      cv::minMaxLoc(products.with(image), nullptr, &most, nullptr, &place);
      const cv::Point shift = products.shift_at(place);
      placing.constant = placing.point_at(
          placing.centre + cv::Point2d(shift.x * edges_.side.x, shift.y * edges_.side.y));
      if (std::abs(placing.constant) < kLargestConstant)
        all[index] = {placing, most / (energy * cv::norm(image) + 1e-9)};
    });
    std::vector<Candidate> peaks;
    for (std::size_t at = 1; at + 1 < all.size(); ++at) {
      if (all[at].likeness > std::max(all[at - 1].likeness, all[at + 1].likeness))
        peaks.push_back(all[at]);
    }
    return peaks;
  }

  void polish(Candidate& candidate) const {
    const cv::Mat1f wanted = edges_.values / (cv::norm(edges_.values) + 1e-9);
    const auto errors_of = [&](std::span<const Placing> placings) {
      std::vector<cv::Mat1f> errors(placings.size());
      parallel_for(placings.size(), [&](std::size_t at) {
        const cv::Mat1f image = image_under(placings[at], wanted.size());
        const double size = cv::norm(image);
        errors[at] = size > 0 ? cv::Mat1f(image / size - wanted) : cv::Mat1f(-2 * wanted);
      });
      return errors;
    };
    for (const double cells : kEdgeSteps)
      candidate.likeness = 1 - improve(candidate.placing, errors_of, cells * edges_.side.x) / 2;
  }

 private:
  static Complex root_of(Complex point, int power) {
    const double size = std::sqrt(std::norm(point));
    if (power == 2)
      return {std::sqrt((size + point.real()) / 2),
              std::copysign(std::sqrt((size - point.real()) / 2), point.imag())};
    const std::complex<float> root =
        std::polar(std::pow(static_cast<float>(size), 1 / static_cast<float>(power)),
                   std::arg(std::complex<float>(point)) / static_cast<float>(power));
    return root;
  }

  Edges edges_, source_;
};

/// A half turn does not tell the stretch: first none, then that of a square view, then all others.
std::vector<std::vector<double>> stretches_for(const TurnSymmetry& symmetry, cv::Size picture) {
  if (symmetry.power > 2) return {{symmetry.stretch}};
  std::vector<std::vector<double>> rounds{{1}, {picture.aspectRatio()}, {}};
  for (int step = -kStretchSteps; step <= kStretchSteps; ++step)
    rounds.back().push_back(std::pow(kStretchStep, step));
  return rounds;
}

}  // namespace

std::optional<Placing> place_by_edges(const cv::Mat1f& strengths,
                                      const std::function<void()>& check) {
  Candidate best;
  for (TurnSymmetry symmetry : turn_symmetries(Edges(strengths, kCoarseEdgeCells))) {
    const SelfLikeness coarse(strengths, kCoarseEdgeCells, symmetry.power);
    for (const std::vector<double>& stretches : stretches_for(symmetry, strengths.size())) {
      if (best.likeness > kSureLikeness) break;
      std::vector<Candidate> found;
      for (const double stretch : stretches) {
        check();
        symmetry.stretch = stretch;
        std::ranges::copy(coarse.candidates(symmetry), std::back_inserter(found));
      }
      std::ranges::stable_sort(found, std::ranges::greater(), &Candidate::likeness);
      found.resize(std::min<std::size_t>(found.size(), kPlacingsKept));
      for (Candidate& candidate : found) {
        coarse.polish(candidate);
        if (candidate.likeness > best.likeness) best = candidate;
      }
    }
  }
  if (best.likeness < kLeastSelfLikeness) return std::nullopt;
  for (const int cells : kFinerEdgeCells) {
    check();
    SelfLikeness(strengths, cells, best.placing.power).polish(best);
  }
  return best.placing;
}

}  // namespace ifsfit
