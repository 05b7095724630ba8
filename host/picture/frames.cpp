#include "picture/frames.hpp"

#include <algorithm>
#include <map>
#include <opencv2/imgproc.hpp>

#include "picture/backdrop.hpp"
#include "picture/settings.hpp"

namespace ifsfit {
namespace {

using namespace ink_settings;

/// Adjacent rows that each hold a long run of ink. Columns are found in the transposed picture.
struct RuledLine {
  cv::Range rows, columns;
  bool thin = false;
  bool clear_before = false, clear_after = false;
};

cv::Range longest_run(const cv::Mat1b& ink, int y) {
  cv::Range longest(0, 0);
  const std::uint8_t* row = ink[y];
  for (int x = 0, start = 0; x <= ink.cols; ++x) {
    if (x < ink.cols && row[x] != 0) continue;
    if (x - start > longest.size()) longest = {start, x};
    start = x + 1;
  }
  return longest;
}

/// A fractal's straight edge is never clear on its inner side; an axis is.
bool is_clear(const cv::Mat1b& ink, cv::Range columns, int from, int direction) {
  for (int distance = 1; distance <= kRulePixels;
       ++distance) {  // The first row may be anti-aliased.
    const int y = from + distance * direction;
    if (y >= 0 && y < ink.rows &&
        cv::countNonZero(ink.row(y).colRange(columns)) > kClearShare * columns.size())
      return false;
  }
  return true;
}

std::vector<RuledLine> find_rules(const cv::Mat1b& ink, int extent) {
  std::vector<RuledLine> rules;
  for (int y = 0; y < ink.rows; ++y) {
    if (cv::countNonZero(ink.row(y)) < kRuleLength * extent) continue;
    const cv::Range run = longest_run(ink, y);
    if (run.size() < kRuleLength * extent) continue;
    if (rules.empty() || rules.back().rows.end < y) rules.push_back({{y, y}, run});
    rules.back().rows.end = y + 1;
  }
  for (RuledLine& rule : rules) {
    rule.thin = rule.rows.size() <= std::max<double>(kRulePixels, kRuleThickness * extent);
    rule.clear_before = is_clear(ink, rule.columns, rule.rows.start - 1, -1);
    rule.clear_after = is_clear(ink, rule.columns, rule.rows.end, 1);
  }
  return rules;
}

/// What the rules of one direction say about the figure's place.
struct Sides {
  std::vector<RuledLine> rules;
  cv::Range inside;
  bool has_axis = false;
  bool has_bar = false;
};

/// The outermost rule on each side that has the figure within it.
Sides find_sides(const cv::Mat1b& ink) {
  const cv::Rect box = cv::boundingRect(ink);
  Sides sides{find_rules(ink, box.width), {0, ink.rows}};
  if (sides.rules.empty()) return sides;
  const double all_ink = cv::countNonZero(ink);
  const auto accept = [&](const RuledLine& rule, bool clear_inside, cv::Range beyond, int depth) {
    const bool spans_window = rule.columns.size() >= kFullSpan * ink.cols;
    if (!clear_inside || depth > kOuterShare * box.height) return false;
    const bool axis = rule.thin && (beyond.empty() || cv::countNonZero(ink.rowRange(beyond)) <
                                                          kInkBeyondAxis * all_ink);
    const bool bar = spans_window && depth <= kOuterShare / 2 * ink.rows;
    sides.has_axis |= axis;
    sides.has_bar |= bar && !rule.thin;
    return axis || bar;
  };
  for (const RuledLine& rule : sides.rules) {
    if (sides.inside.start == 0 &&
        accept(rule, rule.clear_after, {0, rule.rows.start}, rule.rows.end - box.y)) {
      sides.inside.start = rule.rows.end + 1;
    }
  }
  for (auto rule = sides.rules.rbegin(); rule != sides.rules.rend(); ++rule) {
    if (sides.inside.end == ink.rows &&
        accept(*rule, rule->clear_before, {rule->rows.end, ink.rows},
               box.br().y - rule->rows.start)) {
      sides.inside.end = rule->rows.start - 1;
    }
  }
  return sides;
}

/// Grid lines go, except where the figure lies on both sides of them.
void erase_grid(cv::Mat1b& ink, const Sides& sides, cv::Range span) {
  for (const RuledLine& rule : sides.rules) {
    const bool spans = (rule.columns & span).size() >= kFullSpan * span.size();
    if (!rule.thin || !spans || rule.rows.start <= sides.inside.start ||
        rule.rows.end >= sides.inside.end)
      continue;
    const cv::Mat1b crossing = ink.row(rule.rows.start - 1) & ink.row(rule.rows.end);
    if (cv::countNonZero(crossing) > (1 - kClearShare) * span.size())
      continue;  // The figure's own line.
    for (int y = rule.rows.start; y < rule.rows.end; ++y) crossing.copyTo(ink.row(y));
  }
}

/// Ticks that point inwards are short strokes that start at the edge, with nothing beside them.
void erase_ticks(cv::Mat1b inside) {
  const int reach =
      std::min(inside.rows - 1,
               static_cast<int>(kTickLength * std::max(inside.rows, inside.cols)) + kRulePixels);
  for (const int direction : {1, -1}) {
    const int edge = direction > 0 ? 0 : inside.rows - 1;
    for (int x = 0; x < inside.cols; ++x) {
      int depth = 0;
      while (depth < reach && inside(edge + depth * direction, x) != 0) ++depth;
      const auto is_clear_at = [&](int column) {
        return column < 0 || column >= inside.cols ||
               inside(edge + depth / 2 * direction, column) == 0;
      };
      if (!is_clear_at(x - kRulePixels) || !is_clear_at(x + kRulePixels)) continue;
      for (int step = 0; depth < reach && step < depth; ++step)
        inside(edge + step * direction, x) = 0;
    }
  }
}

/// The span that the axes of one direction cover, which also bounds an open side.
cv::Range span_of(const Sides& sides, int size) {
  if (!sides.has_axis) return {0, size};
  return std::ranges::max(sides.rules, {},
                          [](const RuledLine& rule) { return rule.thin ? rule.columns.size() : 0; })
      .columns;
}

/// The longest run of lines along one axis that are well filled, which leaves out ticks.
cv::Range filled_range(const cv::Mat1b& ink, int axis) {
  cv::Mat1i sums;
  cv::reduce(ink, sums, axis, cv::REDUCE_SUM, CV_32S);
  const int fullest = *std::max_element(sums.begin(), sums.end());
  return longest_run(sums.reshape(1, 1) > kClearShare / 2 * fullest, 0);
}

/// The commonest of the rows' long unbroken runs. A figure in the page's own colour may nearly
/// empty some of a panel's rows, but its margins still run from side to side.
cv::Range margin_range(const cv::Mat1b& ink) {
  std::map<std::pair<int, int>, int> counts{{{0, 0}, 0}};
  for (int y = 0; y < ink.rows; ++y) {
    if (cv::countNonZero(ink.row(y)) < kOuterShare * ink.cols) continue;
    const cv::Range run = longest_run(ink, y);
    if (run.size() >= kOuterShare * ink.cols) counts[{run.start, run.end}] += run.size();
  }
  const auto [start, end] =
      std::ranges::max_element(counts, {}, [](const auto& entry) { return entry.second; })->first;
  return {start, end};
}

std::optional<cv::Rect> panel_within(const cv::Mat1b& ink, cv::Range columns, cv::Range rows) {
  const cv::Rect box(columns.start + kPanelInset, rows.start + kPanelInset,
                     columns.size() - 2 * kPanelInset, rows.size() - 2 * kPanelInset);
  if (box.empty() || box.area() < kPanelArea * static_cast<double>(ink.total())) return {};
  const cv::Mat1b inside = ink(box);
  for (const cv::Mat1b& side :
       {inside.row(0), inside.row(inside.rows - 1), inside.col(0), inside.col(inside.cols - 1)}) {
    if (cv::countNonZero(side) < kPanelRim * static_cast<double>(side.total())) return {};
  }
  // A rectangle within a solid figure has the same rim, but the ink goes on beyond it.
  const int reach = kPanelInset + kRulePixels;
  const auto goes_on = [&](cv::Rect side) {
    side &= cv::Rect({}, ink.size());
    return !side.empty() && cv::countNonZero(ink(side)) > kPanelRim / 2 * side.area();
  };
  const std::array<cv::Rect, 4> beyond{{{box.x, box.y - reach, box.width, 1},
                                        {box.x, box.br().y + reach, box.width, 1},
                                        {box.x - reach, box.y, 1, box.height},
                                        {box.br().x + reach, box.y, 1, box.height}}};
  if (std::ranges::count_if(beyond, goes_on) > 2) return {};
  if (largest_square(inside, true) <= largest_square(inside, false)) return {};
  return box;
}

}  // namespace

std::optional<cv::Rect> find_panel(const cv::Mat1b& ink) {
  if (const auto panel = panel_within(ink, filled_range(ink, 0), filled_range(ink, 1)))
    return panel;
  const cv::Range columns = margin_range(ink);
  return columns.empty() ? std::nullopt : panel_within(ink, columns, margin_range(ink.t()));
}

std::optional<cv::Rect> find_pale_panel(const cv::Mat1b& ink, const cv::Mat1b& tinted) {
  const int pale = cv::countNonZero(tinted) - cv::countNonZero(ink);
  if (pale < kPanelArea * static_cast<double>(ink.total())) return {};
  const int gap = 2 * static_cast<int>(kRuleThickness / 2 * std::max(ink.rows, ink.cols) + 1) + 1;
  cv::Mat1b closed;
  cv::morphologyEx(tinted, closed, cv::MORPH_CLOSE, cv::Mat1b::ones(gap, gap));
  const auto panel = find_panel(closed);
  // A faint figure that fills a rectangle is no panel: the rim must be nearly free of ink.
  if (!panel || cv::countNonZero(ink(*panel).row(0)) > (1 - kPanelRim) * panel->width) return {};
  return panel;
}

std::optional<cv::Rect> find_opaque_panel(const cv::Mat1b& alpha) {
  cv::Mat1b opaque;  // Without ticks.
  cv::morphologyEx(alpha > 255 - kFlatTolerance, opaque, cv::MORPH_OPEN,
                   cv::Mat1b::ones(2 * kRulePixels + 1, 2 * kRulePixels + 1));
  std::vector<std::vector<cv::Point>> outlines;
  cv::findContours(opaque, outlines, cv::RETR_EXTERNAL, cv::CHAIN_APPROX_SIMPLE);
  cv::Rect box;
  for (const auto& outline : outlines) {
    if (const cv::Rect own = cv::boundingRect(outline); own.area() > box.area()) box = own;
  }
  if (box.area() < kPanelArea * static_cast<double>(alpha.total()) ||
      cv::countNonZero(opaque(box)) < kFullSpan * box.area())
    return {};
  const int inset = kPanelInset + static_cast<int>(kRuleThickness * box.width);
  box = box + cv::Point(inset, inset) - cv::Size(2 * inset, 2 * inset);
  return box.empty() ? std::nullopt : std::optional(box);
}

std::optional<cv::Rect> erase_frame(cv::Mat1b& ink) {
  cv::Mat1b turned = ink.t();
  const Sides rows = find_sides(ink);
  const Sides columns = find_sides(turned);
  // One thin line alone may be a stem or a trunk.
  const bool axes = rows.has_axis && columns.has_axis;
  if (!axes && !rows.has_bar) return std::nullopt;
  const cv::Range down = axes ? rows.inside & span_of(columns, ink.rows) : rows.inside;
  const cv::Range across = axes ? columns.inside & span_of(rows, ink.cols) : columns.inside;
  if (down.start >= down.end || across.start >= across.end) return std::nullopt;

  cv::Mat1b kept = cv::Mat1b::zeros(ink.size());
  ink(down, across).copyTo(kept(down, across));
  if (axes) {
    erase_grid(kept, rows, across);
    erase_ticks(kept(down, across));
    turned = kept.t();
    erase_grid(turned, columns, down);
    erase_ticks(turned(across, down));
    kept = turned.t();
  }
  if (cv::countNonZero(kept) == 0) return std::nullopt;
  ink = kept;
  return cv::Rect(across.start, down.start, across.size(), down.size());
}

}  // namespace ifsfit
