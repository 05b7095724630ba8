#include "optimise/mads.hpp"

#include <array>

namespace ifsfit {
namespace {

/// The mesh is this much finer than the first frame, and shrinks with the frame's square.
constexpr double kMeshFineness = 256;
/// Lengths of the moves down the gradient, in frames.
constexpr std::array<double, 4> kDescents{0.5, 1, 2, 4};

/// Some columns of a random Householder reflection, each followed by its opposite.
std::vector<Vector> poll_points(const Vector& centre, double frame, int most_directions,
                                Random& random) {
  const Vector normal = random_direction(centre.size(), random);
  std::vector<std::size_t> axes(centre.size());
  std::iota(axes.begin(), axes.end(), 0);
  random.shuffle(axes);
  axes.resize(std::min<std::size_t>(axes.size(), most_directions));
  std::vector<Vector> points;
  for (const std::size_t axis : axes) {
    Vector direction = moved(Vector(centre.size()), -2 * normal[axis], normal);
    direction[axis] += 1;
    points.push_back(moved(centre, frame, direction));
    points.push_back(moved(centre, -frame, direction));
  }
  return points;
}

std::vector<Vector> descent_points(const Vector& centre, const std::vector<Trial>& poll,
                                   double frame) {
  Vector downhill(centre.size());
  for (std::size_t pair = 0; pair < poll.size(); pair += 2) {
    const double drop = poll[pair + 1].value - poll[pair].value;
    if (std::isfinite(drop))
      downhill = moved(downhill, drop, difference(poll[pair].position, centre));
  }
  std::vector<Vector> points;
  for (const double frames : kDescents) {
    if (norm(downhill) > 0)
      points.push_back(moved(centre, frames * frame / norm(downhill), downhill));
  }
  return points;
}

}  // namespace

Trial mads(const Objective& objective, const Vector& start, const MadsSettings& settings,
           const SearchStep& suggest, Random& random, const Monitor& monitor) {
  require(settings.first_frame > 0 && settings.most_directions > 0,
          "MADS needs a frame and a direction");
  Trial best = evaluate(objective, {start}).front();
  const double least_gain = settings.least_gain > 0 ? settings.least_gain * best.value : 0;
  double frame = settings.first_frame;
  const auto try_on_mesh = [&](std::vector<Vector> points) {
    const double mesh = frame * frame / (settings.first_frame * kMeshFineness);
    for (Vector& point : points) {
      for (std::size_t axis = 0; axis < point.size(); ++axis) {
        point[axis] =
            best.position[axis] + mesh * std::round((point[axis] - best.position[axis]) / mesh);
      }
    }
    return evaluate(objective, std::move(points));
  };

  bool has_moved = true;
  for (int iteration = 0; iteration < settings.iterations && frame >= settings.last_frame;
       ++iteration) {
    const Trial before = best;
    if (suggest && has_moved) keep_best(best, try_on_mesh(suggest(best.position)));
    if (!(best.value < before.value - least_gain)) {
      const Vector centre = best.position;
      std::vector<Trial> trials =
          try_on_mesh(poll_points(centre, frame, settings.most_directions, random));
      const std::vector<Trial> descents = try_on_mesh(descent_points(centre, trials, frame));
      keep_best(best, trials);
      keep_best(best, descents);
      const bool succeeded = best.value < before.value - least_gain;
      frame = succeeded ? std::min(2 * frame, settings.first_frame) : frame / 2;
      if (settings.restarts && frame < settings.last_frame) frame = settings.first_frame;
    }
    has_moved = best.value < before.value;
    if (!monitor(best)) break;
  }
  return best;
}

}  // namespace ifsfit
