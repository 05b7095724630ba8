#include "optimise/luus_jaakola.hpp"

namespace ifsfit {

Trial luus_jaakola(const Objective& objective, const Vector& start,
                   const LuusJaakolaSettings& settings, Random& random, const Monitor& monitor) {
  require(settings.trials > 0 && settings.shrink > 0 && settings.shrink < 1,
          "Luus-Jaakola needs trials, and a shrink factor between 0 and 1");
  Trial best = evaluate(objective, {start}).front();
  double range = settings.first_range;
  for (int iteration = 0; iteration < settings.iterations && range >= settings.last_range;
       ++iteration) {
    std::vector<Vector> points(settings.trials, best.position);
    for (Vector& point : points) {
      for (double& value : point) value += random.uniform(-range, range);
    }
    if (!keep_best(best, evaluate(objective, std::move(points)))) range *= settings.shrink;
    if (!monitor(best)) break;
  }
  return best;
}

}  // namespace ifsfit
