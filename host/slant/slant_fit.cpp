#include "slant/slant_fit.hpp"

#include <atomic>
#include <opencv2/imgproc.hpp>

#include "model/parallel.hpp"
#include "picture/backdrop.hpp"
#include "search/core/alignment.hpp"
#include "search/outline/ranking.hpp"
#include "search/parameters.hpp"
#include "slant/settings.hpp"

namespace ifsfit {
namespace {

using namespace settings;

Point through(const cv::Matx33d& homography, Point point) {
  const cv::Vec3d image = homography * cv::Vec3d(point.x, point.y, 1);
  return {image[0] / image[2], image[1] / image[2]};
}

struct SlantTrial {
  Point slant;
  std::vector<Code> codes;  ///< In a plane where the ink is about 2 long.
  double cost = kInfeasible;
};

class SlantedInk {
 public:
  SlantedInk(Backend& backend, const Mask& ink, const SearchLog& log)
      : backend_(backend), log_(log) {
    const cv::Rect box = cv::boundingRect(as_matrix(ink));
    const double half = std::max(box.width, box.height) / 2.0;
    to_pixels =
        translation({box.x + box.width / 2.0, box.y + box.height / 2.0}) * scaling(half, half);
    cv::GaussianBlur(as_matrix(ink) != 0, shades_, {}, std::max(half / kSlantCells, 0.1));
    std::vector<cv::Point> pixels;
    cv::findNonZero(as_matrix(ink), pixels);
    for (std::size_t at = 0; at < pixels.size(); at += 1 + pixels.size() / 200)
      samples_.push_back(inverse(to_pixels) * Point{1.0 * pixels[at].x, 1.0 * pixels[at].y});
  }

  static cv::Matx33d slanting(Point slant) { return {1, 0, 0, 0, 1, 0, slant.x, slant.y, 1}; }

  /// The codes of `from`, carried over to this slant and aligned there.
  SlantTrial at(Point slant, const SlantTrial& from) const {
    if (length(slant) > kMostSlant) return {};
    const int side = cvCeil(kSlantCells / (1 - kMostSlant));
    const Affine to_cells =
        translation({side / 2.0, side / 2.0}) * scaling(kSlantCells / 2, kSlantCells / 2);
    const Affine to_centres = translation({-0.5, -0.5});
    cv::Mat1b flat;
    cv::warpPerspective(shades_, flat,
                        matrix_of(to_centres * to_pixels) * slanting(slant) *
                            matrix_of(inverse(to_centres * to_cells)),
                        {side, side}, cv::INTER_LINEAR | cv::WARP_INVERSE_MAP);
    Mask mask{side, side, std::vector<std::uint8_t>(flat.total())};
    as_matrix(mask).setTo(1, flat > 90);
    if (cv::countNonZero(as_matrix(mask)) == 0) return {};
    const Target target = make_target({{Color{}}, {1}, mask}, {255, 255, 255});
    const Affine to_plane = inverse(target.to_pixels()) * to_cells;
    SearchLog log = log_.branch();
    SearchContext context(backend_, target, parameters_, log, 1);
    std::vector<Code> codes;
    for (const Code& code : from.codes) {
      Code own = conjugate(carried(code, from.slant, slant), to_plane);
      if (is_usable(own)) codes.push_back(std::move(own));
    }
    for (const Level& level : target.levels) align(context, level, codes, kAlignSteps);
    SlantTrial trial{slant};
    const Level& level = target.fine();
    for (const Evaluation& own : evaluate_codes(context, level, codes)) {
      trial.codes.push_back(conjugate(own.code, inverse(to_plane)));
      trial.cost = std::min(trial.cost, std::log1p(overlap_of(own.counts, level).mismatches()) -
                                            std::log(level.canvas->ink_cells) +
                                            kTrialMapPrice * static_cast<double>(own.code.size()));
    }
    evaluations += log.evaluations() - log_.evaluations();
    return trial;
  }

  Affine to_pixels;
  mutable std::atomic<std::int64_t> evaluations = 0;

 private:
  /// Each map becomes the affine one that is nearest to what the change of slant makes of it.
  Code carried(Code code, Point from, Point to) const {
    const cv::Matx33d change = slanting(from - to);
    for (Map& map : code) {
      cv::Matx33d moments = cv::Matx33d::eye() * 1e-6;
      cv::Matx32d products;
      for (const Point seen : samples_) {
        const Point source = through(slanting(-1 * from), seen);
        const Point moved = through(change, source);
        const Point image = through(change, map.transform * source);
        const cv::Vec3d terms(moved.x, moved.y, 1);
        moments += terms * terms.t();
        products += terms * cv::Matx12d(image.x, image.y);
      }
      const cv::Matx32d m = moments.solve(products, cv::DECOMP_SVD);
      map.transform = {m(0, 0), m(1, 0), m(0, 1), m(1, 1), m(2, 0), m(2, 1)};
    }
    return code;
  }

  Backend& backend_;
  const SearchLog& log_;
  Parameters parameters_ = make_parameters({});
  cv::Mat1b shades_;
  std::vector<Point> samples_;
};

/// Tries a step each way, and then the lowest point of the parabolas through them.
SlantTrial stepped(const SlantedInk& ink, const SlantTrial& here, double step) {
  const std::array ways{Point{}, Point{step, 0}, Point{-step, 0}, Point{0, step}, Point{0, -step}};
  std::vector<SlantTrial> trials(ways.size());
  parallel_tasks(ways.size(),
                 [&](std::size_t way) { trials[way] = ink.at(here.slant + ways.at(way), here); });
  const auto lowest = [&](std::size_t first) {
    const double fall = trials[first + 1].cost - trials[first].cost;
    const double bend = trials[first].cost + trials[first + 1].cost - 2 * trials[0].cost;
    return std::isfinite(fall + bend) ? step * fall / std::max({2 * bend, std::abs(fall), 1e-9})
                                      : 0;
  };
  trials.push_back(ink.at(here.slant + Point{lowest(1), lowest(3)}, trials[0]));
  return std::ranges::min(trials, {}, &SlantTrial::cost);
}

}  // namespace

SlantFit fit_slant(Backend& backend, const Mask& ink, const std::vector<Code>& codes,
                   SearchLog& log) {
  const SlantedInk slanted(backend, ink, log);
  SlantTrial flat;
  for (const Code& code : codes) flat.codes.push_back(conjugate(code, inverse(slanted.to_pixels)));
  SlantTrial best = flat = slanted.at({}, flat);
  for (const double step : kSlantSteps) {
    for (int move = 0; move < kSlantMoves && !best.codes.empty(); ++move) {
      const Point before = best.slant;
      best = stepped(slanted, best, step);
      if (length(best.slant - before) < step / 2) break;
    }
  }
  // The codes gain from their alignments alone, so they are held against themselves with no slant.
  const bool pays =
      !best.codes.empty() && best.cost + kSlantPrice <= slanted.at({}, slanted.at({}, best)).cost;
  log.add_evaluations(slanted.evaluations);
  if (!pays) return {};
  const cv::Matx33d to_pixels = matrix_of(slanted.to_pixels);
  return {to_pixels * SlantedInk::slanting(best.slant) * to_pixels.inv(), length(best.slant)};
}

}  // namespace ifsfit
