// Charts as SVG, and the page that holds one.
#pragma once

#include <functional>
#include <string>
#include <vector>

#include "report/tables.hpp"
#include "study/statistics.hpp"

namespace ifsfit {

struct Series {
  std::string name;
  /// Its line is the median, and its band lies between the other two. All are from 0 to 1.
  std::function<Quartiles(double)> at;
};

/// Over a logarithmic axis that reaches from `least` to `most`, as wide as a column of a paper.
std::string series_chart(const std::vector<Series>& series, double least, double most,
                         const std::string& x_label, const std::string& y_label);

struct Bar {
  std::string name;
  double ratio;
};

/// Bars from 1, on a logarithmic axis.
std::string ratio_chart(const std::vector<Bar>& bars, const std::string& label);

/// The title is text, and the body is HTML.
std::string plain_page(const std::string& title, const std::string& body);

/// All but `chart` is text. The table's first row is its heading.
std::string chart_page(const std::string& title, const std::vector<std::string>& paragraphs,
                       const std::string& chart, const TextTable& table);

}  // namespace ifsfit
