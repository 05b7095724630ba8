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
  SelfLikeness(Backend& backend, const cv::Mat1f& strengths, int cells, int power)
      : backend_(backend),
        edges_(strengths, cells),
        source_(strengths, power * cells),
        field_(std::make_shared<EdgeField>(
            EdgeField{source_.values.cols, source_.values.rows, source_.values.reshape(1, 1)})) {}

  /// For each width of the view, the constant is the shift at which the image fits best.
  std::vector<Candidate> candidates(const TurnSymmetry& symmetry) const {
    const cv::Size size = edges_.values.size();
    const ShiftedProducts products(edges_.values, size);
    const double half =
        std::max(size.width * edges_.side.x, size.height * edges_.side.y * symmetry.stretch) / 2;
    const double step = kViewStep / (symmetry.power - 1);
    const double energy = cv::norm(edges_.values);
    std::vector<Placing> placings(cvCeil(std::log(kMostHalfView / kLeastHalfView) / step));
    for (int index = 0; index < std::ssize(placings); ++index) {
      const double scale = kLeastHalfView * std::exp(step * index) / half;
      placings[index] = {symmetry.power, {}, symmetry.centre, {scale, scale * symmetry.stretch}};
    }
    const std::vector<cv::Mat1f> images = images_under(placings);
    std::vector<Candidate> all(placings.size());
    parallel_for(all.size(), [&](std::size_t index) {
      Placing placing = placings[index];
      const cv::Mat1f& image = images[index];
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
      std::vector<cv::Mat1f> errors = images_under(placings);
      parallel_for(errors.size(), [&](std::size_t at) {
        const double size = cv::norm(errors[at]);
        errors[at] = size > 0 ? cv::Mat1f(errors[at] / size - wanted) : cv::Mat1f(-2 * wanted);
      });
      return errors;
    };
    candidate.likeness = 1 - improve(candidate.placing, errors_of, kEdgeSteps, edges_.side.x) / 2;
  }

 private:
  detail::PreimageScene scene_of(const Placing& placing) const {
    const Complex first = placing.point_at(edges_.pixel_of({0, 0})) - placing.constant;
    const Complex turn = std::polar(1.0, 2 * std::numbers::pi / placing.power);
    const cv::Point2d zero = source_.cell_of(placing.centre);
    const auto [across, down] = placing.scale;
    return {field_point({first.real(), first.imag()}),
            field_point({edges_.side.x * across, -edges_.side.y * down}),
            field_point({zero.x, zero.y}),
            field_point({1 / (source_.side.x * across), -1 / (source_.side.y * down)}),
            field_point({turn.real(), turn.imag()}),
            placing.power};
  }

  /// For each cell, the sum of the source at the points that the map takes there.
  std::vector<cv::Mat1f> images_under(std::span<const Placing> placings) const {
    PreimageCall call{field_, {}, edges_.values.cols, edges_.values.rows};
    for (const Placing& placing : placings) call.scenes.push_back(scene_of(placing));
    std::vector<float> sums = backend_.run(call);
    std::vector<cv::Mat1f> images;
    for (std::size_t first = 0; first < sums.size(); first += call.cells_each())
      images.push_back(cv::Mat1f(call.height, call.width, &sums[first]).clone());
    return images;
  }

  Backend& backend_;
  Edges edges_, source_;
  EdgeFieldPtr field_;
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

std::optional<Placing> place_by_edges(Backend& backend, const cv::Mat1f& strengths) {
  Candidate best;
  for (TurnSymmetry symmetry : turn_symmetries(Edges(strengths, kCoarseEdgeCells))) {
    const SelfLikeness coarse(backend, strengths, kCoarseEdgeCells, symmetry.power);
    for (const std::vector<double>& stretches : stretches_for(symmetry, strengths.size())) {
      if (best.likeness > kSureLikeness) break;
      std::vector<Candidate> found;
      for (const double stretch : stretches) {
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
  for (const int cells : kFinerEdgeCells)
    SelfLikeness(backend, strengths, cells, best.placing.power).polish(best);
  return best.placing;
}

}  // namespace ifsfit
