#include "julia/search/julia_fit.hpp"

#include <map>
#include <opencv2/imgproc.hpp>

#include "imageio/decoders.hpp"
#include "julia/drawing.hpp"
#include "julia/search/dots.hpp"
#include "julia/search/edges.hpp"
#include "julia/search/palette.hpp"
#include "julia/search/self_likeness.hpp"
#include "julia/search/settings.hpp"
#include "julia/search/spirals.hpp"
#include "model/parallel.hpp"
#include "picture/backdrop.hpp"
#include "picture/detail.hpp"

namespace ifsfit {
namespace {

using namespace settings;

/// What is transparent shows as white.
cv::Mat3b colors_in(const Picture& picture, cv::Rect region) {
  cv::Mat3b colors(region.size());
  for (int y = 0; y < region.height; ++y) {
    for (int x = 0; x < region.width; ++x) {
      const Pixel pixel = picture.at(region.x + x, region.y + y);
      const cv::Vec3f white = cv::Vec3f::all(255);
      colors(y, x) = white + (cv::Vec3f(pixel.r, pixel.g, pixel.b) - white) *
                                 (static_cast<float>(pixel.a) / 255);
    }
  }
  return colors;
}

/// Holds drawings against a lattice of the picture's pixels, each in the palette that suits it
/// best.
class Matcher {
 public:
  Matcher(Backend& backend, const cv::Mat3b& colors, double samples)
      : backend_(backend),
        size_(colors.size()),
        stride_(cvCeil(std::sqrt(size_.area() / samples))) {
    for (int y = 0; y < size_.height; y += stride_) {
      for (int x = 0; x < size_.width; x += stride_) colors_.emplace_back(colors(y, x));
    }
  }

  PlacingErrors errors_in(const Julia& look) const {
    return [this, look](std::span<const Placing> placings) {
      const std::vector<float> levels = levels_of(look, placings);
      std::vector<cv::Mat1f> errors(placings.size());
      parallel_for(placings.size(), [&](std::size_t index) {
        const auto own = std::span(levels).subspan(index * colors_.size(), colors_.size());
        Julia colored = look;
        fit_palette(colored, own, colors_);
        cv::Mat3f row(1, static_cast<int>(own.size()));
        for (int at = 0; at < row.cols; ++at) row(at) = color_at(colored, own[at]) - colors_[at];
        errors[index] = row.reshape(1);
      });
      return errors;
    };
  }

  double error_of(const Julia& look, const Placing& placing) const {
    return cv::norm(errors_in(look)({&placing, 1}).front(), cv::NORM_L2SQR);
  }

  /// The best of each style, with the best of all first.
  std::vector<Julia> looks_for(const Placing& placing) const {
    std::multimap<double, Julia> by_error;
    const auto offer = [&](const Julia& look, double share = 1) {
      by_error.emplace(error_of(look, placing) / share, look);
    };
    offer({.steps = kSearchedSteps, .radius = kFarRadius, .style = JuliaStyle::kSmooth});
    for (const double radius : kBandRadii)
      offer({.steps = kSearchedSteps, .radius = radius}, kBandsShare);
    for (const int steps : kOutlineSteps)
      offer({.steps = steps, .radius = kFarRadius, .style = JuliaStyle::kOutline});
    std::vector<Julia> looks;
    for (const auto& [error, look] : by_error) {
      if (std::ranges::count(looks, look.style, &Julia::style) == 0) looks.push_back(look);
    }
    return looks;
  }

  /// With its constant, its colours, and its limit on the steps.
  Julia finished(Julia look, const Placing& placing) const {
    const auto color = [&] {
      std::vector<float> levels = levels_of(look, {&placing, 1});
      fit_palette(look, levels, colors_);
      return levels;
    };
    if (look.style != JuliaStyle::kOutline) {
      look.steps = kMostFoundSteps;
      const std::vector<float> levels = color();
      look.steps = steps_shown(look, levels, colors_);
    }
    color();
    while (look.palette.size() > 1 && look.palette.back() == look.palette.rbegin()[1])
      look.palette.pop_back();
    return placed(look, placing);
  }

 private:
  static Julia placed(Julia look, const Placing& placing) {
    look.real = placing.constant.real();
    look.imaginary = placing.constant.imag();
    look.power = placing.power;
    return look;
  }

  std::vector<float> levels_of(const Julia& look, std::span<const Placing> placings) const {
    EscapeCall call;
    for (const Placing& placing : placings)
      call.scenes.push_back(
          escape_scene(placed(look, placing), placing.view(size_), {{}, size_}, stride_));
    return backend_.run(call);
  }

  Backend& backend_;
  cv::Size size_;
  int stride_;
  std::vector<cv::Vec3f> colors_;
};

/// Returns the error.
double refine(Placing& placing, const PlacingErrors& errors_of,
              Constant constant = Constant::kFree) {
  return improve(placing, errors_of, kFinePixelSteps, 1, constant);
}

/// Gives the spirals more turns or fewer for as long as that lowers `error`. Returns the new error.
double rewind(Placing& placing, const PlacingErrors& errors_of, double error) {
  for (const int turns : {1, -1}) {
    while (const auto constant = with_more_turns(placing.constant, placing.power, turns)) {
      Placing trial = placing;
      trial.constant = *constant;
      const double own = refine(trial, errors_of);
      if (own >= (1 - kLeastTurnGain) * error) break;
      placing = trial;
      error = own;
    }
  }
  return error;
}

/// The constant of the fewest decimals that draws the picture as well as any. The true one may draw
/// it far better than `placing` does, so the finer ones are tried even if a coarse one would do.
Placing with_few_decimals(const Placing& placing, const PlacingErrors& errors_of, double error) {
  Placing chosen = placing;
  std::optional<std::complex<double>> last;
  const int most = cvFloor(-std::log10(kFinestDecimal * placing.scale.x));
  for (int decimals = most; decimals >= 0; --decimals) {
    const double unit = std::pow(10, decimals);
    const auto round = [&](double value) {
      return std::round(value * unit) / unit + 0;  // Never -0.
    };
    Placing rounded = placing;
    rounded.constant = {round(placing.constant.real()), round(placing.constant.imag())};
    if (decimals == most) chosen = rounded;
    if (std::abs(rounded.constant - placing.constant) > kMostRounding * placing.scale.x) break;
    if (std::exchange(last, rounded.constant) == rounded.constant) continue;
    const double own = refine(rounded, errors_of, Constant::kFixed);
    if (own <= (1 + kRoundingSlack) * error) chosen = rounded;
    error = std::min(error, own);
  }
  return chosen;
}

std::optional<Placing> placed_by_dots(const cv::Mat3b& colors, const Julia& look, Placing placing) {
  const Color paper = look.palette.back();
  cv::Mat3b contrast;
  cv::absdiff(colors, cv::Scalar(paper.r, paper.g, paper.b), contrast);
  cv::Mat1b ink;
  cv::cvtColor(contrast, ink, cv::COLOR_RGB2GRAY);
  cv::threshold(ink, ink, 0, 1, cv::THRESH_OTSU);
  if (cv::countNonZero(ink) == 0) return std::nullopt;
  const PlacingErrors strays = strays_from(ink);
  const double error = refine(placing, strays);
  return with_few_decimals(placing, strays, error);
}

/// With few decimals, by the dots if they decide and otherwise by the drawing, which has `error`.
Placing settled(const Placing& placing, const Julia& look, double error, const Matcher& matcher,
                const cv::Mat3b& colors) {
  if (look.style == JuliaStyle::kOutline) {
    const auto dotted = placed_by_dots(colors, matcher.finished(look, placing), placing);
    if (dotted && matcher.error_of(look, *dotted) < kMostDotsError * error) return *dotted;
  }
  return with_few_decimals(placing, matcher.errors_in(look), error);
}

/// Of the filled set, as far and as finely as a picture of this size shows it.
int corners_shown(Backend& backend, const Placing& placing, cv::Size size) {
  const Julia julia{
      placing.constant.real(), placing.constant.imag(), placing.power, kSearchedSteps, kFarRadius,
      JuliaStyle::kOutline};
  View view = placing.view(size);
  view.width = cvCeil(size.width * std::min(1.0, placing.scale.x / kFinestCornerCell));
  view.height = cvCeil(size.height * std::min(1.0, placing.scale.y / kFinestCornerCell));
  std::vector<float> levels =
      backend.run(EscapeCall{{escape_scene(julia, view, {0, 0, view.width, view.height})}});
  return corners_about(cv::Mat1f(view.height, view.width, levels.data()) < detail::kLevelsPerPixel);
}

}  // namespace

std::optional<JuliaFit> fit_julia(Backend& backend, const Picture& picture, Rectangle region) {
  const cv::Rect box = rect_of(region);
  const cv::Mat3b colors = colors_in(picture, box);
  const cv::Mat1f strengths = edge_strengths(colors);
  const std::optional<Placing> found = place_by_edges(backend, strengths);
  if (!found) return std::nullopt;
  const Edges wanted(strengths, kJudgedEdgeCells);
  // A palette can hide all of a set but a few dots, so the picture itself must have the corners
  // too.
  if (std::min(corners_shown(backend, *found, box.size()), corners_about(wanted.values > 0)) <
      kLeastJuliaCorners)
    return std::nullopt;

  const Matcher matcher(backend, colors, kJuliaSamples);
  const Matcher colorist(backend, colors, kPaletteSamples);
  const auto fit_from = [&](Julia look) {
    Placing placing = *found;
    improve(placing, matcher.errors_in(look), kRoughPixelSteps);
    look = matcher.looks_for(placing).front();
    const PlacingErrors errors_of = matcher.errors_in(look);
    const double error = rewind(placing, errors_of, refine(placing, errors_of));
    placing = settled(placing, look, error, matcher, colors);

    JuliaFit fit{colorist.finished(matcher.looks_for(placing).front(), placing), {}, {}, region};
    placing.centre += cv::Point2d(box.tl());
    fit.view = placing.view({picture.width, picture.height});
    fit.background = fit.julia.style == JuliaStyle::kOutline ? fit.julia.palette.back()
                                                             : fit.julia.palette.front();
    fit.drawing = draw_julia(backend, fit.julia, fit.view, fit.background);
    fit.agreement = correlation_of(
        wanted.values, Edges(edge_strengths(colors_in(fit.drawing, box)), kJudgedEdgeCells).values);
    fit.is_exact = fit.agreement > kExactJulia;
    return fit;
  };

  // A wrong style may fit a rough placing best. And many-coloured bands of many steps are only
  // noise until the placing is nearly right, so each style is also tried with few.
  std::optional<JuliaFit> best;
  for (const Julia& look : matcher.looks_for(*found)) {
    Julia short_look = look;
    short_look.steps = kFewSteps;
    for (const Julia& start : {look, short_look}) {
      JuliaFit fit = fit_from(start);
      if (fit.agreement > (best ? best->agreement : kNearJulia)) best = std::move(fit);
      if (best && best->agreement > kSureJulia) return best;
    }
  }
  return best;
}

}  // namespace ifsfit
