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
constexpr Affine kUntoldErrors{kUntoldError, kUntoldError, kUntoldError,
                               kUntoldError, kUntoldError, kUntoldError};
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
  const double turn = turn_of(frame);
  std::vector<std::string> changes;
  if (std::abs(turn) > kUntoldError)
    changes.push_back(fmt::format("turned by {:.4g}°", turn * kDegrees));
  if (larger > (1 + kUntoldError) * smaller) {
    const Affine stretch = unturned(frame);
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

/// The frame's stretch alone, with neither its turn nor its size.
Affine stretch_of(const Affine& frame) {
  const double shrink = 1 / std::sqrt(determinant(frame));
  return unturned(frame) * scaling(shrink, shrink);
}

/// With no pattern of shifts, a code stands as the picture does. A tree is measured by its trunk,
/// from the trunk's bottom left.
Affine upright_frame(const Model& model, const Affine& stretch, double size) {
  Box box;
  if (model.is_tree()) {
    for (const TrunkPart& part : model.trunk.value_or(Trunk{}).parts) {
      for (const Point point : part.points) box.include(inverse(stretch) * point);
    }
  }
  if (!(box.longer_side() > 0))
    return translation(plainest_origin(model.maps, 0.002 * size)) * stretch;
  return stretch * translation(box.low) * scaling(box.longer_side(), box.longer_side());
}

/// The errors of a map in the plane, as those of the same map in a frame.
Affine errors_in(const Affine& frame, const Uncertainty& own) {
  const auto squares = [](const Affine& m) {
    return Affine{m.a * m.a, m.b * m.b, m.c * m.c, m.d * m.d, m.e * m.e, m.f * m.f};
  };
  Coefficients errors =
      coefficients(squares(inverse(linear_part(frame))) * squares(affine_from(own.errors)) *
                   squares(linear_part(frame)));
  for (double& error : errors) error = std::sqrt(error);
  return affine_from(errors);
}

std::vector<std::string> row_of(const Affine& map, const Affine& errors, bool is_similarity,
                                bool is_on_polygon) {
  const MapShape shape = shape_of(map);
  const Point shift{map.e, map.f};
  const std::string shift_text =
      is_on_polygon && length(shift) > kUntoldError
          ? fmt::format("1 at {}",
                        degrees_text(std::atan2(shift.y, shift.x) * kDegrees, kUntoldError))
          : fmt::format("({}, {})", number_text(shift.x, errors.e), number_text(shift.y, errors.f));
  if (!is_similarity)
    return {number_text(map.a, errors.a), number_text(map.b, errors.b),
            number_text(map.c, errors.c), number_text(map.d, errors.d), shift_text};
  const double error = std::max(errors.a, errors.d);
  return {number_text(shape.larger_scale, error),
          degrees_text(shape.degrees, error / shape.larger_scale), shape.mirrored ? "yes" : "no",
          shift_text};
}

}  // namespace

BookForm book_form(const Model& model, std::span<const Uncertainty> errors) {
  check_model(model);
  const Affine unit = unit_frame(model.maps);
  const TiedCode tied = find_ties(as_stored(transforms_of(conjugate(model.maps, inverse(unit)))));
  // The shifts of two maps fit any pattern, so one is plain only among other closed forms.
  const bool has_pattern = tied.form.is_fixed(Form::place(0, Form::kShiftX)) &&
                           (tied.form.size() > 2 || (tied.is_closed && !model.is_tree()));
  const Affine to_plane = has_pattern ? unit * tied.form.frame()
                                      : upright_frame(model, stretch_of(tied.form.frame()), unit.a);
  BookForm book{conjugate(model, inverse(to_plane)), to_plane, tied.is_closed};
  Rows rows{{"map", "ratio", "turn", "mirror", "shift"}};
  if (!tied.form.has_similarities()) rows = {{"map", "a", "b", "c", "d", "shift"}};
  for (int index = 0; index < tied.form.size(); ++index) {
    Affine& map = book.model.maps[index].transform;
    if (has_pattern) {
      map = tied.form.own_map(index);
    } else if (tied.has_ties) {
      map = translation({map.e, map.f}) *
            conjugate(linear_part(tied.form.own_map(index)), rotation(turn_of(tied.form.frame())));
    }
    const Affine own_errors =
        index < std::ssize(errors) ? errors_in(to_plane, errors[index]) : kUntoldErrors;
    rows.push_back(
        row_of(map, own_errors, tied.form.has_similarities(), has_pattern && tied.is_polygon));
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
