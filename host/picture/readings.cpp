#include "picture/readings.hpp"

#include <opencv2/imgproc.hpp>

#include "picture/backdrop.hpp"
#include "picture/settings.hpp"

namespace ifsfit {
namespace {

using namespace ink_settings;

int channel_distance(Pixel first, Pixel second) {
  return std::max({std::abs(first.r - second.r), std::abs(first.g - second.g),
                   std::abs(first.b - second.b), std::abs(first.a - second.a)});
}

std::vector<Pixel> common_colors(const Picture& picture, cv::Rect region) {
  std::vector<Pixel> sample;
  const int step = 1 + static_cast<int>(std::sqrt(region.area() / kColorSamples));
  for (int y = region.y; y < region.br().y; y += step) {
    for (int x = region.x; x < region.br().x; x += step) sample.push_back(picture.at(x, y));
  }
  const double least = kLeastBackgroundShare * static_cast<double>(sample.size());
  std::vector<Pixel> colors;
  while (colors.size() < kMostBackgrounds && !sample.empty()) {
    const Pixel color = commonest(sample);
    const auto is_alike = [&](Pixel pixel) {
      return color.a == 0 ? pixel.a < kFlatTolerance
                          : channel_distance(pixel, color) <= kFlatTolerance;
    };
    if (static_cast<double>(std::erase_if(sample, is_alike)) < least) break;
    colors.push_back(color);
  }
  return colors;
}

struct Group {
  int label, ink;
  cv::Rect box;
};

/// The groups of ink that lie more than twice `reach` apart, the largest first.
std::vector<Group> find_groups(const cv::Mat1b& ink, int reach, cv::Mat1i& labels) {
  cv::Mat1b grown;
  cv::dilate(ink, grown, cv::Mat1b::ones(2 * reach + 1, 2 * reach + 1));
  std::vector<Group> groups(cv::connectedComponents(grown, labels));
  for (int y = 0; y < ink.rows; ++y) {
    for (int x = 0; x < ink.cols; ++x) {
      if (ink(y, x) == 0) continue;
      Group& group = groups[labels(y, x)];
      group = {labels(y, x), group.ink + 1, group.box | cv::Rect(x, y, 1, 1)};
    }
  }
  std::erase_if(groups, [](const Group& group) { return group.ink == 0; });
  std::ranges::stable_sort(groups, std::ranges::greater(), &Group::ink);
  return groups;
}

int pixels_of(double share, cv::Size size) {
  return 1 + static_cast<int>(share * std::max(size.width, size.height));
}

/// The longest run of lines along one axis that hold a fair share of the marks.
cv::Range marked_range(const cv::Mat1b& marks, int axis) {
  cv::Mat1i sums;
  cv::reduce(marks, sums, axis, cv::REDUCE_SUM, CV_32S);
  const int fullest = *std::max_element(sums.begin(), sums.end());
  cv::Range longest(0, 0);
  for (int at = 0, start = 0; at <= static_cast<int>(sums.total()); ++at) {
    if (at < static_cast<int>(sums.total()) && sums(at) > kPanelFill * fullest) continue;
    if (at - start > longest.size()) longest = {start, at};
    start = at + 1;
  }
  return longest;
}

/// The rectangle that one colour fills about a figure; the whole region if it fills none.
cv::Rect panel_of(const Picture& picture, cv::Rect region, Pixel color) {
  cv::Mat1b flat;  // Closed over grid lines.
  cv::morphologyEx(contrast_in(picture, region, color) <= kFlatTolerance, flat, cv::MORPH_CLOSE,
                   cv::Mat());
  const cv::Range columns = marked_range(flat, 0);
  if (columns.empty()) return region;
  const cv::Range rows = marked_range(flat.colRange(columns), 1);
  const cv::Mat1b inside = flat(rows, columns);
  const auto is_border = [](const cv::Mat1b& line) {
    return cv::countNonZero(line) >= kPanelRim * static_cast<double>(line.total());
  };
  const std::array borders{inside.row(0), inside.row(inside.rows - 1), inside.col(0),
                           inside.col(inside.cols - 1)};
  return std::ranges::count_if(borders, is_border) >= 3
             ? cv::Rect(columns.start, rows.start, columns.size(), rows.size()) + region.tl()
             : region;
}

/// In each row that is nearly all of one colour other than the background's, that colour goes.
void erase_rows_of_grid(const std::function<Pixel(int, int)>& pixel_at, const cv::Mat1b& tinted,
                        cv::Mat1b& ink) {
  const auto spans = [&](int y) {
    return y >= 0 && y < ink.rows && cv::countNonZero(tinted.row(y)) >= kGridSpan * ink.cols;
  };
  for (int y = 0; y < ink.rows; ++y) {
    if (!spans(y) || (spans(y - kRulePixels) && spans(y - 1)) ||
        (spans(y + kRulePixels) && spans(y + 1)))
      continue;
    std::vector<Pixel> row(ink.cols);
    for (int x = 0; x < ink.cols; ++x) row[x] = pixel_at(x, y);
    const Pixel line = commonest(row);
    for (int x = 0; x < ink.cols; ++x)
      ink(y, x) = channel_distance(row[x], line) <= kGridTolerance ? 0 : ink(y, x);
  }
}

void erase_grid_lines(const Picture& picture, Layer& layer) {
  const cv::Point corner = layer.region.tl();
  erase_rows_of_grid([&](int x, int y) { return picture.at(corner.x + x, corner.y + y); },
                     layer.tinted, layer.ink);
  cv::Mat1b turned = layer.ink.t();
  erase_rows_of_grid([&](int y, int x) { return picture.at(corner.x + x, corner.y + y); },
                     layer.tinted.t(), turned);
  layer.ink = turned.t();
}

cv::Matx<float, 1, 6> quadratic_terms(float x, float y) { return {1, x, y, x * x, x * y, y * y}; }

/// Against a quadratic surface that is fitted to the rim, and then to all that lies near it.
std::optional<Layer> split_from_shade(const Picture& picture, cv::Rect region) {
  const auto color_at = [&](int x, int y) {
    const Pixel pixel = picture.at(region.x + x, region.y + y);
    return cv::Matx13f(pixel.r, pixel.g, pixel.b);
  };
  const auto terms_at = [&](int x, int y) {
    return quadratic_terms(static_cast<float>(x) / static_cast<float>(region.width) - 0.5F,
                           static_cast<float>(y) / static_cast<float>(region.height) - 0.5F);
  };
  cv::Matx<float, 6, 3> surface;
  int near = 0;
  for (int round = 0; round < kShadeRounds; ++round) {
    auto normal = cv::Matx<float, 6, 6>::eye() * 0.01F;
    cv::Matx<float, 6, 3> right;
    near = 0;
    for (int sample = 0; sample < kShadeSamples * kShadeSamples; ++sample) {
      const int x = sample % kShadeSamples * (region.width - 1) / (kShadeSamples - 1);
      const int y = sample / kShadeSamples * (region.height - 1) / (kShadeSamples - 1);
      const double error =
          cv::norm(color_at(x, y) - terms_at(x, y) * surface, cv::NORM_INF) / kFlatTolerance;
      const bool on_rim = x == 0 || y == 0 || x == region.width - 1 || y == region.height - 1;
      const auto weight = static_cast<float>(round == 0 ? static_cast<double>(on_rim)
                                                        : 1 / std::pow(1 + error * error, 2));
      near += error <= 1 ? 1 : 0;
      normal += weight * terms_at(x, y).t() * terms_at(x, y);
      right += weight * terms_at(x, y).t() * color_at(x, y);
    }
    surface = normal.solve(right, cv::DECOMP_CHOLESKY);
  }
  if (near < kShadedBackgroundShare * kShadeSamples * kShadeSamples) return std::nullopt;

  cv::Mat1b contrast(region.size());
  for (int y = 0; y < region.height; ++y) {
    for (int x = 0; x < region.width; ++x)
      contrast(y, x) = cv::saturate_cast<std::uint8_t>(
          cv::norm(color_at(x, y) - terms_at(x, y) * surface, cv::NORM_INF));
  }
  // Otsu's threshold also drops the glow about a figure that was photographed.
  cv::Mat1b unused;
  const double threshold =
      std::max<double>(cv::threshold(contrast, unused, 0, 255, cv::THRESH_OTSU), kThreshold);
  const cv::Vec3b middle = cv::Vec3f(surface(0, 0), surface(0, 1), surface(0, 2));
  return Layer{
      region, {middle[0], middle[1], middle[2]}, contrast > threshold, contrast > threshold};
}

bool are_alike(const Mask& first, const Mask& second) {
  // A label is little ink, but changes the figure's extent.
  const cv::Rect one = cv::boundingRect(as_matrix(first));
  const cv::Rect other = cv::boundingRect(as_matrix(second));
  return (one & other).area() >= kSameExtent * (one | other).area() &&
         cv::countNonZero(as_matrix(first) & as_matrix(second)) >=
             kSameReading * cv::countNonZero(as_matrix(first) | as_matrix(second));
}

/// The groups that are large enough to be figures.
std::vector<Ink> figures_in(const Picture& picture, const Layer& layer, double reach) {
  cv::Mat1i labels;
  const std::vector<Group> groups =
      find_groups(layer.ink, pixels_of(reach, layer.ink.size()), labels);
  std::vector<Ink> figures;
  for (const Group& group : groups) {
    const auto [breadth, length] = std::minmax(group.box.width, group.box.height);
    if (group.ink < kFigureShare * groups.front().ink) break;
    if (length < pixels_of(kLeastFigureSide, layer.ink.size()) || length > kBarAspect * breadth)
      continue;
    Layer own = layer;
    own.ink = cv::Mat1b(layer.ink & (labels == group.label));
    figures.push_back(ink_of(picture, own, layer.ink));
  }
  return figures;
}

/// Each common colour may be the background of a panel.
void read_panels(const Picture& picture, const cv::Rect& region, const InkOptions& options,
                 const std::function<bool()>& is_late, const std::function<void(Layer)>& read) {
  for (const Pixel color : common_colors(picture, region)) {
    if (is_late()) return;
    Layer layer =
        split_against(picture, panel_of(picture, region, color), color, options.threshold);
    if (!layer.is_photograph && layer.region.area() > kLeastPanelShare * region.area())
      read(std::move(layer));
  }
}

}  // namespace

OtherReadings other_readings(const Picture& picture, const InkOptions& options, const Ink* first,
                             const std::function<bool()>& is_late) {
  OtherReadings found;
  const auto offer = [&](Ink ink, std::size_t figures) {
    const auto is_known = [&](const Ink& other) { return are_alike(ink.mask, other.mask); };
    if ((first != nullptr && is_known(*first)) || std::ranges::any_of(found.inks, is_known)) return;
    found.inks.push_back(std::move(ink));
    found.figures.push_back(static_cast<int>(figures));
  };
  std::vector<Ink> whole_layers;
  const auto read = [&](Layer layer) {
    erase_grid_lines(picture, layer);
    if (cv::countNonZero(layer.ink) == 0) return;
    for (const double reach : kGroupReaches) {
      if (is_late()) return;
      std::vector<Ink> figures = figures_in(picture, layer, reach);
      if (!figures.empty()) offer(std::move(figures.front()), figures.size());
    }
    whole_layers.push_back(ink_of(picture, layer, {}));
  };

  const cv::Rect region = checked_region(picture, options);
  if (options.mask || options.figure) return found;
  if (const auto given = options.background) {
    read(split_against(picture, region, {given->r, given->g, given->b}, options.threshold));
  } else {
    if (first != nullptr) read_panels(picture, region, options, is_late, read);
    if (const auto layer = is_late() ? std::nullopt : split_from_shade(picture, region))
      read(*layer);
  }

  for (Ink& ink : whole_layers) offer(std::move(ink), 1);
  return found;
}

std::vector<Ink> separate_figures(const Picture& picture, const InkOptions& options) {
  const Ink ink = find_ink(picture, options);
  const cv::Rect region = rect_of(ink.region);
  const Layer layer{region,
                    {ink.background.r, ink.background.g, ink.background.b},
                    as_matrix(ink.mask)(region) != 0,
                    {}};
  std::vector<Ink> figures;
  for (const double reach : kGroupReaches) {
    if (figures.size() < 2) figures = figures_in(picture, layer, reach);
  }
  return figures.size() < 2 ? std::vector{ink} : figures;
}

std::optional<Ink> ink_within(const Ink& ink, std::span<const Point> points) {
  std::vector<cv::Point> corners;
  for (const Point point : points) corners.emplace_back(cvFloor(point.x), cvFloor(point.y));
  std::vector<cv::Point> hull;
  cv::convexHull(corners, hull);
  cv::Mat1b inside = cv::Mat1b::zeros(ink.mask.height, ink.mask.width);
  cv::fillConvexPoly(inside, hull, 1);
  cv::polylines(inside, hull, true, 1, 2 * pixels_of(kHullMargin, cv::boundingRect(hull).size()));
  Ink kept = ink;
  const cv::Mat1b all = as_matrix(ink.mask) | as_matrix(ink.erased);
  cv::Mat1b(all & inside).copyTo(as_matrix(kept.mask));
  cv::Mat1b(all & ~inside).copyTo(as_matrix(kept.erased));
  if (kept.mask.values == ink.mask.values || cv::countNonZero(as_matrix(kept.mask)) == 0)
    return std::nullopt;
  return kept;
}

}  // namespace ifsfit
