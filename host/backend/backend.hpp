// The interface between the search and the hardware. Whole batches go in, small results come
// out, and every implementation returns the same bits.
#pragma once

#include <span>
#include <string>
#include <vector>

#include "backend/batches.hpp"
#include "backend/canvas.hpp"
#include "backend/matcher.hpp"

namespace ifsfit {

/// One thread at a time may call a back end.
class Backend : public Matcher {
 public:
  /// As `--backend` spells it.
  virtual std::string name() const = 0;
  /// The processor, and how it is used.
  virtual std::string hardware() const = 0;

  /// Plays the chaos game for each code and compares the drawing with the canvas.
  virtual Scores score(const CanvasPtr& canvas, const CodeBatch& codes, const Walk& walk,
                       ColorHits hits) = 0;

  /// Draws the image of the same `points` under each map, which must lead to cells, and compares
  /// it with the canvas.
  virtual std::vector<Counts> score_copies(const CanvasPtr& canvas,
                                           std::span<const detail::FieldMap> maps,
                                           std::span<const detail::FieldPoint> points) = 0;

  /// Plays the chaos game for each code and tells which point drew each cell.
  virtual std::vector<Trace> trace(const Grid& grid, const CodeBatch& codes, const Walk& walk) = 0;

  /// `palettes` holds palettes as long as `wanted`, end to end; see detail::palette_distance.
  virtual std::vector<std::uint32_t> color_errors(std::span<const Color> palettes,
                                                  std::span<const Color> wanted) = 0;

  virtual std::vector<detail::Registered> register_maps(const CanvasPtr& canvas,
                                                        const RegistrationBatch& batch) = 0;
};

}  // namespace ifsfit
