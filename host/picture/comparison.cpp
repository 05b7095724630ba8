#include "picture/comparison.hpp"

#include <array>
#include <limits>
#include <opencv2/imgproc.hpp>

#include "imageio/decoders.hpp"
#include "model/parallel.hpp"
#include "picture/backdrop.hpp"
#include "picture/settings.hpp"

namespace ifsfit {
namespace {

constexpr std::array<Pixel, 4> kOverlayColors{
    {{255, 255, 255}, {33, 102, 172}, {214, 47, 39}, {190, 190, 190}}};

struct Nearness {
  double farthest = 0;
  double near_share = 0;
};

/// How far the ink of `from` lies from that of `to`.
Nearness nearness(const cv::Mat1b& from, const cv::Mat1b& to) {
  constexpr double kDiagonal = 1.5;
  cv::Mat1f distances;
  cv::distanceTransform(to == 0, distances, cv::DIST_L2, cv::DIST_MASK_PRECISE);
  Nearness result;
  cv::minMaxLoc(distances, nullptr, &result.farthest, nullptr, nullptr, from);
  result.near_share = cv::countNonZero((distances < kDiagonal) & from) /
                      static_cast<double>(cv::countNonZero(from));
  return result;
}

cv::Mat1b with_neighbours(const Mask& mask) {
  cv::Mat1b grown;
  cv::dilate(as_matrix(mask), grown, cv::Mat());
  return grown;
}

}  // namespace

cv::Mat1b contrast_with(const Picture& picture, Color background) {
  return contrast_in(picture, {0, 0, picture.width, picture.height},
                     {background.r, background.g, background.b});
}

Measures measure(const Figure& original, const Figure& other) {
  Measures measures;
  std::int64_t color_difference = 0;
  for (std::size_t at = 0; at < original.mask.values.size(); ++at) {
    const bool first = original.mask.values[at] != 0;
    const bool second = other.mask.values[at] != 0;
    measures.active += first ? 1 : 0;
    measures.union_size += first || second ? 1 : 0;
    if (!first || !second) continue;
    ++measures.intersection;
    const Pixel p = original.picture.pixels[at];
    const Pixel q = other.picture.pixels[at];
    color_difference += std::abs(p.r - q.r) + std::abs(p.g - q.g) + std::abs(p.b - q.b);
  }
  const auto ratio = [](std::int64_t part, std::int64_t whole) {
    return whole > 0 ? static_cast<double>(part) / static_cast<double>(whole) : 0;
  };
  measures.mismatches = measures.union_size - measures.intersection;
  measures.iou = ratio(measures.intersection, measures.union_size);
  measures.hamming = ratio(measures.mismatches, std::ssize(original.mask.values));
  measures.color_error = ratio(color_difference, measures.intersection * 3 * 255);

  const cv::Rect other_box = cv::boundingRect(as_matrix(other.mask));
  measures.hausdorff = std::numeric_limits<double>::infinity();
  if (other_box.empty()) return measures;
  const cv::Rect box = cv::boundingRect(as_matrix(original.mask)) | other_box;
  const cv::Mat1b first = as_matrix(original.mask)(box) != 0;
  const cv::Mat1b second = as_matrix(other.mask)(box) != 0;
  Nearness recall;
  Nearness precision;
  in_parallel([&] { recall = nearness(first, second); },
              [&] { precision = nearness(second, first); });
  measures.hausdorff = std::max(recall.farthest, precision.farthest);
  const double both = recall.near_share + precision.near_share;
  measures.f_score = both > 0 ? 2 * recall.near_share * precision.near_share / both : 0;
  return measures;
}

Figure figure_against(Picture picture, Color background, Rectangle region) {
  Mask mask{picture.width, picture.height, std::vector<std::uint8_t>(picture.pixels.size())};
  as_matrix(mask)(rect_of(region))
      .setTo(1, contrast_with(picture, background)(rect_of(region)) > ink_settings::kFlatTolerance);
  return {std::move(picture), std::move(mask)};
}

double decibels_between(const Picture& first, const Picture& second, Color paper,
                        Rectangle region) {
  const auto shown = [&](Pixel pixel) {
    return cv::Vec3d(pixel.r - paper.r, pixel.g - paper.g, pixel.b - paper.b) *
           (pixel.a / (255.0 * 255));
  };
  double squares = 1e-10;
  for (int y = region.y; y < region.y + region.height; ++y) {
    for (int x = region.x; x < region.x + region.width; ++x) {
      const cv::Vec3d error = shown(first.at(x, y)) - shown(second.at(x, y));
      squares += error.dot(error);
    }
  }
  return -10 * std::log10(squares / (3.0 * region.width * region.height));
}

Pixel overlay_color(bool in_original, bool in_other) {
  return kOverlayColors[(in_original ? 1 : 0) + (in_other ? 2 : 0)];
}

Picture overlay_picture(const Mask& original, const Mask& other) {
  Picture picture = blank_picture(original.width, original.height);
  for (std::size_t at = 0; at < picture.pixels.size(); ++at) {
    picture.pixels[at] = overlay_color(original.values[at] != 0, other.values[at] != 0);
  }
  return picture;
}

Picture shaded_overlay(const Figure& original, const Figure& other, Color background) {
  const cv::Mat1b first = contrast_with(original.picture, background);
  const cv::Mat1b second = contrast_with(other.picture, background);
  double strongest = 0;
  cv::minMaxLoc(cv::max(first, second), nullptr, &strongest);
  const int full = std::max(1, static_cast<int>(strongest));
  Picture picture = blank_picture(first.cols, first.rows);
  for (std::size_t at = 0; at < picture.pixels.size(); ++at) {
    const int common = std::min(first.data[at], second.data[at]);
    const std::array<int, 4> shares{full - std::max(first.data[at], second.data[at]),
                                    first.data[at] - common, second.data[at] - common, common};
    const auto mixed = [&](std::uint8_t Pixel::*channel) {
      int sum = 0;
      for (std::size_t kind = 0; kind < shares.size(); ++kind)
        sum += shares[kind] * (kOverlayColors[kind].*channel);
      return static_cast<std::uint8_t>(sum / full);
    };
    picture.pixels[at] = {mixed(&Pixel::r), mixed(&Pixel::g), mixed(&Pixel::b)};
  }
  return picture;
}

Unexplained unexplained(const Mask& original, const Mask& drawn) {
  constexpr double kLeastPlacedShare = 0.001;
  constexpr std::array kPlaces{"at the top left",    "at the top",    "at the top right",
                               "on the left",        "in the middle", "on the right",
                               "at the bottom left", "at the bottom", "at the bottom right"};
  const cv::Mat1b missed = as_matrix(original) > with_neighbours(drawn);
  const double count = cv::countNonZero(missed);
  Unexplained rest{count / std::max(1, cv::countNonZero(as_matrix(original))),
                   cv::countNonZero(as_matrix(drawn) > with_neighbours(original)) /
                       std::max(1.0, static_cast<double>(cv::countNonZero(as_matrix(drawn)))),
                   {}};
  for (int place = 0; place < std::ssize(kPlaces) && std::min(missed.rows, missed.cols) >= 3;
       ++place) {
    const cv::Rect ninth(place % 3 * missed.cols / 3, place / 3 * missed.rows / 3, missed.cols / 3,
                         missed.rows / 3);
    if (rest.missed >= kLeastPlacedShare && 2 * cv::countNonZero(missed(ninth)) > count)
      rest.where = kPlaces[place];
  }
  return rest;
}

void restore_ink(Mask& ink, const Mask& erased, const Mask& drawn) {
  if (cv::countNonZero(as_matrix(erased)) > 0)
    as_matrix(ink).setTo(1, as_matrix(erased) & with_neighbours(drawn));
}

}  // namespace ifsfit
