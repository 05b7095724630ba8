// A fit with its whole record: the ink, the reconstruction, and what happened when.
#pragma once

#include <memory>
#include <string>
#include <vector>

#include "ifsfit/engine.hpp"
#include "ifsfit/figure.hpp"
#include "ifsfit/fit.hpp"
#include "ifsfit/stopwatch.hpp"

namespace ifsfit {

struct StageTime {
  std::string name;
  double seconds = 0;
  double kernel_seconds = 0;  ///< The part spent in the back end.
};

/// A model that was the best for a time, with the columns of the paper's Table 4. They count the
/// cells of the grid on which it was scored.
struct Milestone {
  int iteration = 0;
  double seconds = 0;
  std::string stage;
  Model model;
  std::int64_t cells = 0, active = 0, intersection = 0, union_size = 0;
  double decibels = 0;  ///< Of a likeness in colour, or 0.
  std::int64_t evaluations = 0;

  std::int64_t mismatches() const { return union_size - intersection; }
  double iou() const { return static_cast<double>(intersection) / static_cast<double>(union_size); }
};

/// A milestone, measured as a result is.
struct Checkpoint {
  double seconds = 0;
  std::int64_t evaluations = 0;
  double error = 1;  ///< 1 - IoU at the picture's full size.
  bool is_solved = false;
};

/// What crossed the back end's interface. A target counts once, since a GPU keeps it.
struct Traffic {
  std::int64_t calls = 0, bytes_up = 0, bytes_down = 0;

  Traffic& operator+=(const Traffic& more) {
    return *this = {calls + more.calls, bytes_up + more.bytes_up, bytes_down + more.bytes_down};
  }
};

struct FitRecord {
  FitResult result;
  FitOptions options;        ///< As given, less `on_progress` and `stop`.
  std::string picture_name;  ///< For result.json and the report; the caller sets it.
  std::string hardware;
  Figure original;
  ColorClusters clusters;
  Reconstruction reconstruction;
  int iterations = 0;
  std::vector<Milestone> history;
  std::vector<StageTime> stages;
  Traffic traffic;

  struct Source {
    int width = 0, height = 0;
    std::uint32_t checksum = 0;
  };
  /// The picture as it was given, if it was too large for the time limit. `original` and the other
  /// pictures here are then reduced.
  std::optional<Source> source = std::nullopt;
  struct Photograph {
    Picture picture;
    Picture reconstruction;  ///< As the camera would have seen it.
  };
  /// If a page was laid flat, as it is in `original` and the other pictures here.
  std::optional<Photograph> photograph = std::nullopt;
  /// Where the drawing does not meet the picture, in the pixels of `original`.
  std::vector<Rectangle> disagreements = {};
  std::vector<Checkpoint> checkpoints = {};  ///< Only a batch with variants measures them.
};

/// A fit in two steps, so that a bad picture is refused before anything is opened or written.
class FitJob {
 public:
  /// Finds the ink and its colours; throws InputError for an unusable picture or option. The time
  /// limit counts from when `clock` started.
  FitJob(Picture picture, FitOptions options, Stopwatch clock = {});
  FitJob(FitJob&& other) noexcept;
  FitJob& operator=(FitJob&& other) noexcept;
  ~FitJob();

  /// The engine takes the place of FitOptions::compute.
  FitRecord run(const Engine& engine) &&;

 private:
  struct State;
  std::unique_ptr<State> state_;
};

/// As fit(), with the whole record.
FitRecord record_fit(Picture picture, const FitOptions& options = {});

}  // namespace ifsfit
