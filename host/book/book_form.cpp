#include "ifsfit/book.hpp"

#include <fmt/format.h>

#include <numbers>

#include "book/numbers.hpp"
#include "book/ties.hpp"
#include "ifsfit/description.hpp"
#include "lsystem/route.hpp"
#include "model/checks.hpp"
#include "model/extent.hpp"

namespace ifsfit {
namespace {

constexpr double kUntoldError = 1e-4;
constexpr Affine kUntoldErrors{kUntoldError, kUntoldError, kUntoldError,
                               kUntoldError, kUntoldError, kUntoldError};
constexpr double kLeastToldStretch = 1.001;
constexpr double kDegrees = 180 / std::numbers::pi;

using Rows = std::vector<std::vector<std::string>>;

/// In characters, not in bytes.
std::size_t width_of(const std::string& text) {
  return std::ranges::count_if(text, [](char byte) { return (byte & 0xC0) != 0x80; });
}

std::string aligned(const Rows& rows) {
  std::string text;
  for (const auto& row : rows) {
    for (std::size_t column = 0; column < row.size(); ++column) {
      std::size_t width = 0;
      for (const auto& other : rows) width = std::max(width, width_of(other[column]));
      text += std::string(width - width_of(row[column]) + (column > 0 ? 2 : 0), ' ') + row[column];
    }
    text += '\n';
  }
  return text;
}

/// With no pattern, the origin is the fixed point that leaves the most shifts at 0.
Point plainest_origin(const Code& code, double tolerance) {
  const auto clumsiness = [&](const Map& own) {
    const Point origin = fixed_point(own.transform);
    double sum = std::isfinite(origin.x + origin.y) ? 0 : Box::kFar;
    for (const Map& map : code) {
      const Point shift = map.transform * origin - origin;
      for (const double part : {shift.x, shift.y})
        sum += part > tolerance ? 1 : (part < -tolerance ? 1.5 : 0);
    }
    return sum;
  };
  const Point origin = fixed_point(std::ranges::min(code, {}, clumsiness).transform);
  return std::isfinite(origin.x + origin.y) ? origin : Point{};
}

std::string frame_text(const Affine& frame, bool has_copies) {
  const auto [larger, smaller] = singular_values(frame);
  const double turn = turn_of(frame);
  std::vector<std::string> changes;
  if (std::abs(turn) > kUntoldError)
    changes.push_back(fmt::format("turned by {:.4g}°", turn * kDegrees));
  if (larger > kLeastToldStretch * smaller) {
    const Affine stretch = unturned(frame);
    const double axis = std::atan2(stretch.b + stretch.c, stretch.a - stretch.d) / 2 * kDegrees;
    const bool is_level = std::abs(std::remainder(axis, 90)) < 0.5;
    changes.push_back(fmt::format("stretched {:.4g} times {}", larger / smaller,
                                  is_level
                                      ? std::string(std::abs(axis) < 45 ? "in width" : "in height")
                                      : fmt::format("along {:.0f}°", axis)));
  }
  return changes.empty()
             ? ""
             : fmt::format("The picture shows {} {}.\n", has_copies ? "the first copy" : "it",
                           fmt::join(changes, ", and "));
}

/// A tree or a plant stands on its foot, and its trunk has a length of 1 up to the first copy. It
/// stays as the picture shows it. A curve leads from (0, 0) to (1, 0).
std::optional<Affine> frame_of_lines(const Model& model, const Affine& stretch) {
  const std::optional<Route> route = route_of(conjugate(model, inverse(stretch)));
  Box box;
  for (const TrunkPart& part : model.trunk.value_or(Trunk{}).parts) {
    for (const Point point : part.points) box.include(inverse(stretch) * point);
  }
  if (route && route->plan == Route::kEdges) {
    const auto [from, to] = route->chord;
    const bool branches = std::ranges::count(route->production, Leg::kPush, &Leg::role) > 0;
    return stretch * line_map(from, branches ? from + Point{length(to - from), 0} : to);
  }
  if (!model.is_tree() || !(box.longer_side() > 0)) return std::nullopt;
  const Point foot = route ? route->chord.front() : box.low;
  double unit = box.longer_side();
  for (const Map& map : route ? model.maps : Code()) {
    const double way = length(conjugate(map.transform, inverse(stretch)) * foot - foot);
    if (way > kUntoldError * box.longer_side()) unit = std::min(unit, way);
  }
  return stretch * translation(foot) * scaling(unit, unit);
}

/// The middle one, since a column has as many digits in every row.
double typical(std::vector<double> errors) {
  std::ranges::sort(errors);
  return errors[errors.size() / 2];
}

Rows table_of(std::span<const Affine> maps, std::span<const Affine> errors, bool are_similar,
              bool are_on_polygon) {
  std::vector<double> linear;
  std::vector<double> turns;
  std::vector<double> shifts;
  std::vector<double> corners;
  std::vector<double> linear_errors;
  std::vector<double> shift_errors;
  for (std::size_t index = 0; index < maps.size(); ++index) {
    const Affine& map = maps[index];
    const MapShape shape = shape_of(map);
    if (are_similar)
      linear.push_back(shape.larger_scale);
    else
      linear.insert(linear.end(), {map.a, map.b, map.c, map.d});
    turns.push_back(shape.degrees);
    shifts.insert(shifts.end(), {map.e, map.f});
    corners.push_back(std::atan2(map.f, map.e) * kDegrees);
    linear_errors.push_back(std::max(errors[index].a, errors[index].d));
    shift_errors.push_back(std::max(errors[index].e, errors[index].f));
  }
  const double error = typical(linear_errors);
  const auto linear_texts = column_texts(linear, error);
  const auto turn_texts = degree_texts(turns, kDegrees * error / std::ranges::max(linear));
  const auto shift_texts = column_texts(shifts, typical(shift_errors));
  Rows rows{{"map", "ratio", "turn", "mirror", "shift"}};
  if (!are_similar) rows = {{"map", "a", "b", "c", "d", "shift"}};
  for (std::size_t map = 0; map < maps.size(); ++map) {
    std::vector<std::string>& row = rows.emplace_back(1, std::to_string(map + 1));
    if (are_similar)
      row.insert(row.end(), {linear_texts[map], turn_texts[map] + "°",
                             shape_of(maps[map]).mirrored ? "yes" : "no"});
    for (std::size_t entry = 0; entry < 4 && !are_similar; ++entry)
      row.push_back(linear_texts[4 * map + entry]);
    row.push_back(are_on_polygon && std::hypot(maps[map].e, maps[map].f) > kUntoldError
                      ? fmt::format("1 at {}°", degree_texts(corners, kUntoldError)[map])
                      : fmt::format("({}, {})", shift_texts[2 * map], shift_texts[2 * map + 1]));
  }
  return rows;
}

}  // namespace

BookForm book_form(const Model& model, std::span<const Uncertainty> errors) {
  check_model(model);
  const Affine unit = unit_frame(model.maps);
  const TiedCode tied = find_ties(as_stored(transforms_of(conjugate(model.maps, inverse(unit)))));
  const Affine stretch = plane_stretch_of(tied.form.frame());
  const std::optional<Affine> of_lines = frame_of_lines(model, stretch);
  // The shifts of two maps fit any pattern, so one is plain only among other closed forms, and is
  // no reason to turn the figure.
  const bool has_pattern =
      !of_lines && tied.form.is_fixed(Form::place(0, Form::kShiftX)) &&
      (tied.form.size() > 2 ||
       (tied.is_closed && std::abs(turn_of(tied.form.frame())) < kUntoldError));
  // Similarities have the same names however they are turned.
  const Affine axes =
      stretch * rotation(tied.form.has_similarities() ? 0 : turn_of(tied.form.frame()));
  const Point origin = plainest_origin(conjugate(model.maps, inverse(axes)), 0.002 * unit.a);
  const Affine to_plane =
      has_pattern ? unit * tied.form.frame() : of_lines.value_or(axes * translation(origin));
  BookForm book{conjugate(model, inverse(to_plane)), to_plane, tied.is_closed};
  std::vector<Affine> own_errors;
  for (int index = 0; index < tied.form.size(); ++index) {
    Affine& map = book.model.maps[index].transform;
    if (has_pattern) {
      map = tied.form.own_map(index);
    } else if (tied.has_ties) {
      map = translation({map.e, map.f}) *
            conjugate(linear_part(tied.form.own_map(index)),
                      rotation(turn_of(tied.form.frame()) - turn_of(to_plane)));
    }
    own_errors.push_back(index < std::ssize(errors)
                             ? errors_in(to_plane, affine_from(errors[index].errors))
                             : kUntoldErrors);
  }
  book.is_closed |= of_lines && std::ranges::all_of(book.model.maps, [](const Map& map) {
                      return std::ranges::all_of(coefficients(map.transform), [](double value) {
                        return closed_text(value).has_value();
                      });
                    });
  book.model.view = framing_view(book.model);
  book.text = aligned(table_of(transforms_of(book.model.maps), own_errors,
                               tied.form.has_similarities(), has_pattern && tied.is_polygon)) +
              frame_text(to_plane, !model.placements.empty());
  for (std::size_t map = 0; map < errors.size(); ++map) {
    if (errors[map].is_vague)
      book.text += fmt::format("The picture hardly fixes map {}.\n", map + 1);
  }
  return book;
}

}  // namespace ifsfit
