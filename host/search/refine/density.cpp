// A cell is "fragile" if its owner is among the first points drawn: with fewer points it would be
// empty. So the fragile cells show where, and how fast, ink grows with the density, and their
// addresses show which maps' probabilities that density depends on. That gives a Newton step.
#include "search/refine/density.hpp"

#include <Eigen/Cholesky>

#include "search/core/addresses.hpp"
#include "search/refine/settings.hpp"

namespace ifsfit {
namespace {

using namespace settings;

struct Blocks {
  Eigen::VectorXd shortfall;  ///< Ink less drawn cells.
  /// A column for each block: over its fragile cells, the sum of the derivatives of log density
  /// by each log probability, and last by the log of the number of points.
  Eigen::MatrixXd response;
};

Blocks sum_blocks(SearchContext& context, const Density& density) {
  const Level& level = context.target.sharp;
  const Grid& grid = level.canvas->grid;
  const Walk walk = context.walk_of(density.points);
  const Trace owners = std::move(context.trace(level, {&density.code, 1}, walk).front());
  const AddressTable addresses(density.code, walk, context.draws.draws(walk));
  const auto maps = std::ssize(density.code);
  Eigen::VectorXd probabilities = Eigen::VectorXd::Zero(maps + 1);
  std::vector<double> shrinks;
  for (Eigen::Index map = 0; map < maps; ++map) {
    probabilities[map] = density.code[map].probability;
    shrinks.push_back(std::sqrt(std::abs(determinant(density.code[map].transform))));
  }
  const int columns = detail::divide_up(grid.width, kDensityBlock);
  const int count = columns * detail::divide_up(grid.height, kDensityBlock);
  Blocks blocks{Eigen::VectorXd::Zero(count), Eigen::MatrixXd::Zero(maps + 1, count)};

  for (int row = 1; row < grid.height - 1; ++row) {
    for (int column = 1; column < grid.width - 1; ++column) {
      const std::uint32_t owner = owners[row * grid.stride + column];
      const bool ink = level.canvas->labels[row * grid.stride + column] != 0;
      if (!ink && owner == 0) continue;
      const int block = row / kDensityBlock * columns + column / kDensityBlock;
      blocks.shortfall[block] += (ink ? 1 : 0) - (owner != 0 ? 1 : 0);
      if (owner == 0 || owner > kFragileShare * walk.points()) continue;
      AddressReader address = addresses.open(owner);
      int length = 0;
      for (double size = level.cells_per_unit; size > 1 && length < kLongestAddress; ++length) {
        const int map = address.next();
        size *= shrinks[map];
        ++blocks.response(map, block);
      }
      blocks.response.col(block) -= length * probabilities;
      ++blocks.response(maps, block);
    }
  }
  return blocks;
}

Eigen::VectorXd newton_step(const Blocks& blocks) {
  const Eigen::Index size = blocks.response.rows();
  Eigen::MatrixXd matrix = kDensityPrior * Eigen::MatrixXd::Identity(size, size);
  Eigen::VectorXd right = Eigen::VectorXd::Zero(size);
  for (Eigen::Index block = 0; block < blocks.shortfall.size(); ++block) {
    const double fragile = blocks.response(size - 1, block);
    if (fragile == 0) {
      right[size - 1] += blocks.shortfall[block];
      continue;
    }
    const Eigen::VectorXd mean = blocks.response.col(block) / fragile;
    matrix.noalias() += fragile / kFragileShare * mean * mean.transpose();
    right += blocks.shortfall[block] * mean;
  }
  return matrix.llt().solve(right).cwiseMax(-kLongestDensityStep).cwiseMin(kLongestDensityStep);
}

/// The step in the number of points alone.
double points_step(const Blocks& blocks) {
  const double fragile = blocks.response.bottomRows<1>().sum();
  return std::clamp(blocks.shortfall.sum() / (fragile / kFragileShare + kDensityPrior),
                    -kLongestDensityStep, kLongestDensityStep);
}

}  // namespace

Density fit_density(SearchContext& context, const Density& start) {
  Density best = start;
  Density next = start;
  double least_error = std::numeric_limits<double>::infinity();
  for (int round = 0; round < kDensityRounds; ++round) {
    const Blocks blocks = sum_blocks(context, next);
    // Far too many points would be answered by starving some maps, so their number comes first.
    if (const double fewer = points_step(blocks);
        fewer < -kLongestDensityStep / 2 && std::isinf(least_error)) {
      next.points = std::llround(static_cast<double>(next.points) * std::exp(fewer));
      continue;
    }
    const double error = blocks.shortfall.squaredNorm();
    if (error >= (1 + kDensityNoise) * least_error) break;
    least_error = std::min(least_error, error);
    best = next;
    const Eigen::VectorXd step = newton_step(blocks);
    if (step.cwiseAbs().maxCoeff() < kSettledDensityStep) break;
    for (Eigen::Index map = 0; map < std::ssize(next.code); ++map) {
      next.code[map].probability =
          std::max(next.code[map].probability * std::exp(step[map]), kLeastProbability);
    }
    normalise_probabilities(next.code);
    next.points = std::min<std::int64_t>(
        std::llround(static_cast<double>(next.points) * std::exp(step[step.size() - 1])),
        kMostPoints);
  }
  return best;
}

}  // namespace ifsfit
