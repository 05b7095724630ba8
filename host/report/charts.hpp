// Charts as SVG, and the page that holds one.
#pragma once

#include <string>
#include <vector>

#include "ifsfit/point.hpp"

namespace ifsfit {

struct Series {
  std::string name;
  std::vector<Point> points;
};

/// Steps over a logarithmic x axis, with y from 0 to 1.
std::string step_chart(const std::vector<Series>& series, const std::string& x_label,
                       const std::string& y_label);

struct Bar {
  std::string name;
  double ratio;
};

/// Bars from 1, on a logarithmic axis.
std::string ratio_chart(const std::vector<Bar>& bars, const std::string& label);

using TextTable = std::vector<std::vector<std::string>>;

/// All but `chart` is text. The table's first row is its heading.
std::string chart_page(const std::string& title, const std::vector<std::string>& paragraphs,
                       const std::string& chart, const TextTable& table);

}  // namespace ifsfit
