// From the sums of rendering.hpp to pixels, as every back end must compute it. Each function is the
// work on one sample or one pixel, and they come in the order of their passes.
#pragma once

#include "ifsfit/detail/exponents.hpp"
#include "ifsfit/detail/rendering.hpp"

namespace ifsfit::detail {

enum class FilmCurve : std::int32_t {
  kSolid,  ///< One point is as good as many.
  kPower,
  kLog,
  kFlame,  ///< flam3's: a logarithm with no upper end, and gamma after the filter.
};

/// Each is a word for every pixel.
enum class Print : std::int32_t {
  kGathered,     ///< The marks, or the shares of all points as floats.
  kOnPaper,      ///< Colours on the background.
  kTransparent,  ///< Colours with no background.
};

/// A run of weights.
struct Taps {
  int first = 0, count = 0;
};

struct Film {
  int width = 0, height = 0;  ///< In pixels.
  int side = 1;               ///< Samples along a pixel's side.
  Gathering gathering = Gathering::kMarks;
  Print print = Print::kOnPaper;
  float share_per_point = 0;
  Taps blur_across, blur_down, filter;
  Taps ramp;  ///< Of colours, which are those of the maps if there are marks.
  FilmCurve curve = FilmCurve::kSolid;
  float parameter = 1;
  float white = 0;     ///< A sample's share at level 1. With 0, it is that of a bright sample
  float exposure = 1;  ///< times this.
  float per_gamma = 1, gamma_threshold = 0, vibrancy = 1, highlight_power = -1;
  Tint background{};
  float dot = 1;  ///< The width of a mark, in pixels.

  IFSFIT_SHARED int channels() const { return gathering >= Gathering::kColors ? 4 : 1; }
  IFSFIT_SHARED int pixels() const { return width * height; }
  IFSFIT_SHARED int samples() const { return pixels() * side * side; }
  IFSFIT_SHARED int values() const { return samples() * channels(); }
  IFSFIT_SHARED bool exposes_itself() const { return white == 0 && curve != FilmCurve::kSolid; }

  /// The exposure looks at every so-manyth sample.
  IFSFIT_SHARED int exposure_spacing() const { return (samples() / 200'000) | 1; }
  IFSFIT_SHARED int exposure_samples() const { return divide_up(samples(), exposure_spacing()); }
};

IFSFIT_SHARED float share_of(const Film& film, std::uint64_t sum) {
  return static_cast<float>(static_cast<std::int64_t>(sum)) * film.share_per_point;
}

IFSFIT_SHARED float blurred_value(const Film& film, const float* weights, const float* values,
                                  int at, bool is_down) {
  const Taps taps = is_down ? film.blur_down : film.blur_across;
  const int columns = film.width * film.side;
  const int sample = at / film.channels();
  const int place = is_down ? sample / columns : sample % columns;
  const int apart = film.channels() * (is_down ? columns : 1);
  const int reach = taps.count / 2;
  const int last = std::min(reach, (is_down ? film.height * film.side : columns) - 1 - place);
  float sum = 0;
  for (int step = -std::min(reach, place); step <= last; ++step)
    sum = fmaf(weights[taps.first + reach + step], values[at + step * apart], sum);
  return sum;
}

/// `sorted` holds the shares of the exposure's samples, in rising order.
IFSFIT_SHARED float white_of(const Film& film, const float* sorted) {
  constexpr int kDrawnPerBright = 500;
  if (!film.exposes_itself()) return film.white;
  const int count = film.exposure_samples();
  int empty = 0;
  for (int high = count; empty < high;) {
    const int middle = (empty + high) / 2;
    if (sorted[middle] > 0) {
      high = middle;
    } else {
      empty = middle + 1;
    }
  }
  if (empty == count) return 1;
  return film.exposure * sorted[count - 1 - (count - empty) / kDrawnPerBright];
}

/// Turns a sample's share into its level, and its sums into their mean colour times that. This
/// comes before the samples are averaged, or one dense point would fill its pixel.
IFSFIT_SHARED void light_sample(const Film& film, float white, float* sample) {
  const float share = sample[0];
  if (!(share > 0)) return;
  float level = 1;
  if (film.curve == FilmCurve::kFlame) {
    level = film.parameter * log_of_one_plus(std::min(share / white, 1e30F));
  } else if (film.curve != FilmCurve::kSolid && share < white) {
    level = film.curve == FilmCurve::kPower
                ? power(share / white, film.parameter)
                : log_of_one_plus(film.parameter * share / white) / log_of_one_plus(film.parameter);
  }
  sample[0] = level;
  for (int channel = 1; channel < film.channels(); ++channel)
    sample[channel] = level * (sample[channel] / share);
}

/// A colour from 0 to 255 that has been multiplied by its coverage.
struct Ink {
  float coverage;
  Tint color;
};

IFSFIT_SHARED Ink filtered(const Film& film, const float* weights, const float* values, int pixel) {
  const int columns = film.width * film.side;
  const int gutter = (film.filter.count - film.side) / 2;
  const int left = pixel % film.width * film.side - gutter;
  const int top = pixel / film.width * film.side - gutter;
  const float* taps = weights + film.filter.first;
  Ink sum{};
  for (int y = std::max(top, 0); y < std::min(top + film.filter.count, film.height * film.side);
       ++y) {
    for (int x = std::max(left, 0); x < std::min(left + film.filter.count, columns); ++x) {
      const float* sample = values + (y * columns + x) * film.channels();
      if (sample[0] == 0) continue;
      const float weight = taps[y - top] * taps[x - left];
      sum.coverage = fmaf(weight, sample[0], sum.coverage);
      if (film.channels() > 1)
        sum.color = {fmaf(weight, sample[1], sum.color[0]), fmaf(weight, sample[2], sum.color[1]),
                     fmaf(weight, sample[3], sum.color[2])};
    }
  }
  return sum;
}

/// flam3's gamma, vibrancy and highlights.
IFSFIT_SHARED Ink flame_ink(const Film& film, Ink light) {
  constexpr float kFullScale = 256.0F / 255;
  const float level = light.coverage;
  if (!(level > 0)) return {};
  float alpha = power(level, film.per_gamma);
  if (level < film.gamma_threshold) {
    const float share = level / film.gamma_threshold;
    alpha = share * fmaf(1 - share, power(film.gamma_threshold, film.per_gamma), alpha);
  }
  const float gain = kFullScale * film.vibrancy * alpha / level;
  const float most = gain * std::max(light.color[0], std::max(light.color[1], light.color[2]));
  const float fitting = most > 255 ? 255 / most : 1;
  const bool pales = most > 255 && film.highlight_power >= 0;
  const float kept = std::min(std::max(-film.highlight_power, 0.0F), 1.0F);
  const float saturation = pales ? power(fitting, film.highlight_power) : 1;
  for (float& channel : light.color) {
    const float vivid = gain * channel * fmaf(1 - kept, fitting, kept);
    const float dull = film.vibrancy == 1 ? 0 : 256 * power(channel / 255, film.per_gamma);
    channel = fmaf(1 - film.vibrancy, dull, pales ? fmaf(saturation, vivid - 255, 255) : vivid);
  }
  return {std::min(alpha, 1.0F), light.color};
}

/// The faintest ink that gives the ramp's colour on the background.
IFSFIT_SHARED Ink ramp_ink(const Film& film, const float* weights, float level) {
  const float place = std::min(level, 1.0F) * static_cast<float>(film.ramp.count - 1);
  const int stop = std::min(static_cast<int>(place), film.ramp.count - 2);
  const float* low = weights + film.ramp.first + 3 * stop;
  Ink ink{};
  IFSFIT_UNROLLED
  for (int channel = 0; channel < 3; ++channel) {
    const float paper = film.background[channel];
    const float value =
        fmaf(place - static_cast<float>(stop), low[3 + channel] - low[channel], low[channel]);
    if (value != paper)
      ink.coverage = std::max(ink.coverage, (value - paper) / ((value > paper ? 255 : 0) - paper));
    ink.color[channel] = value;
  }
  IFSFIT_UNROLLED
  for (int channel = 0; channel < 3; ++channel)
    ink.color[channel] -= (1 - ink.coverage) * film.background[channel];
  return ink;
}

/// Red is in the lowest byte.
IFSFIT_SHARED std::uint32_t printed(const Film& film, const Ink& ink) {
  const auto byte = [](float value) {
    return static_cast<std::uint32_t>(value > 0 ? std::min(value, 255.0F) + 0.5F : 0);
  };
  std::uint32_t word = (film.print == Print::kTransparent ? byte(255 * ink.coverage) : 255) << 24;
  const bool is_bare = film.print == Print::kTransparent && ink.coverage > 0;
  IFSFIT_UNROLLED
  for (int channel = 0; channel < 3; ++channel)
    word |= byte(is_bare ? ink.color[channel] / ink.coverage
                         : fmaf(1 - ink.coverage, film.background[channel], ink.color[channel]))
            << (8 * channel);
  return word;
}

IFSFIT_SHARED std::uint32_t shaded_pixel(const Film& film, const float* weights,
                                         const float* values, int pixel) {
  const Ink light = filtered(film, weights, values, pixel);
  if (film.curve == FilmCurve::kFlame) return printed(film, flame_ink(film, light));
  return printed(film, film.ramp.count > 0 ? ramp_ink(film, weights, light.coverage) : light);
}

/// A pixel without a mark takes the colour of the nearest, as far as that one's dot covers it.
IFSFIT_SHARED std::uint32_t marked_pixel(const Film& film, const float* weights,
                                         const std::uint32_t* marks, int pixel) {
  const float fringe = (film.dot + 1) / 2;
  std::uint32_t mark = marks[pixel];
  int square = 0;
  if (mark == 0 && film.dot > 1) {
    const auto reach = static_cast<int>(fringe);
    const int column = pixel % film.width;
    const int row = pixel / film.width;
    const int left = std::max(column - reach, 0);
    const int right = std::min(column + reach, film.width - 1);
    for (int y = std::max(row - reach, 0); y <= std::min(row + reach, film.height - 1); ++y) {
      for (int x = left; x <= right; ++x) {
        const std::uint32_t other = marks[y * film.width + x];
        if (other == 0) continue;
        const int own = (x - column) * (x - column) + (y - row) * (y - row);
        if (mark != 0 && own >= square) continue;
        mark = other;
        square = own;
      }
    }
  }
  const float coverage = std::min(fringe - sqrtf(static_cast<float>(square)), 1.0F);
  if (mark == 0 || coverage <= 0) return printed(film, {});
  const float* color = weights + film.ramp.first + 3 * (mark % (1U << kOwnerBits) - 1);
  return printed(film, {coverage, {coverage * color[0], coverage * color[1], coverage * color[2]}});
}

}  // namespace ifsfit::detail
