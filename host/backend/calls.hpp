// Every piece of work that a back end does is one of these values. A call holds its inputs, and
// has:
//   Result     the type of what comes back; see results.hpp
//   kName      what it does, in words
//   size()     how large it is
//   part()     if it may be long: some of its items, whose results join up to those of the whole
// A `target` is shared, and stays on a device for as long as it lives.
#pragma once

#include <string_view>

#include "backend/batches.hpp"
#include "backend/canvas.hpp"
#include "backend/density_field.hpp"
#include "backend/detail_field.hpp"
#include "backend/edge_field.hpp"
#include "backend/ink_field.hpp"
#include "backend/likeness_field.hpp"
#include "backend/results.hpp"
#include "backend/scene.hpp"
#include "backend/work.hpp"
#include "ifsfit/detail/escape.hpp"
#include "ifsfit/detail/matching.hpp"
#include "ifsfit/detail/preimages.hpp"

namespace ifsfit {

struct CallSize {
  std::size_t items;  ///< That can be worked on side by side.
  Work work;
  std::size_t bytes;  ///< Of its inputs, less its target.
};

/// Plays the chaos game for each code, and compares the drawing with the canvas.
struct ScoreCall {
  using Result = Scores;
  static constexpr std::string_view kName = "scoring";
  CanvasPtr target;
  CodeBatch codes;
  Walk walk;
  ColorHits hits = ColorHits::kSkip;
  std::vector<std::int32_t> probes = {};  ///< Cells; Scores::probed tells which are left empty.

  CallSize size() const;
  ScoreCall part(std::size_t first, std::size_t count) const {
    return {target, codes.part(first, count), walk, hits, probes};
  }
};

/// Draws the image of some of the field's points under each map, and compares it with the canvas.
/// If the field has probes, only strays are counted, and Scores::probed tells which probes have a
/// drawn cell in or next to them.
struct CopiesCall {
  using Result = Scores;
  static constexpr std::string_view kName = "scoring copies";
  ProbeFieldPtr target;
  std::vector<detail::CopyRequest> copies;
  int group = 1;  ///< So many copies in turn share a drawing: their collage.

  CallSize size() const;
};

/// Draws and aligns each code with the canvas for all of the plan's steps; returns the maps.
struct AlignCall {
  using Result = std::vector<detail::KernelMap>;
  static constexpr std::string_view kName = "alignment";
  CanvasPtr target;
  CodeBatch codes;
  Walk walk;
  detail::AlignmentPlan plan;

  CallSize size() const;
  AlignCall part(std::size_t first, std::size_t count) const {
    return {target, codes.part(first, count), walk, plan};
  }
};

/// Compares the amount of ink that each code draws with the canvas's, block by block.
struct WeighCall {
  using Result = std::vector<detail::Weighing>;
  static constexpr std::string_view kName = "weighing";
  CanvasPtr target;
  CodeBatch codes;
  Walk walk;
  detail::WeighingPlan plan;

  CallSize size() const;
};

/// Runs each code's whole descent towards the density.
struct DescendCall {
  using Result = Descents;
  static constexpr std::string_view kName = "descent";
  DensityFieldPtr target;
  DescentBatch batch;

  /// If every code is as long as the longest, and takes all its steps.
  CallSize size() const;
  Work work_done(const Descents& found) const;
  DescendCall part(std::size_t first, std::size_t count) const {
    return {target, batch.part(first, count)};
  }
};

/// Runs each code's whole descent through the chaos game, towards a picture in colour.
struct LikenCall {
  using Result = Likenesses;
  static constexpr std::string_view kName = "likening";
  LikenessFieldPtr target;
  LikenessBatch batch;
  /// A processor asks this after each round, on any thread, and makes no more once it is true.
  std::function<bool()> is_late = {};

  CallSize size() const;
  LikenCall part(std::size_t first, std::size_t count) const;
};

/// Gauss-Newton registration of single maps.
struct RegisterCall {
  using Result = std::vector<detail::Registered>;
  static constexpr std::string_view kName = "registration";
  CanvasPtr target;
  RegistrationBatch batch;

  CallSize size() const;
};

/// For each search, the shift at which its copy of the field's points meets the most detail.
struct CorrelateCall {
  using Result = std::vector<detail::Peak>;
  static constexpr std::string_view kName = "correlation";
  CorrelationFieldPtr target;
  std::vector<detail::ShiftSearch> searches;

  CallSize size() const;
};

/// Makes each of the sketch's drawings in the picture's own shades, and compares the two in each
/// patch of each band.
struct AppraiseCall {
  using Result = std::vector<detail::PatchSums>;
  static constexpr std::string_view kName = "appraisal";
  DetailFieldPtr target;
  Sketch sketch;

  CallSize size() const;
};

/// Draws and develops a picture: a word for each pixel, as the film asks.
struct RenderCall {
  using Result = std::vector<std::uint32_t>;
  static constexpr std::string_view kName = "rendering";
  RenderScene scene;
  Watch watch = nullptr;

  CallSize size() const;
};

/// Paints the limbs of a tree or a stage.
struct PaintCall {
  using Result = std::vector<std::uint32_t>;
  static constexpr std::string_view kName = "painting";
  PaintScene scene;
  detail::PaintForm form = detail::PaintForm::kLimbs;
  Watch watch = nullptr;

  CallSize size() const;
};

/// Paints and blurs each scene, compares it with the ink, and samples it.
struct CompareCall {
  using Result = Comparisons;
  static constexpr std::string_view kName = "comparing paintings";
  InkFieldPtr target;
  std::vector<SampledPainting> paintings;

  CallSize size() const;
  Comparisons blank_result() const;
};

/// The detail::escape_level of each pixel, for one scene after another. All are equally large.
struct EscapeCall {
  using Result = std::vector<float>;
  static constexpr std::string_view kName = "escape time";
  std::vector<detail::EscapeScene> scenes;

  std::size_t pixels_each() const {
    return scenes.empty() ? 0 : std::size_t{1} * scenes.front().width * scenes.front().height;
  }
  CallSize size() const;
};

/// The detail::preimage_sum of each cell of an image, for one scene after another.
struct PreimageCall {
  using Result = std::vector<float>;
  static constexpr std::string_view kName = "summing preimages";
  EdgeFieldPtr target;
  std::vector<detail::PreimageScene> scenes;
  int width = 0, height = 0;  ///< Of each image.

  std::size_t cells_each() const { return std::size_t{1} * width * height; }
  CallSize size() const;
};

/// The detail::palette_distance of each palette.
struct ColorCall {
  using Result = std::vector<std::uint32_t>;
  static constexpr std::string_view kName = "colour error";
  std::vector<Color> palettes;  ///< Each as long as `wanted`, end to end.
  std::vector<Color> wanted;

  CallSize size() const;
};

/// The detail::kMatchesPerRange domain blocks that best predict each range block in turn. Dot
/// products must fit 31 bits.
struct MatchCall {
  using Result = std::vector<detail::DomainMatch>;
  static constexpr std::string_view kName = "domain matching";
  int samples = 0;                    ///< In a block; even.
  std::vector<std::int16_t> ranges;   ///< Block after block.
  std::vector<std::int16_t> domains;  ///< Whole groups, laid out by detail::domain_sample.

  int range_count() const { return static_cast<int>(ranges.size() / samples); }
  int domain_count() const { return static_cast<int>(domains.size() / samples); }
  CallSize size() const;
};

/// `Holder` with every kind of call.
template <template <class...> class Holder>
using WithEveryCall = Holder<ScoreCall, CopiesCall, AlignCall, WeighCall, DescendCall, LikenCall,
                             RegisterCall, CorrelateCall, AppraiseCall, RenderCall, PaintCall,
                             CompareCall, EscapeCall, PreimageCall, ColorCall, MatchCall>;

}  // namespace ifsfit
