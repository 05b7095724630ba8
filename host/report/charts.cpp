#include "report/charts.hpp"

#include <fmt/core.h>

#include "model/code.hpp"
#include "report/assets.hpp"
#include "report/markup.hpp"

namespace ifsfit {
namespace {

constexpr double kChartWidth = 720;
constexpr double kPlotHeight = 300;
constexpr double kBarHeight = 20;
constexpr double kChartMargin = 46;
constexpr double kNameWidth = 260;
constexpr double kLegendWidth = 100;
constexpr double kShortestTime = 0.01;

std::string svg_text(double x, double y, const char* anchor, const std::string& text) {
  return fmt::format(R"(<text x="{:.1f}" y="{:.1f}" text-anchor="{}">{}</text>)", x, y, anchor,
                     html_text(text)) +
         "\n";
}

std::string svg_path(const std::string& steps, const std::string& color, double width) {
  return fmt::format(R"(<path d="{}" fill="none" stroke="{}" stroke-width="{}"/>)", steps, color,
                     width) +
         "\n";
}

std::string svg_document(double height, const std::string& body) {
  return fmt::format(
             R"(<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {0} {1}" font-family="sans-serif" font-size="12"><rect width="{0}" height="{1}" fill="#fff"/><g fill="#222">)",
             kChartWidth, height) +
         "\n" + body + "</g></svg>\n";
}

/// Whole powers of ten from `left` to `right`.
struct LogAxis {
  double low, high, left, right;

  double place(double value) const {
    return left + (right - left) * std::clamp((std::log10(value) - low) / (high - low), 0.0, 1.0);
  }

  std::string drawn(double top, double bottom, const std::string& label) const {
    std::string body = svg_text((left + right) / 2, bottom + 36, "middle", label);
    for (int power = static_cast<int>(low); power <= high; ++power) {
      const double x = place(std::pow(10, power));
      body += svg_path(fmt::format("M{:.1f} {}V{}", x, top, bottom), "#ddd", 1) +
              svg_text(x, bottom + 16, "middle", fmt::format("{:g}", std::pow(10, power)));
    }
    return body;
  }
};

}  // namespace

std::string step_chart(const std::vector<Series>& series, const std::string& x_label,
                       const std::string& y_label) {
  double longest = 10 * kShortestTime;
  for (const Series& one : series) longest = std::max(longest, one.points.back().x);
  const LogAxis axis{std::log10(kShortestTime), std::ceil(std::log10(longest)), kChartMargin,
                     kChartWidth - kLegendWidth};
  const double top = kChartMargin / 2 + 6;
  const auto height_of = [&](double value) { return top + kPlotHeight * (1 - value); };
  std::string body = axis.drawn(top, top + kPlotHeight, x_label) +
                     svg_text(kChartMargin, top - 12, "start", y_label);
  for (const double value : {0.0, 0.25, 0.5, 0.75, 1.0})
    body += svg_path(fmt::format("M{} {}H{}", axis.left, height_of(value), axis.right), "#ddd", 1) +
            svg_text(axis.left - 6, height_of(value) + 4, "end", fmt::format("{:g}", value));
  for (std::size_t index = 0; index < series.size(); ++index) {
    std::string steps;
    for (const Point point : series[index].points)
      steps += fmt::format(fmt::runtime(steps.empty() ? "M{:.1f} {:.1f}" : "H{:.1f}V{:.1f}"),
                           axis.place(point.x), height_of(point.y));
    const double legend = top + kBarHeight * static_cast<double>(index + 1);
    body += svg_path(steps + fmt::format("M{} {}h18", axis.right + 10, legend),
                     hex_color(default_color(index)), 2) +
            svg_text(axis.right + 34, legend + 4, "start", series[index].name);
  }
  return svg_document(top + kPlotHeight + kChartMargin, body);
}

std::string ratio_chart(const std::vector<Bar>& bars, const std::string& label) {
  LogAxis axis{-1, 1, kNameWidth, kChartWidth - kChartMargin};
  for (const Bar& bar : bars) {
    axis.low = std::min(axis.low, std::floor(std::log10(bar.ratio)));
    axis.high = std::max(axis.high, std::ceil(std::log10(bar.ratio)));
  }
  const double bottom = kBarHeight * static_cast<double>(bars.size() + 1);
  std::string body = axis.drawn(0, bottom, label);
  double y = 0;
  for (const Bar& bar : bars) {
    y += kBarHeight;
    body += svg_path(fmt::format("M{:.1f} {}H{:.1f}", axis.place(1), y, axis.place(bar.ratio)),
                     hex_color(default_color(bar.ratio < 1 ? 2 : 0)), 0.7 * kBarHeight) +
            svg_text(kNameWidth - 8, y + 4, "end", bar.name) +
            svg_text(axis.place(std::max(bar.ratio, 1.0)) + 4, y + 4, "start",
                     fmt::format("{:.3g}", bar.ratio));
  }
  return svg_document(bottom + kChartMargin, body);
}

std::string chart_page(const std::string& title, const std::vector<std::string>& paragraphs,
                       const std::string& chart, const TextTable& table) {
  std::string body;
  for (const std::string& paragraph : paragraphs) body += "<p>" + html_text(paragraph) + "</p>\n";
  std::string rows;
  for (const auto& row : table) {
    rows += "<tr>";
    for (const std::string& cell : row)
      rows += (&row == &table.front() ? "<th>" : "<td>") + html_text(cell);
    rows += "\n";
  }
  return fill_template(kChartPage, {{"title", html_text(title)},
                                    {"style", kPageStyle},
                                    {"body", body + R"(<div class="scroll">)" + chart + "</div>"},
                                    {"rows", rows}});
}

}  // namespace ifsfit
