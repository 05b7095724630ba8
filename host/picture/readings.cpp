#include "picture/readings.hpp"

#include <opencv2/imgproc.hpp>

#include "picture/backdrop.hpp"
#include "picture/cursors.hpp"
#include "picture/grounds.hpp"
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

bool are_alike(const Mask& first, const Mask& second) {
  // A label is little ink, but changes the figure's extent.
  const cv::Rect one = cv::boundingRect(as_matrix(first));
  const cv::Rect other = cv::boundingRect(as_matrix(second));
  return (one & other).area() >= kSameExtent * (one | other).area() &&
         cv::countNonZero(as_matrix(first) & as_matrix(second)) >=
             kSameReading * cv::countNonZero(as_matrix(first) | as_matrix(second));
}

/// Figures lie side by side. Groups that reach into each other's boxes are parts of one.
bool are_apart(std::span<const Group> groups) {
  for (auto group = groups.begin(); group != groups.end(); ++group) {
    if (std::any_of(groups.begin(), group,
                    [&](const Group& other) { return !(other.box & group->box).empty(); }))
      return false;
  }
  return true;
}

/// The groups that are large enough to be figures. `before` is the layer's ink with its clutter.
std::vector<Ink> figures_in(const Picture& picture, const Layer& layer, const cv::Mat1b& before,
                            double reach) {
  cv::Mat1i labels;
  std::vector<Group> groups = find_groups(layer.ink, pixels_of(reach, layer.ink.size()), labels);
  const double least_ink = groups.empty() ? 0 : kFigureShare * groups.front().ink;
  std::erase_if(groups, [&](const Group& group) { return group.ink < least_ink; });
  if (!are_apart(groups)) return {};
  std::vector<Ink> figures;
  for (const Group& group : groups) {
    const auto [breadth, length] = std::minmax(group.box.width, group.box.height);
    if (length < pixels_of(kLeastFigureSide, layer.ink.size()) || length > kBarAspect * breadth)
      continue;
    Layer own = layer;
    own.ink = cv::Mat1b(layer.ink & (labels == group.label));
    figures.push_back(ink_of(picture, own, before));
  }
  return figures;
}

Layer layer_of(const Ink& ink) {
  const cv::Rect region = rect_of(ink.region);
  return {region,
          ink.is_on_transparency ? Pixel{0, 0, 0, 0}
                                 : Pixel{ink.background.r, ink.background.g, ink.background.b},
          as_matrix(ink.mask)(region) != 0,
          {}};
}

/// On the first reading's ground, the figure's own lines may look like a grid, or be too faint to
/// stand out all along.
std::vector<Ink> raw_inks(const Picture& picture, const Layer& layer, const InkOptions& options,
                          const Ink* first) {
  if (first == nullptr || layer.background.a == 0 ||
      layer.region != checked_region(picture, options) ||
      Color{layer.background.r, layer.background.g, layer.background.b} != first->background)
    return {};
  std::vector<Ink> inks{ink_of(picture, layer, {})};
  const Layer faint = split_against(picture, layer.region, layer.background,
                                    options.threshold.value_or(kFlatTolerance));
  if (cv::countNonZero(faint.ink) > (1 + kNoisyShare) * cv::countNonZero(layer.ink))
    inks.push_back(ink_of(picture, faint, {}));
  return inks;
}

/// Against a texture only the ink of one colour stands out, so that is the last resort.
std::optional<Layer> split_from_uneven_ground(const Picture& picture, const cv::Rect& region) {
  if (std::optional<Layer> layer = split_from_shade(picture, region)) return layer;
  return split_from_texture(picture, region);
}

void put_first(std::vector<FoundInk>& found, const Ink& ink) {
  std::erase_if(found, [&](const FoundInk& other) { return are_alike(ink.mask, other.ink.mask); });
  found.insert(found.begin(), {ink});
}

/// Each common colour may be the background of a panel.
void read_panels(const Picture& picture, const cv::Rect& region, const InkOptions& options,
                 const std::function<void()>& check, const std::function<void(Layer)>& read) {
  for (const Pixel color : common_colors(picture, region)) {
    check();
    Layer layer =
        split_against(picture, panel_of(picture, region, color), color, options.threshold);
    if (!layer.is_photograph && layer.region.area() > kLeastPanelShare * region.area())
      read(std::move(layer));
  }
}

}  // namespace

std::vector<FoundInk> other_readings(const Picture& picture, const InkOptions& options,
                                     const Ink* first, const std::function<void()>& check) {
  std::vector<FoundInk> found;
  const auto offer = [&](Ink ink, std::size_t figures) {
    const auto is_known = [&](const Ink& other) { return are_alike(ink.mask, other.mask); };
    if ((first != nullptr && is_known(*first)) ||
        std::ranges::any_of(found, is_known, &FoundInk::ink))
      return;
    found.push_back({std::move(ink), static_cast<int>(figures)});
  };
  const auto offer_groups = [&](const Layer& layer, const cv::Mat1b& before) {
    for (const double reach : kGroupReaches) {
      check();
      std::vector<Ink> figures = figures_in(picture, layer, before, reach);
      if (!figures.empty()) offer(std::move(figures.front()), figures.size());
    }
  };
  std::vector<Ink> whole_layers;
  const auto read = [&](Layer layer) {
    std::ranges::move(raw_inks(picture, layer, options, first), std::back_inserter(whole_layers));
    const cv::Mat1b before = layer.ink.clone();
    erase_grid_lines(picture, layer);
    // What looks like a photograph at first sight must show a figure that was plainly drawn.
    if (cv::countNonZero(layer.ink) == 0 || (first == nullptr && !has_sharp_edges(picture, layer)))
      return;
    offer_groups(layer, before);
    whole_layers.push_back(ink_of(picture, layer, before));
  };

  const cv::Rect region = checked_region(picture, options);
  if (options.mask || options.figure) return found;
  // Only the first reading knows a plot's frame, within which a legend may lie.
  if (first != nullptr && rect_of(first->region) != region) {
    const Layer layer = layer_of(*first);
    offer_groups(layer, layer.ink | (as_matrix(first->erased)(layer.region) != 0));
  }
  if (const auto given = options.background) {
    read(split_against(picture, region, {given->r, given->g, given->b}, options.threshold));
  } else {
    read_panels(picture, region, options, check, read);
    check();
    if (std::optional<Layer> layer = split_from_uneven_ground(picture, region))
      read(std::move(*layer));
  }

  // With no first reading, the likeliest is all the ink of the last and most general ground.
  if (first == nullptr && !whole_layers.empty()) put_first(found, whole_layers.back());
  for (Ink& ink : whole_layers) offer(std::move(ink), 1);
  // A cursor is too little ink to count as a difference, but it leads a traced line astray.
  if (std::optional<Ink> clean = first != nullptr ? without_cursors(*first) : std::nullopt)
    found.insert(found.begin(), {std::move(*clean)});
  return found;
}

std::vector<Ink> separate_figures(const Picture& picture, const InkOptions& options) {
  const Ink ink = find_ink(picture, options);
  const Layer layer = layer_of(ink);
  std::vector<Ink> figures;
  for (const double reach : kGroupReaches) {
    if (figures.size() < 2) figures = figures_in(picture, layer, layer.ink, reach);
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

Ink with_ink_restored(Ink ink, std::span<const Rectangle> boxes) {
  cv::Mat1b restored = cv::Mat1b::zeros(ink.mask.height, ink.mask.width);
  for (const Rectangle box : boxes) cv::rectangle(restored, rect_of(box), 1, cv::FILLED);
  restored &= as_matrix(ink.erased);
  as_matrix(ink.mask).setTo(1, restored);
  as_matrix(ink.erased).setTo(0, restored);
  const cv::Rect region = rect_of(ink.region) | cv::boundingRect(restored);
  ink.region = {region.x, region.y, region.width, region.height};
  return ink;
}

}  // namespace ifsfit
