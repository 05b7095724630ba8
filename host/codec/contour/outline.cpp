// Between pixels and contours.
#include <fmt/core.h>

#include <opencv2/imgproc.hpp>

#include "codec/container.hpp"
#include "codec/range_coder.hpp"
#include "ifsfit/contour.hpp"
#include "imageio/decoders.hpp"
#include "model/geometry.hpp"
#include "picture/backdrop.hpp"

namespace ifsfit {
namespace {

/// The pen is stamped this many times along each of its own widths.
constexpr double kStampsPerWidth = 8;

template <class Visit>
void for_each_side(const Outline& outline, const Visit& visit) {
  for (const Contour& contour : outline.contours) {
    for (std::size_t at = 0; at < contour.size(); ++at)
      visit(contour[at], contour[(at + 1) % contour.size()]);
  }
}

/// The first whole number at or above `value`, within 0 to `limit`.
int first_line_from(double value, int limit) {
  return static_cast<int>(std::clamp<double>(std::ceil(value), 0, limit));
}

void fill_even_odd(const Outline& outline, Mask& mask) {
  for_each_side(outline, [&](Point from, Point to) {
    for (int y = first_line_from(std::min(from.y, to.y), mask.height);
         y < first_line_from(std::max(from.y, to.y), mask.height); ++y) {
      const int x =
          first_line_from(from.x + (y - from.y) * (to.x - from.x) / (to.y - from.y), mask.width);
      if (x < mask.width) mask.at(x, y) ^= 1;
    }
  });
  for (int y = 0; y < mask.height; ++y) {
    for (int x = 1; x < mask.width; ++x) mask.at(x, y) ^= mask.at(x - 1, y);
  }
}

}  // namespace

Outline trace_outline(const Mask& mask) {
  std::vector<std::vector<cv::Point>> chains;
  cv::findContours(as_matrix(mask), chains, cv::RETR_LIST, cv::CHAIN_APPROX_NONE);
  Outline outline{mask.width, mask.height, {}, {}};
  for (const auto& chain : chains) {
    Contour& contour = outline.contours.emplace_back();
    for (const cv::Point point : chain)
      contour.push_back({static_cast<double>(point.x), static_cast<double>(point.y)});
  }
  return outline;
}

// The pen is a diamond: it reaches halfway to the next row of pixels across a straight edge and
// across a diagonal one, where a disc would reach too far.
Mask fill_outline(const Outline& outline) {
  check_picture_size(outline.width, outline.height);
  Mask mask{outline.width, outline.height,
            std::vector<std::uint8_t>(static_cast<std::size_t>(outline.width) * outline.height)};
  fill_even_odd(outline, mask);
  const Affine to_pen = inverse(outline.pen);
  const double width = singular_values(outline.pen).larger;
  for_each_side(outline, [&](Point from, Point to) {
    const int stamps =
        1 + static_cast<int>(kStampsPerWidth *
                             std::min<double>(length(to - from) / width, mask.width + mask.height));
    for (int stamp = 0; stamp < stamps; ++stamp) {
      const Point centre = from + static_cast<double>(stamp) / stamps * (to - from);
      for (int y = first_line_from(centre.y - width / 2, mask.height);
           y < first_line_from(centre.y + width / 2, mask.height); ++y) {
        for (int x = first_line_from(centre.x - width / 2, mask.width);
             x < first_line_from(centre.x + width / 2, mask.width); ++x) {
          const Point offset = to_pen * Point{x - centre.x, y - centre.y};
          if (std::abs(offset.x) + std::abs(offset.y) <= 0.5) mask.at(x, y) = 1;
        }
      }
    }
  });
  return mask;
}

std::string outline_svg(const Outline& outline) {
  std::string path;
  for (const Contour& contour : outline.contours) {
    for (const Point& point : contour)
      path += fmt::format("{}{:.2f} {:.2f}", &point == contour.data() ? 'M' : ' ', point.x + 0.5,
                          point.y + 0.5);
    path += "Z\n";
  }
  return fmt::format(
      "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{0}\" height=\"{1}\" viewBox=\"0 0 {0} "
      "{1}\">\n"
      "<path fill-rule=\"evenodd\" stroke=\"black\" stroke-width=\"{2:.3f}\" "
      "stroke-linejoin=\"round\" stroke-linecap=\"round\" d=\"\n{3}\"/>\n</svg>\n",
      outline.width, outline.height, singular_values(outline.pen).larger, path);
}

double contour_mse(std::span<const Outline> original, std::span<const Outline> decoded) {
  double sum = 0;
  double points = 0;
  for (std::size_t shape = 0; shape < original.size(); ++shape) {
    for (std::size_t index = 0; index < original[shape].contours.size(); ++index) {
      const Contour& contour = original[shape].contours[index];
      for (std::size_t at = 0; at < contour.size(); ++at, ++points)
        sum += squared_length(contour[at] - decoded[shape].contours[index][at]);
    }
  }
  return sum / points;
}

// Each step is coded as a turn, given the two turns before it and whether the heading is diagonal.
std::size_t chain_code_bytes(std::span<const Outline> outlines) {
  static constexpr std::array kHeadings{5, 6, 7, 4, 0, 0, 3, 2, 1};
  RangeWriter writer;
  NumberModel numbers;
  std::vector<NumberModel> turns(18);
  for (const Outline& outline : outlines) {
    for (int value : {outline.width, outline.height, static_cast<int>(outline.contours.size())})
      numbers.code(writer, value);
    for (const Contour& contour : outline.contours) {
      for (int value : {static_cast<int>(contour[0].x), static_cast<int>(contour[0].y),
                        static_cast<int>(contour.size())})
        numbers.code(writer, value);
      int heading = 0;
      int history = 0;
      for (std::size_t at = 1; at < contour.size(); ++at) {
        const Point step = contour[at] - contour[at - 1];
        const int next = kHeadings[static_cast<int>(3 * step.y + step.x + 4)];
        int turn = (next - heading + 12) % 8 - 4;
        turns[2 * history + heading % 2].code_signed(writer, turn);
        history = history % 3 * 3 + std::clamp(turn, -1, 1) + 1;
        heading = next;
      }
    }
  }
  return wrap(kContourFile, std::move(writer).finish()).size();
}

std::size_t png_bytes(const Mask& shape) {
  return encode_png(mask_picture(shape), PngEffort::kSmallest).size();
}

}  // namespace ifsfit
