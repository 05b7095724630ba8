// Strokes and polygons with smooth edges, as every back end must paint them. A **limb** is one copy
// of a shape. Each pixel keeps the highest of the words that it is given, so the order of painting
// does not matter. A pixel's centre is half a pixel from its corner.
#pragma once

#include <algorithm>

#include "ifsfit/detail/affine.hpp"

namespace ifsfit::detail {

/// A pixel's first word holds its coverage, and below that the number of the limb.
inline constexpr int kLimbBits = 24;
inline constexpr std::uint32_t kFullCoverage = 255;
/// Its second is this, less the least depth at which it is half covered; or 0.
inline constexpr std::uint32_t kNoDepth = UINT16_MAX;

struct ShapePart {
  std::int32_t first_corner, corners, lines, is_filled;
};

struct PaintedLimb {
  FieldMap to_pixels;
  float pen;
  std::uint16_t depth;
  std::uint16_t first_part, end_part;  ///< It is drawn with these of the shape's parts.
};

struct PaintView {
  int width, height;
  const ShapePart* parts;
  const FieldPoint* corners;
  const PaintedLimb* limbs;
};

/// One painter takes the rows that leave `own` when divided by `apart`, which is a power of two.
struct RowShare {
  int own, apart;

  IFSFIT_SHARED int first_from(int row) const { return row + ((own - row) & (apart - 1)); }
};

/// Of `count` pixels, the first whose centre is at `place` or beyond. NaN gives 0.
IFSFIT_SHARED int first_pixel_from(float place, int count) {
  const float inside = place > 0.5F ? std::min(place - 0.5F, static_cast<float>(count)) : 0;
  const auto whole = static_cast<int>(inside);
  return whole + (static_cast<float>(whole) < inside ? 1 : 0);
}

IFSFIT_SHARED float within_unit(float value) { return value > 0 ? std::min(value, 1.0F) : 0; }

/// Calls `paint(pixel, coverage)` for the pixels that a round pen touches.
template <class Paint>
IFSFIT_SHARED void paint_line(const PaintView& view, FieldPoint from, FieldPoint to, float pen,
                              RowShare rows, const Paint& paint) {
  const float reach = (pen + 1) / 2;
  const float core = std::max(reach - 1, 0.0F);
  const FieldPoint top = to.y < from.y ? to : from;
  const FieldPoint along{to.y < from.y ? from.x - to.x : to.x - from.x, fabsf(to.y - from.y)};
  const float square_length = along.x * along.x + along.y * along.y;
  const float per_length = square_length > 0 ? 1 / square_length : 0;
  // Most lines of a tree are so short that their box has few pixels to spare.
  const bool is_slanted = along.y > reach && fabsf(along.x) > 2 * reach;
  const int end_row = first_pixel_from(top.y + along.y + reach, view.height);
  for (int y = rows.first_from(first_pixel_from(top.y - reach, view.height)); y < end_row;
       y += rows.apart) {
    const float down = static_cast<float>(y) + 0.5F - top.y;
    const float upper = is_slanted ? within_unit((down - reach) / along.y) * along.x : 0;
    const float lower = is_slanted ? within_unit((down + reach) / along.y) * along.x : along.x;
    const int end = first_pixel_from(top.x + std::max(upper, lower) + reach, view.width);
    for (int x = first_pixel_from(top.x + std::min(upper, lower) - reach, view.width); x < end;
         ++x) {
      const float across = static_cast<float>(x) + 0.5F - top.x;
      const float share = within_unit((across * along.x + down * along.y) * per_length);
      const FieldPoint off{across - share * along.x, down - share * along.y};
      const float square = off.x * off.x + off.y * off.y;
      if (square < core * core) {
        paint(y * view.width + x, kFullCoverage);
      } else if (square < reach * reach) {
        const float coverage = floorf(within_unit(reach - sqrtf(square)) * kFullCoverage + 0.5F);
        paint(y * view.width + x, static_cast<std::uint32_t>(coverage));
      }
    }
  }
}

/// The same for the pixels whose centres lie within a polygon. Each run of a row is found by a pass
/// over the corners, so that a thread needs no list of crossings.
template <class Paint>
IFSFIT_SHARED void paint_inside(const PaintView& view, const ShapePart& part,
                                const FieldMap& to_pixels, RowShare rows, const Paint& paint) {
  const FieldPoint* corners = view.corners + part.first_corner;
  int first_row = view.height;
  int end_row = 0;
  for (int corner = 0; corner < part.corners; ++corner) {
    const int row = first_pixel_from(image_of(to_pixels, corners[corner]).y, view.height);
    first_row = std::min(first_row, row);
    end_row = std::max(end_row, row);
  }
  for (int y = rows.first_from(first_row); y < end_row; y += rows.apart) {
    const float middle = static_cast<float>(y) + 0.5F;
    for (int x = 0; x < view.width;) {
      bool is_inside = false;
      int end = view.width;
      FieldPoint from = image_of(to_pixels, corners[part.corners - 1]);
      for (int corner = 0; corner < part.corners; ++corner) {
        const FieldPoint to = image_of(to_pixels, corners[corner]);
        if ((from.y <= middle) != (to.y <= middle)) {
          const int crossing = first_pixel_from(
              from.x + (to.x - from.x) * ((middle - from.y) / (to.y - from.y)), view.width);
          is_inside ^= crossing <= x;
          end = crossing > x ? std::min(end, crossing) : end;
        }
        from = to;
      }
      for (; is_inside && x < end; ++x) paint(y * view.width + x, kFullCoverage);
      x = end;
    }
  }
}

/// The same for all parts of a limb.
template <class Paint>
IFSFIT_SHARED void cover_limb(const PaintView& view, const PaintedLimb limb, RowShare rows,
                              const Paint& paint) {
  for (int index = limb.first_part; index < limb.end_part; ++index) {
    const ShapePart part = view.parts[index];
    if (part.is_filled != 0) paint_inside(view, part, limb.to_pixels, rows, paint);
    const FieldPoint* corners = view.corners + part.first_corner;
    for (int line = 0; line < part.lines; ++line)
      paint_line(view, image_of(limb.to_pixels, corners[line]),
                 image_of(limb.to_pixels, corners[line + 1 < part.corners ? line + 1 : 0]),
                 part.is_filled != 0 ? limb.pen : std::max(limb.pen, 1.0F), rows, paint);
  }
}

/// `raise(index, word)` must leave the higher word at that index of the result.
template <class Raise>
IFSFIT_SHARED void paint_limb(const PaintView& view, std::uint32_t number, RowShare rows,
                              const Raise& raise) {
  const std::uint32_t depth_word = kNoDepth - view.limbs[number].depth;
  cover_limb(view, view.limbs[number], rows, [=](int pixel, std::uint32_t coverage) {
    raise(2 * pixel, coverage << kLimbBits | number);
    if (2 * coverage > kFullCoverage) raise(2 * pixel + 1, depth_word);
  });
}

/// What comes back of a painting, for each pixel.
enum class PaintForm {
  kLimbs,   ///< Its first word.
  kDepths,  ///< A byte for its least depth, which is 255 if it has none.
  kInk,     ///< A bit that tells whether over a quarter of it is covered.
};

IFSFIT_SHARED int packed_bits(PaintForm form) {
  return form == PaintForm::kLimbs ? 32 : (form == PaintForm::kDepths ? 8 : 1);
}

IFSFIT_SHARED int packed_words(PaintForm form, int pixels) {
  return divide_up(pixels, 32 / packed_bits(form));
}

/// The first pixel is in the lowest bits.
IFSFIT_SHARED std::uint32_t packed_word(PaintForm form, const std::uint32_t* words, int pixels,
                                        int index) {
  if (form == PaintForm::kLimbs) return words[2 * index];
  const int bits = packed_bits(form);
  std::uint32_t packed = 0;
  for (int shift = 0, pixel = index * (32 / bits); shift < 32 && pixel < pixels;
       shift += bits, ++pixel) {
    const std::uint32_t is_ink = 4 * (words[2 * pixel] >> kLimbBits) > kFullCoverage ? 1 : 0;
    const std::uint32_t depth = std::min(kNoDepth - words[2 * pixel + 1], 255U);
    packed |= (form == PaintForm::kInk ? is_ink : depth) << shift;
  }
  return packed;
}

}  // namespace ifsfit::detail
