#include "report/charts.hpp"

#include <fmt/core.h>

#include "model/code.hpp"
#include "report/assets.hpp"
#include "report/markup.hpp"

namespace ifsfit {
namespace {

constexpr double kChartWidth = 720;
constexpr double kBarHeight = 20;
constexpr double kChartMargin = 46;
constexpr double kNameWidth = 260;
/// At this width in millimetres, the letters of a plot have a size of 8 points.
constexpr double kPlotWidth = 366, kPlotMillimetres = 86;
constexpr double kPlotHeight = 190, kPlotEdge = 14;
constexpr int kPlotSamples = 240;
/// Okabe and Ito's colours, which colour-blind readers can tell apart. Dashes serve a print in
/// grey.
constexpr std::array kLineColors{"#0072b2", "#d55e00", "#009e73", "#cc79a7",
                                 "#e69f00", "#56b4e9", "#000"};
constexpr std::array kLineDashes{"none", "6 3", "2 2", "8 2 2 2"};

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

std::string svg_document(double width, double height, const std::string& body,
                         const std::string& size = {}) {
  return fmt::format(
             R"(<svg xmlns="http://www.w3.org/2000/svg"{2} viewBox="0 0 {0} {1}" font-family="sans-serif" font-size="12"><rect width="{0}" height="{1}" fill="#fff"/><g fill="#222">)",
             width, height, size) +
         "\n" + body + "</g></svg>\n";
}

std::string power_of_ten(int power) {
  constexpr std::array kRaised{"⁰", "¹", "²", "³", "⁴", "⁵", "⁶", "⁷", "⁸", "⁹"};
  if (power <= 3) return fmt::format("{:g}", std::pow(10, power));
  std::string text = "10";
  for (const char digit : std::to_string(power)) text += kRaised.at(digit - '0');
  return text;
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
              svg_text(x, bottom + 16, "middle", power_of_ten(power));
    }
    return body;
  }
};

}  // namespace

std::string series_chart(const std::vector<Series>& series, double least, double most,
                         const std::string& x_label, const std::string& y_label) {
  const double low = std::floor(std::log10(least));
  const LogAxis axis{low, std::max(low + 1, std::ceil(std::log10(most))), kChartMargin + 4,
                     kPlotWidth - kPlotEdge};
  const auto height_of = [](double value) { return kPlotEdge + kPlotHeight * (1 - value); };
  std::string body = axis.drawn(height_of(1), height_of(0), x_label) +
                     R"svg(<g transform="rotate(-90)">)svg" +
                     svg_text(-height_of(0.5), kPlotEdge, "middle", y_label) + "</g>\n";
  for (const double value : {0.0, 0.25, 0.5, 0.75, 1.0})
    body += svg_path(fmt::format("M{} {}H{}", axis.left, height_of(value), axis.right), "#ddd", 1) +
            svg_text(axis.left - 5, height_of(value) + 4, "end", fmt::format("{:g}", value));
  double legend = height_of(0) + kChartMargin + 6;
  for (std::size_t index = 0; index < series.size(); ++index, legend += kPlotEdge + 2) {
    std::string line;
    std::string upper;
    std::string lower;
    for (int sample = 0; sample <= kPlotSamples; ++sample) {
      const double x = std::pow(10, std::lerp(axis.low, axis.high, 1.0 * sample / kPlotSamples));
      const Quartiles own = series[index].at(x);
      const auto point = [&](double y) {
        return fmt::format("{:.1f},{:.1f} ", axis.place(x), height_of(y));
      };
      line += point(own.median);
      upper += point(own.upper);
      lower.insert(0, point(own.lower));
    }
    body +=
        fmt::format(
            R"(<path d="M{0}{1}" fill="{3}" fill-opacity="0.15"/>)"
            R"(<path d="M{2}M{5} {6}h28" fill="none" stroke="{3}" stroke-width="1.8" stroke-dasharray="{4}"/>)",
            upper, lower, line, kLineColors.at(index % kLineColors.size()),
            kLineDashes.at(index % kLineDashes.size()), axis.left, legend) +
        svg_text(axis.left + 34, legend + 4, "start", series[index].name);
  }
  return svg_document(kPlotWidth, legend - 6, body,
                      fmt::format(R"( width="{}mm" height="{:.1f}mm")", kPlotMillimetres,
                                  (legend - 6) * kPlotMillimetres / kPlotWidth));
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
  return svg_document(kChartWidth, bottom + kChartMargin, body);
}

std::string plain_page(const std::string& title, const std::string& body) {
  return fill_template(kPlainPage,
                       {{"name", html_text(title)}, {"style", kPageStyle}, {"body", body}});
}

std::string chart_page(const std::string& title, const std::vector<std::string>& paragraphs,
                       const std::string& chart, const TextTable& table) {
  std::string body;
  for (const std::string& paragraph : paragraphs) body += "<p>" + html_text(paragraph) + "</p>\n";
  return plain_page(title, body + R"(<div class="scroll">)" + chart + "</div>" + html_table(table));
}

}  // namespace ifsfit
