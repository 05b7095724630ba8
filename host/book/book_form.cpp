#include "ifsfit/book.hpp"

#include <fmt/format.h>

#include <numbers>

#include "book/numbers.hpp"
#include "book/ties.hpp"
#include "ifsfit/description.hpp"
#include "model/checks.hpp"
#include "model/extent.hpp"

namespace ifsfit {
namespace {

constexpr double kUntoldError = 1e-4;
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

std::string degrees_text(double degrees, double error) {
  const double tenths = std::round(degrees * 10);
  if (std::abs(tenths - degrees * 10) > 1e-6) return number_text(degrees, error * kDegrees) + "°";
  return fmt::format("{}°", (tenths == -1800 ? 1800 : tenths) / 10 + 0);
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

std::string frame_text(const Affine& frame) {
  const auto [larger, smaller] = singular_values(frame);
  const double turn = std::atan2(frame.c - frame.b, frame.a + frame.d);
  std::vector<std::string> changes;
  if (std::abs(turn) > kUntoldError)
    changes.push_back(fmt::format("turned by {:.4g}°", turn * kDegrees));
  if (larger > (1 + kUntoldError) * smaller) {
    const Affine stretch = frame * rotation(-turn);
    const double axis = std::atan2(stretch.b + stretch.c, stretch.a - stretch.d) / 2 * kDegrees;
    const bool is_level = std::abs(std::remainder(axis, 90)) < 0.5;
    changes.push_back(fmt::format("stretched {:.4g} times {}", larger / smaller,
                                  is_level
                                      ? std::string(std::abs(axis) < 45 ? "in width" : "in height")
                                      : fmt::format("along {:.0f}°", axis)));
  }
  return changes.empty() ? ""
                         : fmt::format("The picture shows it {}.\n", fmt::join(changes, ", and "));
}

std::vector<std::string> row_of(const TiedCode& tied, const Affine& map, double error,
                                double shift_error) {
  const MapShape shape = shape_of(map);
  const Point shift{map.e, map.f};
  const std::string shift_text =
      tied.is_polygon && length(shift) > kUntoldError
          ? fmt::format("1 at {}",
                        degrees_text(std::atan2(shift.y, shift.x) * kDegrees, kUntoldError))
          : fmt::format("({}, {})", number_text(shift.x, shift_error),
                        number_text(shift.y, shift_error));
  if (!tied.form.has_similarities())
    return {number_text(map.a, error), number_text(map.b, error), number_text(map.c, error),
            number_text(map.d, error), shift_text};
  return {number_text(shape.larger_scale, error),
          degrees_text(shape.degrees, error / shape.larger_scale), shape.mirrored ? "yes" : "no",
          shift_text};
}

}  // namespace

BookForm book_form(const Model& model, std::span<const Uncertainty> errors) {
  check_model(model);
  const Affine unit = unit_frame(model.maps);
  const TiedCode tied = find_ties(as_stored(transforms_of(conjugate(model.maps, inverse(unit)))));
  const bool has_pattern = tied.form.is_fixed(Form::place(0, Form::kShiftX));
  Affine to_plane = unit * tied.form.frame();
  if (!has_pattern)
    to_plane =
        translation(plainest_origin(model.maps, 0.002 * unit.a)) * linear_part(tied.form.frame());
  BookForm book{conjugate(model, inverse(to_plane)), to_plane, tied.is_closed};
  Rows rows{{"map", "ratio", "turn", "mirror", "shift"}};
  if (!tied.form.has_similarities()) rows = {{"map", "a", "b", "c", "d", "shift"}};
  for (int index = 0; index < tied.form.size(); ++index) {
    Affine& map = book.model.maps[index].transform;
    if (tied.has_ties)
      map = has_pattern ? tied.form.own_map(index)
                        : translation({map.e, map.f}) * linear_part(tied.form.own_map(index));
    double error = kUntoldError;
    double shift_error = kUntoldError;
    if (index < std::ssize(errors)) {
      const auto& [a, b, c, d, e, f] = errors[index].errors;
      error = std::max({a, b, c, d});
      shift_error = std::max(e, f) / std::sqrt(determinant(to_plane));
    }
    rows.push_back(row_of(tied, map, error, shift_error));
    rows.back().insert(rows.back().begin(), std::to_string(index + 1));
  }
  book.model.view = framing_view(book.model);
  book.text = aligned(rows) + frame_text(to_plane);
  for (std::size_t map = 0; map < errors.size(); ++map) {
    if (errors[map].is_vague)
      book.text += fmt::format("The picture hardly fixes map {}.\n", map + 1);
  }
  return book;
}

}  // namespace ifsfit
