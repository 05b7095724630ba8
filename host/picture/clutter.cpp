#include "picture/clutter.hpp"

#include <algorithm>
#include <opencv2/imgproc.hpp>
#include <vector>

#include "picture/settings.hpp"

namespace ifsfit {
namespace {

using namespace ink_settings;

struct Blot {
  cv::Rect box;
  int area;
};

std::vector<Blot> find_blots(const cv::Mat1b& ink) {
  cv::Mat labels;
  cv::Mat1i stats;
  cv::Mat centres;
  const int count = cv::connectedComponentsWithStats(ink, labels, stats, centres);
  std::vector<Blot> blots;
  for (int label = 1; label < count; ++label) {
    const int* row = stats[label];
    blots.push_back({{row[cv::CC_STAT_LEFT], row[cv::CC_STAT_TOP], row[cv::CC_STAT_WIDTH],
                      row[cv::CC_STAT_HEIGHT]},
                     row[cv::CC_STAT_AREA]});
  }
  return blots;
}

cv::Rect grown(cv::Rect box, int x, int y) {
  return {box.x - x, box.y - y, box.width + 2 * x, box.height + 2 * y};
}

struct TextLine {
  cv::Rect zone;
  std::size_t letters;
  bool has_tall_and_short;  ///< Words have letters of several heights; a row of dust has not.
};

/// Each line of text: blots of a letter's size, side by side, most of them on one baseline.
std::vector<TextLine> find_text(std::vector<Blot> blots, int size) {
  std::erase_if(blots, [&](const Blot& blot) {
    return blot.box.height < kLeastGlyphHeight || blot.box.height > kGlyphHeight * size ||
           blot.box.width > kGlyphAspect * blot.box.height ||
           blot.area < kGlyphFill * blot.box.area();
  });
  std::ranges::stable_sort(blots, {}, [](const Blot& blot) { return blot.box.x; });
  struct Line {
    cv::Rect box;
    std::vector<int> bottoms, heights;
  };
  std::vector<Line> lines;
  std::vector<std::size_t> open;  // Lines that a blot this far to the right could still join.
  for (const Blot& blot : blots) {
    std::erase_if(open, [&](std::size_t line) {
      return blot.box.x - lines[line].box.br().x > 3 * lines[line].box.height / 2;
    });
    const auto joined = std::ranges::find_if(open, [&](std::size_t line) {
      const cv::Rect box = lines[line].box;
      const int shared = std::min(box.br().y, blot.box.br().y) - std::max(box.y, blot.box.y);
      return 3 * shared > std::max(box.height, blot.box.height);
    });
    if (joined == open.end()) {
      open.push_back(lines.size());
      lines.push_back({blot.box, {blot.box.br().y}, {blot.box.height}});
    } else {
      lines[*joined].box |= blot.box;
      lines[*joined].bottoms.push_back(blot.box.br().y);
      lines[*joined].heights.push_back(blot.box.height);
    }
  }
  std::vector<TextLine> text;
  for (Line& line : lines) {
    std::ranges::sort(line.bottoms);
    const int baseline = line.bottoms[line.bottoms.size() / 2];
    const auto aligned = static_cast<double>(std::ranges::count_if(
        line.bottoms, [&](int bottom) { return std::abs(bottom - baseline) <= 1; }));
    // A few pieces of a fractal may line up by chance, but seldom with equal heights as well.
    const bool has_equals = std::ranges::any_of(line.heights, [&](int height) {
      return std::ranges::count_if(line.heights, [&](int other) {
               return other == height || other == height + 1;
             }) >= kGlyphsInWord;
    });
    if (aligned >= kGlyphsInWord && (has_equals || aligned >= kGlyphsInTitle) &&
        aligned >= kOnBaseline * static_cast<double>(line.bottoms.size()) &&
        line.box.height <= kGlyphHeight * size) {
      const auto [shortest, tallest] = std::ranges::minmax(line.heights);
      // The zone takes in dots and brackets.
      text.push_back({grown(line.box, line.box.height, line.box.height / 3), line.heights.size(),
                      tallest > shortest + 2});
    }
  }
  return text;
}

/// Each solid bar, with the strip beside it that may hold its labels.
std::vector<cv::Rect> find_bars(const std::vector<Blot>& blots, cv::Rect all,
                                const cv::Mat1b& ink) {
  std::vector<cv::Rect> bars;
  for (const Blot& blot : blots) {
    const cv::Rect box = blot.box;
    const bool upright = box.height > box.width;
    const auto [breadth, length] = std::minmax(box.width, box.height);
    if (breadth < kRulePixels || length < kBarAspect * breadth ||
        length < kRuleLength * (upright ? all.height : all.width))
      continue;
    // Ticks widen the box on one side, so only its middle line need be solid.
    const cv::Mat1b middle = upright ? ink(box).col(breadth / 2) : ink(box).row(breadth / 2);
    if (cv::countNonZero(middle) < kBarFill * length ||
        blot.area < kBarFill * kBarFill * box.area())
      continue;
    const cv::Point centre = (all.tl() + all.br()) / 2;
    cv::Point outwards = upright ? cv::Point(all.width, 0) : cv::Point(0, all.height);
    if (outwards.dot(box.tl() - centre) < 0) outwards = -outwards;
    bars.push_back(grown(box | (box + outwards), upright ? 1 : breadth, upright ? breadth : 1));
  }
  return bars;
}

/// Erases those of the `zones` that the remaining figure keeps out of.
void erase_outside_figure(cv::Mat1b& ink, std::vector<cv::Rect> zones, double most_share) {
  if (zones.empty()) return;
  cv::Mat1b rest = ink.clone();
  for (cv::Rect& zone : zones) rest(zone &= cv::Rect({}, ink.size())) = 0;
  if (cv::countNonZero(rest) <= (1 - most_share) * cv::countNonZero(ink)) return;
  // A zone that the figure touches is a part of it, and may in turn touch others.
  const auto joins_figure = [&](const cv::Rect& zone) {
    const int reach = std::min(zone.width, zone.height) / 8 + 1;
    const cv::Rect around = grown(zone, reach, reach) & cv::Rect({}, ink.size());
    if (cv::countNonZero(rest(around)) <= reach) return false;
    ink(zone).copyTo(rest(zone));
    return true;
  };
  while (std::erase_if(zones, joins_figure) > 0) {
  }
  for (const cv::Rect& zone : zones) ink(zone) = 0;
}

/// A figure in one piece that has a title is a plot, even if it has swallowed its own frame, and
/// all that lies outside it are labels.
void erase_around_titled_figure(cv::Mat1b& ink, const std::vector<Blot>& blots,
                                const std::vector<TextLine>& lines) {
  const Blot figure = std::ranges::max(blots, {}, &Blot::area);
  const auto is_title = [&](const TextLine& line) {
    return line.has_tall_and_short && line.letters >= kGlyphsInTitle &&
           (line.zone.tl() + line.zone.br()).y / 2 < figure.box.y;
  };
  if (figure.area < (1 - kMostTextShare) * cv::countNonZero(ink) ||
      std::ranges::none_of(lines, is_title))
    return;
  const cv::Mat1b kept = ink(figure.box).clone();
  ink = 0;
  kept.copyTo(ink(figure.box));
}

/// Erases ink that has far less company than is typical of this picture.
void erase_specks(cv::Mat1b& ink) {
  const cv::Rect box = cv::boundingRect(ink);
  const int block = std::max(kRulePixels, std::max(box.width, box.height) / kSpeckBlocks);
  const auto block_at = [&](int column, int row) {
    return ink(cv::Rect(column * block, row * block, block, block) & cv::Rect({}, ink.size()));
  };
  cv::Mat1f counts((ink.rows + block - 1) / block, (ink.cols + block - 1) / block);
  for (int row = 0; row < counts.rows; ++row) {
    for (int column = 0; column < counts.cols; ++column)
      counts(row, column) = static_cast<float>(cv::countNonZero(block_at(column, row)));
  }
  cv::Mat1f company;
  cv::boxFilter(counts, company, -1, {3, 3}, {-1, -1}, false, cv::BORDER_CONSTANT);
  const double typical = company.dot(counts) / cv::sum(counts)[0];
  for (int row = 0; row < counts.rows; ++row) {
    for (int column = 0; column < counts.cols; ++column) {
      if (counts(row, column) > 0 && company(row, column) < kSpeckShare * typical)
        block_at(column, row) = 0;
    }
  }
}

}  // namespace

void erase_clutter(cv::Mat1b& ink) {
  const std::vector<Blot> blots = find_blots(ink);
  if (blots.size() < 2) return;
  const std::vector<cv::Rect> bars = find_bars(blots, cv::boundingRect(ink), ink);
  if (bars.size() <= 2) erase_outside_figure(ink, bars, kBarFill);  // More are a fractal of bars.
  const std::vector<TextLine> lines = find_text(blots, std::max(ink.rows, ink.cols));
  erase_around_titled_figure(ink, blots, lines);
  const cv::Rect all = cv::boundingRect(ink);
  // If a dust passes for text all over, only a title or a caption can be told from it.
  for (const bool captions_only : {false, true}) {
    std::vector<cv::Rect> zones;
    for (const auto& [zone, letters, has_tall_and_short] : lines) {
      const bool is_outermost = zone.y <= all.y || zone.br().y >= all.br().y;
      if (!captions_only || (has_tall_and_short && is_outermost)) zones.push_back(zone);
    }
    erase_outside_figure(ink, zones, kMostTextShare);
  }
  erase_specks(ink);
}

}  // namespace ifsfit
