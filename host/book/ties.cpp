#include "book/ties.hpp"

#include <numbers>
#include <ranges>

#include "book/frames.hpp"
#include "book/numbers.hpp"
#include "book/patterns.hpp"
#include "book/settings.hpp"
#include "book/symmetries.hpp"
#include "model/stretch.hpp"

namespace ifsfit {
namespace {

using namespace settings;

constexpr int kMostTiedMaps = 64;

bool is_hundredth(double value) { return std::abs(std::remainder(value, 0.01)) < kStoredError; }

/// In any frame, a similarity's eigenvalues are equally large.
bool may_be_similarity(const Affine& map) {
  const double radius = spectral_radius(map);
  return std::abs(determinant(map)) > 0.8 * radius * radius && radius > 0;
}

class TieSearch {
 public:
  explicit TieSearch(const Measurement& measured)
      : measured_(measured), tied_{Form(measured.maps, false)} {}

  TiedCode run() && {
    if (form().size() > kMostTiedMaps || !(make_similar() || name_entries()))
      return std::move(tied_);
    tied_.has_ties = true;
    if (form().has_similarities()) name_ratios_and_turns();
    if (!place_shifts(unturned(form().frame())) && suits_any_frame()) {
      const Affine round = linear_part(round_frame(form().plane_maps()));
      const auto [larger, smaller] = singular_values(round);
      if (larger < kStrongStretch * smaller) place_shifts(scaling(1 / larger, 1 / larger) * round);
    }
    if (form().has_similarities() && form().is_fixed(Form::place(0, Form::kRatio)))
      name_all(Form::kAngle, named_turns(), [&](int map) { return form().is_mirrored(map); });
    for (const int number : {Form::kShear, Form::kStretch, Form::kTurn}) {
      if (!form().is_fixed(number)) keep_if_cheap(fixed(form(), number, 0), kBitsPerTie / 2);
    }
    tied_.is_closed = are_all_fixed(kCoefficients);
    return std::move(tied_);
  }

 private:
  const Form& form() const { return tied_.form; }

  /// The first so many numbers of every map.
  bool are_all_fixed(int numbers) const {
    return std::ranges::all_of(std::views::iota(0, form().size() * numbers), [&](int index) {
      return form().is_fixed(Form::place(index / numbers, index % numbers));
    });
  }

  static Form fixed(Form form, int place, double value) {
    form.fix(place, value);
    return form;
  }

  bool keep_if_cheap(Form trial, double bits_saved) {
    const double chi_square = trial.fit(measured_);
    if (!(bits_lost(chi_square - chi_square_) < bits_saved)) return false;
    evidence_ += bits_saved - bits_lost(chi_square - chi_square_);
    tied_.form = std::move(trial);
    chi_square_ = chi_square;
    return true;
  }

  /// As they are, or else once a common stretch is undone.
  bool make_similar() {
    if (!std::ranges::all_of(measured_.maps, may_be_similarity)) return false;
    Form upright(measured_.maps, true);
    for (const int number : {Form::kSize, Form::kTurn, Form::kLeft, Form::kBottom})
      upright.fix(number, 0);
    const double bits = kBitsPerTie * 2 * form().size();
    Form stretched = upright;
    const Affine stretch = common_stretch(measured_.maps);
    if (const auto [larger, smaller] = singular_values(stretch);
        larger > kStrongStretch * smaller) {
      stretched = Form(transforms_of(conjugate(code_from(measured_.maps), inverse(stretch))), true);
      stretched.set_frame(stretch);
      for (const int number : {Form::kSize, Form::kTurn, Form::kLeft, Form::kBottom})
        stretched.fix(number, stretched.value(number));
    }
    stretched.fit(measured_);
    const double gain = stretched.fit(measured_);
    upright = fixed(fixed(upright, Form::kStretch, 0), Form::kShear, 0);
    const bool needs_stretch = bits_lost(upright.fit(measured_) - gain) > 2 * kBitsPerTie;
    return keep_if_cheap(needs_stretch ? stretched : upright, bits);
  }

  /// Keeps all the ties that `find` makes, or none.
  template <class Find>
  bool keep_if_evident(const Find& find) {
    const Form before = form();
    const double chi_square = chi_square_;
    evidence_ = 0;
    find();
    if (evidence_ >= kLeastEvidence) return true;
    tied_.form = before;
    chi_square_ = chi_square;
    return false;
  }

  void name_one(int place, const std::vector<NamedValue>& names, double range) {
    const double error = form().error(place);
    const double value = std::remainder(form().value(place), 2 * std::numbers::pi);
    const NamedValue& name = likeliest(names, value, error);
    const double saved = bits_of_number(error / range) - name.bits + kUnnamedBits;
    evidence_ -= kUnnamedBits;
    if (bits_lost(std::pow((name.value - value) / error, 2)) < 2 * saved)
      keep_if_cheap(fixed(form(), place, name.value), saved);
  }

  void name_ratios_and_turns() {
    keep_if_evident([&] {
      name_all(Form::kRatio, named_ratios(), [](int /*map*/) { return true; });
      name_all(Form::kAngle, named_turns(), [&](int map) { return !form().is_mirrored(map); });
    });
  }

  /// The best known comes first, since each name makes the other entries better known.
  void name_entries_in_turn(std::vector<int> places) {
    std::vector<NamedValue> names = named_entries();
    while (!places.empty()) {
      const auto next =
          std::ranges::min_element(places, {}, [&](int place) { return form().error(place); });
      name_one(*next, names, 2);
      // Whoever typed 0.23 is less likely to have typed 1/6 beside it.
      const double value = form().value(*next);
      if (form().is_fixed(*next) && is_hundredth(value) && !is_hundredth(value / 5)) {
        names = named_entries();
        for (NamedValue& name : names)
          name.bits += is_hundredth(name.value) ? 0 : kRareFractionBits;
      }
      places.erase(next);
    }
  }

  /// Many maps are too dear to fit again for each name.
  void name_entries_at_once(const std::vector<int>& places) {
    Form named = form();
    double bits = 0;
    for (const int place : places) {
      const NamedValue& name = likeliest(named_entries(), form().value(place), form().error(place));
      named.fix(place, name.value);
      bits += bits_of_number(form().error(place) / 2) - name.bits;
    }
    keep_if_cheap(named, bits);
  }

  /// For maps that are no similarities.
  bool name_entries() {
    std::vector<int> places;
    for (int entry = 0; entry < form().size() * Form::kShiftX; ++entry)
      places.push_back(Form::place(entry / Form::kShiftX, entry % Form::kShiftX));
    const bool are_few = form().size() <= kMostMapsNamedInTurn;
    hold_frame();
    const EntryFrame plain = plainest_frame(form());
    if (!plain.numbers.empty()) {
      tied_.form.reframe(plain.frame);
      hold_frame();
    }
    if (!keep_if_evident(
            [&] { are_few ? name_entries_in_turn(places) : name_entries_at_once(places); })) {
      tied_.form = Form(measured_.maps, false);
      return false;
    }
    if (plain.numbers.empty()) return true;
    for (const int number : plain.numbers) tied_.form.free(number);
    tied_.form.fit(measured_);
    hold_frame();
    return true;
  }

  /// While the frame is free, no entry has a value of its own to be named.
  void hold_frame() {
    for (int number = 0; number < Form::kFrameNumbers; ++number)
      tied_.form.fix(number, form().value(number));
    chi_square_ = tied_.form.fit(measured_);
  }

  /// Ties one number of each of these maps to its equals, and gives each such class a name.
  template <class Applies>
  void name_all(int number, const std::vector<NamedValue>& names, const Applies& applies) {
    const double range = number == Form::kAngle ? 2 * std::numbers::pi : 1;
    for (int map = 0; map < form().size(); ++map) {
      const int place = Form::place(map, number);
      if (!applies(map) || form().owner(place) != place) continue;
      Form trial = form();
      int equals = 0;
      for (int other = map + 1; other < form().size(); ++other) {
        const int own = Form::place(other, number);
        if (!applies(other) || form().owner(own) != own) continue;
        const double gap =
            std::remainder(form().value(own) - form().value(place), 2 * std::numbers::pi);
        if (bits_lost(std::pow(gap / std::hypot(form().error(own), form().error(place)), 2)) >
            2 * kBitsPerTie)
          continue;
        trial.tie(own, place);
        ++equals;
      }
      if (equals > 0)
        keep_if_cheap(
            trial,
            std::min(kBitsPerTie, bits_of_number(2 * form().error(place) / range) - 1) * equals);
      name_one(place, names, range);
    }
  }

  /// Maps that only shrink, or turn by half a circle, say nothing of a stretch.
  bool suits_any_frame() const {
    return form().size() > 2 && std::ranges::all_of(form().plane_maps(), [](const Affine& map) {
             return std::abs(map.b) + std::abs(map.c) + std::abs(map.a - map.d) < kStoredError;
           });
  }

  bool place_shifts(const Affine& stretch) {
    // Entries without names would follow any pattern's stretch, and leave it nothing to explain.
    if (form().size() < 2 || !(form().has_similarities() || are_all_fixed(Form::kShiftX)))
      return false;
    double error = 0;
    for (int map = 0; map < form().size(); ++map)
      error += form().error(Form::place(map, Form::kShiftX)) / form().size();
    int tried = 0;
    for (const ShiftPattern& pattern : find_patterns(form(), stretch)) {
      const double step = std::sqrt(determinant(pattern.frame));
      // Two shifts only choose the coordinates.
      const double saved =
          form().size() == 2
              ? kLeastPatternBits
              : 2 * (form().size() - 2) * bits_of_number(error / step) - pattern.bits;
      if (saved < kLeastPatternBits) continue;
      if (++tried > kPatternsTried) break;
      const Point steps = pattern.is_polygon ? Point{1, 1} : steps_in_unit(pattern.frame);
      Form trial = form();
      trial.reframe(pattern.frame * scaling(steps.x, steps.y));
      // Mirrors may not tell the stretch, which would then drift.
      for (const int number : {Form::kShear, Form::kStretch}) {
        if (form().is_fixed(number) &&
            std::abs(trial.value(number) - form().value(number)) < kStoredError)
          trial.fix(number, form().value(number));
      }
      for (int map = 0; map < trial.size(); ++map) {
        trial.fix(Form::place(map, Form::kShiftX), pattern.shifts[map].x / steps.x);
        trial.fix(Form::place(map, Form::kShiftY), pattern.shifts[map].y / steps.y);
      }
      if (!keep_if_cheap(trial, saved + kBitsPerTie)) continue;
      tied_.is_polygon = pattern.is_polygon;
      return true;
    }
    return false;
  }

  /// A lattice's step becomes the fraction of the unit that it is of the span of the fixed points.
  /// Maps that shrink along the axes leave each axis a unit of its own.
  Point steps_in_unit(const Affine& lattice) const {
    Box box;
    for (const Affine& map : measured_.maps) box.include(inverse(lattice) * fixed_point(map));
    const bool are_diagonal = std::ranges::all_of(std::views::iota(0, form().size()), [&](int map) {
      return form().own_map(map).b == 0 && form().own_map(map).c == 0;
    });
    const auto steps = [&](double span) {
      const bool has_own_unit = are_diagonal && !form().has_similarities();
      return std::max(1.0, std::round(has_own_unit ? span : box.longer_side()));
    };
    return {steps(box.size().x), steps(box.size().y)};
  }

  const Measurement& measured_;
  TiedCode tied_;
  double chi_square_ = 0;
  double evidence_ = 0;  ///< The bits that the ties on trial have saved.
};

}  // namespace

TiedCode find_ties(const Measurement& measured) { return TieSearch(measured).run(); }

Measurement as_stored(std::vector<Affine> maps) {
  const auto count = kCoefficients * std::min<std::ptrdiff_t>(std::ssize(maps), kMostTiedMaps);
  return {std::move(maps), Eigen::MatrixXd::Identity(count, count) / (kStoredError * kStoredError)};
}

Affine unit_frame(const Code& code) {
  const Box box = attractor_box(code);
  const double size = box.longer_side() > 0 ? box.longer_side() : 1;
  return translation(box.centre()) * scaling(size, size);
}

}  // namespace ifsfit
