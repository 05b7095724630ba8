#include "picture/page.hpp"

#include <opencv2/imgproc.hpp>

#include "imageio/decoders.hpp"
#include "picture/backdrop.hpp"
#include "picture/settings.hpp"

namespace ifsfit {
namespace {

using namespace page_settings;
using Outline = std::vector<cv::Point>;

cv::Mat shrunk(const cv::Mat& image, int longer_side) {
  const double scale = std::min(1.0, 1.0 * longer_side / std::max(image.cols, image.rows));
  cv::Mat smaller;
  cv::resize(image, smaller, {cvCeil(scale * image.cols), cvCeil(scale * image.rows)}, 0, 0,
             cv::INTER_AREA);
  return smaller;
}

/// Where a small mask says. A drawing's ground is flat, or bends too little to show between
/// neighbours.
bool has_grain(const Picture& picture, const cv::Mat1b& where) {
  int rough = 0;
  int all = 0;
  for (int y = 0; y < picture.height; y += kGrainRowsApart) {
    for (int x = 2; x + 2 < picture.width; ++x) {
      if (picture.at(x, y).a != 255) return false;
      if (where(y * where.rows / picture.height, x * where.cols / picture.width) == 0) continue;
      ++all;
      rough +=
          std::abs(picture.at(x - 2, y).g + picture.at(x + 2, y).g - 2 * picture.at(x, y).g) > 1
              ? 1
              : 0;
    }
  }
  return rough > kLeastGrainyShare * all;
}

cv::Mat1b largest_channel(const cv::Mat3b& colors) {
  cv::Mat largest;
  cv::reduce(colors.reshape(1, static_cast<int>(colors.total())), largest, 1, cv::REDUCE_MAX);
  return largest.reshape(1, colors.rows);
}

struct Ground {
  cv::Mat1b bare;  ///< Where it shows.
  Outline hull;
};

/// Of the smooth parts that surround most of the edges, the innermost.
std::optional<Ground> ground_in(const cv::Mat3b& small) {
  cv::Mat3b steps;
  cv::morphologyEx(small, steps, cv::MORPH_GRADIENT, cv::Mat());
  const cv::Mat1b edges = largest_channel(steps) > kPageEdge;
  cv::Mat1i parts;
  cv::Mat1i stats;
  cv::Mat centres;
  const int count = cv::connectedComponentsWithStats(~edges, parts, stats, centres, 4);
  std::optional<Ground> best;
  for (int part = 1; part < count; ++part) {
    const int area = stats(part, cv::CC_STAT_AREA);
    if (area < kLeastPaperShare * static_cast<double>(small.total())) continue;
    Ground own{parts == part, {}};
    Outline points;
    cv::findNonZero(own.bare, points);
    cv::convexHull(points, own.hull);
    cv::Mat1b within = cv::Mat1b::zeros(small.size());
    cv::fillConvexPoly(within, own.hull, 255);
    if (area > kLeastBareShare * cv::countNonZero(within) &&
        cv::countNonZero(within & edges) > kLeastEdgesOnPage * cv::countNonZero(edges) &&
        (!best || cv::contourArea(own.hull) < cv::contourArea(best->hull)))
      best = std::move(own);
  }
  return best;
}

/// The ground's colour everywhere: under the ink, that of the nearest ground which shows.
cv::Mat3f light_on(const cv::Mat3b& small, const cv::Mat1b& bare) {
  cv::Mat3f shown = cv::Mat3f::zeros(small.size());
  cv::Mat3f(small).copyTo(shown, bare);
  cv::Mat3f weights = cv::Mat3f::zeros(small.size());
  weights.setTo(1, bare);
  cv::Mat3f light(small.size(), cv::Vec3f(cv::Vec4f(cv::mean(small, bare)).val));
  for (const double blur : kLightBlurs) {
    cv::Mat3f sum;
    cv::Mat3f weight;
    cv::GaussianBlur(shown, sum, {}, blur);
    cv::GaussianBlur(weights, weight, {}, blur);
    cv::divide(sum + kCoarserLight * light, weight + cv::Scalar::all(kCoarserLight), light);
  }
  return light;
}

/// Cameras and JPEG keep hues less sharply than lightness, which turns thin ink grey. So each pixel
/// keeps its strength, and takes the hue that its surroundings have together.
cv::Mat3f with_sharp_hues(const cv::Mat3f& contrast) {
  cv::Mat3f strength;
  cv::transform(contrast, strength, cv::Mat1f(3, 3, 1 / 3.F));
  cv::Mat3f hue_around;
  cv::GaussianBlur(contrast - strength, hue_around, {}, kHueBlur);
  cv::Mat3f strength_around;
  cv::GaussianBlur(cv::abs(strength), strength_around, {}, kHueBlur);
  cv::Mat3f hue;
  cv::divide(hue_around, strength_around + cv::Scalar::all(kHueNoise), hue);
  return strength + hue.mul(cv::abs(strength));
}

/// Clockwise from the top left, if the hull has four and the picture's edge cuts none.
std::optional<std::vector<cv::Point2f>> corners_of(const Outline& hull, cv::Size size) {
  Outline corners;
  cv::approxPolyDP(hull, corners, kCornerSlack * cv::arcLength(hull, true), true);
  const cv::Rect box = cv::boundingRect(hull);
  if (corners.size() != 4 || (box & cv::Rect(kRimCells, kRimCells, size.width - 2 * kRimCells,
                                             size.height - 2 * kRimCells)) != box)
    return std::nullopt;
  if (cv::contourArea(corners, true) < 0) std::ranges::reverse(corners);
  std::ranges::rotate(
      corners, std::ranges::min_element(corners, {}, [](cv::Point at) { return at.x + at.y; }));
  return std::vector<cv::Point2f>(corners.begin(), corners.end());
}

cv::Matx33d onto_corners(const std::vector<cv::Point2f>& corners) {
  const auto mean_side = [&](int first) {
    return static_cast<float>(cv::norm(corners[first] - corners[first + 1]) +
                              cv::norm(corners[first + 2] - corners[(first + 3) % 4])) /
           2;
  };
  const std::vector<cv::Point2f> upright{
      {0, 0}, {mean_side(0), 0}, {mean_side(0), mean_side(1)}, {0, mean_side(1)}};
  return cv::getPerspectiveTransform(upright, corners);
}

/// Lines of text are long, low runs of many small marks, which lie clear of all other print.
cv::Mat1b text_among(const cv::Mat1b& print) {
  const int side = std::max(print.cols, print.rows);
  cv::Mat1b joined;
  cv::dilate(print, joined, cv::Mat1b::ones(1, cvCeil(kWordGap * side)));
  std::vector<Outline> runs;
  cv::findContours(joined, runs, cv::RETR_EXTERNAL, cv::CHAIN_APPROX_SIMPLE);
  const auto is_line = [&](const Outline& run) {
    const cv::Size2f size = cv::minAreaRect(run).size;
    const auto [low, along] = std::minmax(size.width, size.height);
    cv::Mat marks;
    return low < kHighestText * side && along > kLeastTextAspect * low &&
           cv::connectedComponents(print(cv::boundingRect(run)), marks) > kLeastLetters;
  };
  cv::Rect figure;
  std::vector<Outline> lines;
  for (const Outline& run : runs) {
    if (is_line(run))
      lines.push_back(run);
    else if (const cv::Rect box = cv::boundingRect(run); box.height > kHighestText * side)
      figure |= box;
  }
  cv::Mat1b text = cv::Mat1b::zeros(print.size());
  std::erase_if(lines, [&](const Outline& line) {
    return figure.empty() || !(cv::boundingRect(line) & figure).empty();
  });
  // Dots and accents lie beside their lines.
  cv::drawContours(text, lines, -1, 255, cv::FILLED);
  cv::dilate(text, text, cv::Mat1b::ones(cvCeil(kWordGap * side), 1));
  text(figure) = 0;
  return text;
}

}  // namespace

std::optional<Page> page_in(const Picture& photograph) {
  if (std::min(photograph.width, photograph.height) < kLeastPhotographSide ||
      !has_grain(photograph, cv::Mat1b::ones(1, 1)))
    return std::nullopt;
  cv::Mat3b colors;
  cv::cvtColor(shrunk(as_matrix(photograph), kMostPageSide), colors, cv::COLOR_RGBA2RGB);
  const cv::Mat3b small = shrunk(colors, kGroundCells);
  const std::optional<Ground> ground = ground_in(small);
  if (!ground || !has_grain(photograph, ground->bare)) return std::nullopt;

  cv::Mat3f light;
  cv::resize(light_on(small, ground->bare), light, colors.size());
  const cv::Scalar mean = cv::mean(small, ground->bare);
  const bool is_screen = mean[0] + mean[1] + mean[2] < 3 * kDarkestPaper;
  const cv::Scalar paper = cv::Scalar::all(is_screen ? 0 : 255);
  // Paper gives back a share of the light, but a screen's glare is added to its own.
  cv::Mat3f even;
  if (is_screen)
    even = cv::Mat3f(colors) - light;
  else
    cv::divide(cv::Mat3f(colors), light, even, 255);
  even = with_sharp_hues(even - paper) + paper;
  // A lens makes thin ink pale and wide, and maps that are fitted to that come out too large.
  cv::Mat3f soft;
  cv::GaussianBlur(even, soft, {}, kLensBlur);
  colors = cv::Mat3b(even + kSharpening * (even - soft));

  cv::Mat3b contrast;
  cv::absdiff(colors, paper, contrast);
  cv::Mat1b within = cv::Mat1b::zeros(small.size());
  cv::fillConvexPoly(within, ground->hull, 255);
  cv::erode(within, within, cv::Mat(), {-1, -1}, 2, cv::BORDER_CONSTANT, 0);
  cv::resize(within, within, colors.size());
  cv::Mat1b strength = largest_channel(contrast);
  strength.setTo(0, within < 255);
  const cv::Mat1b is_print = strength > kLeastPrint;
  if (cv::countNonZero(is_print) == 0) return std::nullopt;
  const cv::Mat1b print = strength >= kFaintestPrint * cv::mean(strength, is_print)[0];
  colors.setTo(paper, ~print | text_among(print));

  Page page{blank_picture(colors.cols, colors.rows), is_screen ? Color{} : Color{255, 255, 255},
            1.0 * photograph.width / colors.cols};
  cv::cvtColor(colors, as_matrix(page.picture), cv::COLOR_RGB2RGBA);
  if (auto corners = corners_of(ground->hull, small.size())) {
    for (cv::Point2f& corner : *corners)
      corner *= static_cast<float>(colors.cols) / static_cast<float>(small.cols);
    page.from_upright = onto_corners(*corners);
  }
  return page;
}

}  // namespace ifsfit
