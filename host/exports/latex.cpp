// A model as equations for a paper.
#include <fmt/format.h>

#include <algorithm>
#include <numbers>

#include "book/numbers.hpp"
#include "exports/exports.hpp"
#include "ifsfit/book.hpp"
#include "ifsfit/description.hpp"
#include "model/code.hpp"

namespace ifsfit {
namespace {

constexpr double kLatexError = 1e-4;
constexpr double kDegreesPerRadian = 180 / std::numbers::pi;

std::string latex_of(double value) { return number_text(value, kLatexError, Notation::kLatex); }

std::vector<std::string> equations_of(char letter, std::span<const Affine> maps) {
  std::vector<double> linear;
  std::vector<double> shifts;
  for (const Affine& m : maps) {
    linear.insert(linear.end(), {m.a, m.b, m.c, m.d});
    shifts.insert(shifts.end(), {m.e, m.f});
  }
  const auto entries = column_texts(linear, kLatexError, Notation::kLatex);
  const auto ends = column_texts(shifts, kLatexError, Notation::kLatex);
  std::vector<std::string> lines;
  for (std::size_t map = 0; map < maps.size(); ++map)
    lines.push_back(fmt::format(
        R"(  {}_{{{}}}(\mathbf{{x}}) &= \begin{{pmatrix}} {} & {} \\ {} & {} \end{{pmatrix}} \mathbf{{x}} + \begin{{pmatrix}} {} \\ {} \end{{pmatrix}})",
        letter, map + 1, entries[4 * map], entries[4 * map + 1], entries[4 * map + 2],
        entries[4 * map + 3], ends[2 * map], ends[2 * map + 1]));
  return lines;
}

/// r and θ are the scale and the turn of the x axis, and s and φ those of the y axis if they
/// differ. A mirror makes s negative.
std::string ratios_and_angles(const Affine& m) {
  const double mirror = determinant(m) < 0 ? -1 : 1;
  const double r = std::hypot(m.a, m.c);
  const double s = mirror * std::hypot(m.b, m.d);
  const auto degrees =
      degree_texts(std::array{std::atan2(m.c, m.a) * kDegreesPerRadian,
                              std::atan2(-mirror * m.b, mirror * m.d) * kDegreesPerRadian},
                   kLatexError * kDegreesPerRadian);
  const bool is_plain = latex_of(r) == latex_of(s) && degrees[0] == degrees[1];
  return fmt::format(R"(r = {},\ \theta = {}^\circ)", latex_of(r), degrees[0]) +
         (is_plain ? ""
                   : fmt::format(R"(,\ s = {},\ \varphi = {}^\circ)", latex_of(s), degrees[1]));
}

}  // namespace

std::string maps_latex(const Model& model) {
  Model own = book_form(model).model;
  normalise_probabilities(own.maps);
  std::vector<double> chances;
  for (const Map& map : own.maps) chances.push_back(map.probability);
  const auto chance_texts = column_texts(chances, 10 * kLatexError, Notation::kLatex);
  std::vector<std::string> lines;
  for (const std::string& equation : equations_of('f', transforms_of(own.maps))) {
    const std::size_t map = lines.size();
    const bool is_backwards = own.trunk && own.trunk->joining && own.trunk->joining->backwards[map];
    lines.push_back(fmt::format(R"({}{} \\{}  &\phantom{{=}}\ p_{{{}}} = {},\ {})", equation,
                                is_backwards ? R"( \text{ (backwards)})" : "", "\n", map + 1,
                                chance_texts[map], ratios_and_angles(own.maps[map].transform)));
  }
  std::ranges::move(equations_of('g', own.placements), std::back_inserter(lines));
  std::vector<std::string> rows;
  for (const std::vector<double>& row : own.rule) {
    std::vector<std::string> cells(row.size());
    std::ranges::transform(row, cells.begin(), latex_of);
    rows.push_back(fmt::format("{}", fmt::join(cells, " & ")));
  }
  if (!rows.empty())
    lines.push_back(fmt::format(R"(  R &= \left(\begin{{array}}{{{}}} {} \end{{array}}\right))",
                                std::string(rows.size(), 'c'), fmt::join(rows, R"( \\ )")));
  for (const TrunkPart& part : own.trunk.value_or(Trunk{}).parts) {
    std::vector<std::string> corners;
    for (const Point point : part.points)
      corners.push_back(fmt::format("({}, {})", latex_of(point.x), latex_of(point.y)));
    lines.push_back(fmt::format(
        R"(  T &\supseteq \operatorname{{{}}}\bigl({}\bigr))",
        std::array{"path", "outline", "polygon"}.at(static_cast<std::size_t>(part.kind)),
        fmt::join(corners, ", ")));
  }
  return fmt::format("% {}. Needs amsmath.\n\\begin{{align*}}\n{}\n\\end{{align*}}\n",
                     summary_text(model), fmt::join(lines, " \\\\\n"));
}

}  // namespace ifsfit
