#include "search/hypotheses/reading.hpp"

#include "model/parallel.hpp"

namespace ifsfit {

Reading make_reading(const Picture& picture, Ink ink, ColorClusters clusters,
                     const ToneOptions& tone) {
  Reading reading{std::move(ink), std::move(clusters)};
  in_parallel(
      [&] {
        reading.target = make_target(reading.clusters, reading.ink.background, reading.ink.cut);
      },
      [&] { reading.shading = read_shading(picture, reading.ink, tone); });
  return reading;
}

}  // namespace ifsfit
