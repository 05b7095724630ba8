// The interface between the search and the hardware. Whole batches go in, small results come
// out, and every implementation returns the same bits.
#pragma once

#include <span>
#include <string>
#include <vector>

#include "backend/batches.hpp"
#include "backend/canvas.hpp"
#include "backend/density_field.hpp"
#include "backend/detail_field.hpp"
#include "backend/likeness_field.hpp"
#include "backend/matcher.hpp"
#include "backend/scene.hpp"

namespace ifsfit {

/// Any number of threads may call a back end at once.
class Backend : public Matcher {
 public:
  /// As `--backend` spells it.
  virtual std::string name() const = 0;
  /// The processor, and how it is used.
  virtual std::string hardware() const = 0;
  /// Why the GPU is not used, where the back end was free to choose.
  virtual std::string remark() const { return {}; }
  /// With so many codes in a batch, the back end works in its largest units.
  virtual std::size_t codes_to_fill() const { return 1; }

  /// Plays the chaos game for each code and compares the drawing with the canvas.
  virtual Scores score(const CanvasPtr& canvas, const CodeBatch& codes, const Walk& walk,
                       ColorHits hits) = 0;

  /// Draws the image of the same `points` under each map, which must lead to cells, and compares
  /// it with the canvas. Each `group` of maps in turn shares a drawing: their collage.
  virtual std::vector<Counts> score_copies(const CanvasPtr& canvas,
                                           std::span<const detail::FieldMap> maps,
                                           std::span<const detail::FieldPoint> points,
                                           int group) = 0;

  /// Plays the chaos game for each code and tells which point drew each cell.
  virtual std::vector<Trace> trace(const Grid& grid, const CodeBatch& codes, const Walk& walk) = 0;

  /// `palettes` holds palettes as long as `wanted`, end to end; see detail::palette_distance.
  virtual std::vector<std::uint32_t> color_errors(std::span<const Color> palettes,
                                                  std::span<const Color> wanted) = 0;

  virtual std::vector<detail::Registered> register_maps(const CanvasPtr& canvas,
                                                        const RegistrationBatch& batch) = 0;

  /// For each copy in turn: how many of its cells are not near ink, and then a bit for each probe
  /// that it covers, in `field->words()` words.
  virtual std::vector<std::uint32_t> footprints(const ProbeFieldPtr& field,
                                                std::span<const detail::CopyRequest> copies) = 0;

  /// Plays the chaos game for each code, and gives a bit for each of the `cells` that it leaves
  /// empty, in whole words for each code.
  virtual std::vector<std::uint32_t> missed_cells(const Grid& grid, const CodeBatch& codes,
                                                  const Walk& walk,
                                                  std::span<const std::int32_t> cells) = 0;

  /// Draws and aligns each code with the canvas for all of the plan's steps; returns the maps.
  virtual std::vector<detail::KernelMap> align(const CanvasPtr& canvas, const CodeBatch& codes,
                                               const Walk& walk,
                                               const detail::AlignmentPlan& plan) = 0;

  /// Compares the amount of ink that each code draws with the canvas's, block by block.
  virtual std::vector<detail::Weighing> weigh(const CanvasPtr& canvas, const CodeBatch& codes,
                                              const Walk& walk,
                                              const detail::WeighingPlan& plan) = 0;

  /// Runs each code's whole descent towards the density.
  virtual Descents descend(const DensityFieldPtr& field, const DescentBatch& batch) = 0;

  /// Runs each code's whole descent through the chaos game, towards a picture in colour.
  virtual Likenesses liken(const LikenessFieldPtr& field, const LikenessBatch& batch) = 0;

  /// Draws the sketch in the picture's own shades, and compares the two in each patch of each band.
  virtual std::vector<detail::PatchSums> appraise(const DetailFieldPtr& field,
                                                  const Sketch& sketch) = 0;

  /// For each search, the shift at which its copy of the field's points meets the most detail.
  virtual std::vector<detail::Peak> correlate(const CorrelationFieldPtr& field,
                                              std::span<const detail::ShiftSearch> searches) = 0;

  /// Draws and develops a picture: a word for each pixel, as the film asks.
  virtual std::vector<std::uint32_t> render(const RenderScene& scene, const Watch& watch) = 0;

  /// Paints the limbs of a tree or a stage: two words for each pixel.
  virtual std::vector<std::uint32_t> paint(const PaintScene& scene, const Watch& watch) = 0;
};

}  // namespace ifsfit
