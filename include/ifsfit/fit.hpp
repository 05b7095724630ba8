// From a picture to the code that draws it.
#pragma once

#include <string>

#include "ifsfit/book.hpp"
#include "ifsfit/description.hpp"
#include "ifsfit/error.hpp"
#include "ifsfit/fit_options.hpp"
#include "ifsfit/measures.hpp"

namespace ifsfit {

enum class Ending { kFinished, kEvaluationLimit, kTimeLimit, kStopped, kDeviceFailed };

/// What a figure's shades turned out to be.
enum class Shades {
  kFlat,         ///< It has none, beyond the colours of its maps.
  kDecorative,   ///< They say nothing of the code, as a gradient does.
  kApproximate,  ///< They are a density of points, and the model's differs from it.
  kExact,        ///< They are the density of the model's points.
  kBlended,      ///< They are the model's blended colours, or its colours under a flame's light.
};

struct FitResult {
  Model model;
  Measures measures;
  /// The model has the figure's shape, and its density too if the shades show one.
  bool exact = false;
  Ending ending = Ending::kFinished;
  std::string failure;  ///< What happened to the device, if it failed.
  std::string backend;
  double seconds = 0;
  bool cut = false;          ///< The attractor goes on beyond the picture's edge.
  int figures = 1;           ///< How many figures the picture seems to hold.
  std::string advice = {};   ///< If nothing fits: what stayed unexplained, and which flag may help.
  bool exact_shape = false;  ///< The shape is exact, whatever the shades are.
  Shades shades = Shades::kFlat;
  double strays = 0;  ///< The share of the ink that lies off an exact shape.
  /// For an exact shape: how closely the picture fixes each number, before any ties; and the code
  /// as a book would print it.
  StandardErrors errors = {};
  std::optional<BookForm> book = std::nullopt;
  /// The figure behind the verdict: how closely the drawing meets the picture where it meets it
  /// worst, from 0 to 1; and what an exact shape must reach on this picture.
  double agreement = 0, needed_agreement = 1;
  /// Set if the model is a likeness in colour: the peak signal-to-noise ratio of its drawing.
  std::optional<double> decibels = std::nullopt;
  Dimension dimension = {};  ///< The model's. It is the figure's only if the shape is exact.
  /// For an exact shape: the share of the picture's edges that belong to other things.
  double clutter = 0;
  /// How often the search drew or measured a candidate: a code, a single map or a palette.
  std::int64_t evaluations = 0;
};

/// A seed gives the same model on every back end and thread count, unless the time limit cuts the
/// search short. Throws InputError for an unusable picture or option, and DeviceError if the GPU
/// that was asked for fails before there is any model.
FitResult fit(const Picture& picture, const FitOptions& options = {});

}  // namespace ifsfit
