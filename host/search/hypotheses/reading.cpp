#include "search/hypotheses/reading.hpp"

#include <tbb/parallel_invoke.h>

namespace ifsfit {

Reading make_reading(const Picture& picture, Ink ink, ColorClusters clusters,
                     const ToneOptions& tone) {
  Reading reading{std::move(ink), std::move(clusters)};
  tbb::parallel_invoke(
      [&] {
        reading.target = make_target(reading.clusters, reading.ink.background, reading.ink.cut);
      },
      [&] { reading.shading = read_shading(picture, reading.ink, tone); });
  return reading;
}

}  // namespace ifsfit
