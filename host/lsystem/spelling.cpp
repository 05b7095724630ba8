#include "lsystem/spelling.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <numeric>
#include <utility>

#include "model/checks.hpp"
#include "model/extent.hpp"
#include "model/stretch.hpp"

namespace ifsfit {
namespace {

constexpr int kMostAngleParts = 3;  ///< The least heading may be so many times the angle.
constexpr double kLeastAngle = 5;
constexpr int kMostStepsInLine = 6;
constexpr int kMostFractintTurns = 50;

double wrapped(double degrees) { return std::remainder(degrees, 360); }
bool is_drawn(const Leg& leg) { return leg.role == Leg::kCopy || leg.role == Leg::kLine; }

void round_unit_sizes(std::span<Leg> legs, double slack) {
  for (Leg& leg : legs) {
    // A join is the difference of two places, and so less well known than they are.
    if (std::abs(leg.size - 1) < (leg.role == Leg::kLine ? 4 : 1) * slack) leg.size = 1;
  }
}

std::optional<Spelling> spelling_of(const Model& model) {
  check_model(model);
  std::optional<Route> route = route_of(unstretched(model));
  if (!route) return std::nullopt;
  const bool has_depth = model.trunk && model.trunk->depth < kAllLevels - 1;
  return Spelling(std::move(*route), has_depth ? std::optional(model.trunk->depth) : std::nullopt,
                  kPrintedSlack);
}

}  // namespace

struct Spelling::Dialect {
  bool is_book, is_in_degrees;

  std::string line() const { return is_in_degrees ? "D" : "F"; }

  /// Fractint has only one letter that draws, so there each variant is a mark after a step.
  bool has_marks(const Spelling& spelling) const {
    return !is_book && spelling.route_.plan == Route::kEdges && spelling.variants().size() > 1;
  }

  char letter(const Spelling& spelling, int variant) const {
    const std::vector<int> all = spelling.variants();
    const auto index = std::ranges::find(all, spelling.plainest(variant)) - all.begin();
    if (spelling.route_.plan == Route::kFilling) return "LRPQ"[index];
    if (spelling.route_.plan == Route::kTree || has_marks(spelling)) return "XYZW"[index];
    return is_in_degrees ? 'D' : "FGHJ"[index];
  }

  std::string turn(const Spelling& spelling, double degrees) const {
    if (std::abs(degrees) < spelling.slack_.degrees) return {};
    const char sign = degrees > 0 ? '+' : '-';
    if (is_in_degrees) return fmt::format("{}{:.12g}", degrees > 0 ? '\\' : '/', std::abs(degrees));
    if (!spelling.is_multiple(degrees)) return fmt::format("{}({:.5g})", sign, std::abs(degrees));
    std::string signs(std::lround(std::abs(degrees) / spelling.angle_), sign);
    return signs;
  }

  std::string scale(double factor) const {
    return std::abs(factor - 1) < 1e-9 ? "" : fmt::format("@{:.{}g}", factor, is_book ? 4 : 12);
  }
};

Spelling::Spelling(Route route, std::optional<int> depth, Slack slack)
    : route_(std::move(route)), depth_(depth), slack_(slack) {
  // A tree's first round draws its trunk.
  if (depth_ && route_.plan == Route::kTree) ++*depth_;
  even_sizes();
  find_symmetries();
  find_angle();
}

void Spelling::even_sizes() {
  std::vector<double> ratios;
  double shortest = Box::kFar;
  for (const Leg& leg : route_.production) {
    if (leg.role == Leg::kCopy) ratios.push_back(leg.size);
    if (leg.role == Leg::kLine) shortest = std::min(shortest, leg.size);
  }
  const double ratio = std::ranges::max(ratios);
  const auto is_whole = [&](double value, double slack) {
    return std::abs(value / std::round(value) - 1) < slack;
  };
  bool are_even =
      std::ranges::min(ratios) > (1 - slack_.share) * ratio || route_.plan == Route::kFilling;
  if (route_.plan == Route::kTree) {
    are_even &=
        is_whole(1 / ratio, slack_.share) &&
        std::ranges::all_of(route_.production, [&](const Leg& leg) {
          return leg.role != Leg::kLine || (is_whole(leg.size / shortest, 2 * slack_.share) &&
                                            leg.size < kMostStepsInLine * shortest);
        });
    line_growth_ = are_even ? static_cast<int>(std::lround(1 / ratio)) : 1;
  }
  for (Leg& leg : route_.production) {
    if (leg.role == Leg::kCopy && are_even) leg.size = 1;
    if (leg.role == Leg::kLine && line_growth_ > 1) leg.size = std::round(leg.size / shortest);
  }
  round_unit_sizes(route_.production, slack_.share);
  round_unit_sizes(route_.axiom, slack_.share);
}

int Spelling::plainest(int variant) const {
  int least = variant;
  for (const int symmetry : symmetries_) least = std::min(least, variant ^ symmetry);
  return least;
}

std::vector<Leg> Spelling::production_of(int variant) const {
  std::vector<Leg> legs = route_.production;
  if ((variant & Leg::kBackwards) != 0) std::ranges::reverse(legs);
  for (Leg& leg : legs) {
    if ((variant & Leg::kMirrored) != 0) leg.degrees = -leg.degrees;
    leg.variant = leg.role == Leg::kCopy ? leg.variant ^ variant : 0;
  }
  return legs;
}

void Spelling::find_symmetries() {
  for (const int symmetry : {Leg::kBackwards + Leg::kMirrored, Leg::kBackwards}) {
    symmetries_ = {0, symmetry};
    if (std::ranges::all_of(route_.production, is_drawn) && route_.plan != Route::kTree &&
        std::ranges::equal(
            route_.production, production_of(symmetry), [&](const Leg& one, const Leg& other) {
              return one.role == other.role && plainest(one.variant) == plainest(other.variant) &&
                     std::abs(wrapped(one.degrees - other.degrees)) < 2 * slack_.degrees &&
                     std::abs(one.size / other.size - 1) < slack_.share;
            }))
      return;
  }
  symmetries_ = {0};
}

std::vector<int> Spelling::variants() const {
  std::vector<int> all;
  const auto add_those_in = [&](std::span<const Leg> legs) {
    for (const Leg& leg : legs) {
      if (leg.role == Leg::kCopy && std::ranges::count(all, plainest(leg.variant)) == 0)
        all.push_back(plainest(leg.variant));
    }
  };
  add_those_in(route_.axiom);
  for (std::size_t done = 0; done < all.size();) add_those_in(production_of(all[done++]));
  return all;
}

bool Spelling::is_multiple(double degrees) const {
  return angle_ > 0 && std::abs(std::remainder(degrees, angle_)) < slack_.degrees;
}

void Spelling::find_angle() {
  const bool may_drift =
      route_.plan == Route::kEdges &&
      std::ranges::none_of(variants(), [](int variant) { return variant >= Leg::kMirrored; });
  for (const double drift :
       {0.0, may_drift ? std::ranges::find_if(route_.production, is_drawn)->degrees : 0}) {
    std::vector<double> headings;
    for (const Leg& leg : route_.production) {
      if (const double own = std::abs(wrapped(leg.degrees - drift));
          is_drawn(leg) && own > slack_.degrees)
        headings.push_back(own);
    }
    for (int parts = 1; parts <= kMostAngleParts && !headings.empty(); ++parts) {
      const double rough = std::ranges::min(headings) / parts;
      double steps = 0;
      for (const double heading : headings) steps += std::round(heading / rough);
      angle_ = std::accumulate(headings.begin(), headings.end(), 0.0) / steps;
      if (angle_ < kLeastAngle ||
          !std::ranges::all_of(headings, [&](double heading) { return is_multiple(heading); }))
        continue;
      drift_ = drift;
      *this = with_angle(angle_);
      return;
    }
  }
  angle_ = 0;
}

Spelling Spelling::with_angle(double degrees) const {
  Spelling other = *this;
  other.angle_ = degrees;
  for (Leg& leg : other.route_.production)
    leg.degrees = drift_ + degrees * std::round(wrapped(leg.degrees - drift_) / angle_);
  // The sides of an island turn by the angle, or else by an equal share of the circle.
  const double share = 360 / static_cast<double>(route_.axiom.size());
  const double first = route_.axiom.front().degrees;
  for (Leg& leg : other.route_.axiom) {
    const double own = wrapped(leg.degrees - first);
    if (route_.plan != Route::kFilling && std::abs(std::remainder(own, share)) < slack_.degrees)
      leg.degrees = first + share * std::round(own / share);
    else if (is_multiple(own))
      leg.degrees = first + degrees * std::round(own / angle_);
  }
  return other;
}

bool Spelling::is_regular() const {
  return angle_ > 0 && std::ranges::all_of(route_.production, [&](const Leg& leg) {
           return leg.size == 1 || (leg.role == Leg::kLine && line_growth_ > 1);
         });
}

std::string Spelling::spell(std::span<const Leg> legs, const Dialect& dialect, double heading,
                            bool turns_back) const {
  std::string text;
  std::vector<Leg> states{{Leg::kLine, heading}};
  const auto change_to = [&](double degrees, double size) {
    text += dialect.turn(*this, wrapped(degrees - std::exchange(states.back().degrees, degrees)));
    text += dialect.scale(size / std::exchange(states.back().size, size));
  };
  for (const Leg& leg : legs) {
    if (leg.role == Leg::kPush) {
      states.push_back(states.back());
      text += '[';
    } else if (leg.role == Leg::kPop) {
      states.pop_back();
      text += ']';
    } else if (leg.role == Leg::kCopy) {
      change_to(leg.degrees, route_.plan == Route::kFilling ? 1 : leg.size);
      text += (dialect.has_marks(*this) ? dialect.line() : "") + dialect.letter(*this, leg.variant);
    } else {
      change_to(leg.degrees, line_growth_ > 1 ? 1 : leg.size);
      for (int step = 0; step < (line_growth_ > 1 ? leg.size : 1); ++step) text += dialect.line();
    }
  }
  if (turns_back) change_to(heading, 1);
  return text;
}

std::vector<std::pair<char, std::string>> Spelling::productions(const Dialect& dialect) const {
  std::vector<std::pair<char, std::string>> all;
  for (const int variant : variants())
    all.emplace_back(dialect.letter(*this, variant),
                     spell(production_of(variant), dialect, drift_, route_.plan != Route::kTree));
  const char line = dialect.line().front();
  if (line_growth_ > 1) all.emplace_back(line, std::string(line_growth_, line));
  if (dialect.has_marks(*this)) all.emplace_back(line, "");
  return all;
}

double Spelling::first_heading() const {
  return wrapped(route_.axiom.front().degrees + depth_.value_or(0) * drift_);
}

LSystem Spelling::system() const {
  constexpr double kUnseenTurn = 0.1;
  const double first = route_.axiom.front().degrees;
  const double whole = angle_ > 0 ? angle_ * std::round(first_heading() / angle_) : 0;
  const bool stands_right = std::abs(first_heading() - whole) < kUnseenTurn;
  const bool has_whole_turns =
      is_multiple(360) && std::abs(std::remainder(360, angle_)) < kPrintedSlack.degrees &&
      360 / angle_ < kMostFractintTurns && std::ranges::all_of(route_.axiom, [&](const Leg& leg) {
        return is_multiple(leg.degrees - first);
      });
  const double plain_heading = std::round(first_heading() / (2 * kUnseenTurn)) * 2 * kUnseenTurn;
  const Dialect dialect{false, !(has_whole_turns && stands_right)};
  LSystem system{
      "model",
      dialect.is_in_degrees ? 4 : static_cast<int>(std::lround(360 / angle_)),
      spell(route_.axiom, dialect, first - (stands_right ? whole : plain_heading), false),
      {},
      depth_};
  for (const auto& [letter, text] : productions(dialect)) system.productions[letter] = text;
  return system;
}

std::string Spelling::text() const {
  const Dialect book{true, false};
  std::string text =
      fmt::format("Axiom: {}\n", spell(route_.axiom, book, route_.axiom.front().degrees, false));
  for (const auto& [letter, production] : productions(book))
    text += fmt::format("{} → {}\n", letter, production);
  if (angle_ > 0) text += fmt::format("Angle: {:.5g}°\n", angle_);
  if (depth_) text += fmt::format("Depth: {}\n", *depth_);
  if (route_.plan == Route::kEdges && variants().size() > 1) text += "Each letter draws a step.\n";
  if (text.find('@') != std::string::npos) text += "@ multiplies the length of the steps.\n";
  if (text.find('(') != std::string::npos)
    text += "A number in parentheses is a turn in degrees.\n";
  return text;
}

std::optional<LSystem> lsystem_of(const Model& model) {
  const std::optional<Spelling> spelling = spelling_of(model);
  return spelling ? std::optional(spelling->system()) : std::nullopt;
}

std::string printed_lsystem_of(const Model& model) {
  const std::optional<Spelling> spelling = spelling_of(model);
  return spelling ? spelling->text() : "";
}

}  // namespace ifsfit
