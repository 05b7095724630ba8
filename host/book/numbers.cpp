#include "book/numbers.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <numbers>
#include <numeric>

#include "book/settings.hpp"

namespace ifsfit {
namespace {

using namespace settings;

constexpr int kLargestPrintedDenominator = 96;
constexpr double kSameNumber = 1e-9, kSameDegrees = 1e-7;

/// Calls `use(value, bits)` for each from 0 to 1. People seldom choose a large denominator, unless
/// the numerator is 1.
template <class Use>
void for_each_fraction(int largest, const Use& use) {
  for (int below = 1; below <= largest; ++below) {
    for (int above = 0; above <= below; ++above) {
      if (std::gcd(above, below) == 1)
        use(static_cast<double>(above) / below,
            2 * std::log2(below) + (below > 4 && above > 1 ? kRareFractionBits : 0));
    }
  }
}

/// The same for the numbers of two decimals.
template <class Use>
void for_each_hundredth(const Use& use) {
  for (int hundredths = 1; hundredths < 100; ++hundredths)
    use(hundredths / 100.0, kHundredthBits - (hundredths % 5 == 0 ? kRoundNumberBits : 0));
}

/// The ratio at which a regular polygon's copies at its corners just touch.
double kissing_ratio(int corners) {
  double sum = 1;
  for (int step = 1; step <= corners / 4; ++step)
    sum += std::cos(2 * std::numbers::pi * step / corners);
  return 1 / (2 * sum);
}

std::string quotient_text(const std::string& above, int below, bool is_sum, Notation notation) {
  if (below == 1) return above;
  if (notation == Notation::kLatex) {
    const bool is_negative = !is_sum && above.starts_with('-');
    return fmt::format("{}\\frac{{{}}}{{{}}}", is_negative ? "-" : "",
                       above.substr(is_negative ? 1 : 0), below);
  }
  return is_sum ? fmt::format("({})/{}", above, below) : fmt::format("{}/{}", above, below);
}

std::string root_text(std::int64_t factor, int radicand, Notation notation) {
  const std::string times =
      std::abs(factor) == 1 ? std::string(factor < 0 ? "-" : "") : std::to_string(factor);
  return notation == Notation::kLatex ? fmt::format("{}\\sqrt{{{}}}", times, radicand)
                                      : fmt::format("{}√{}", times, radicand);
}

std::optional<std::int64_t> whole_number(double value) {
  if (!(std::abs(value) < 1e4) || std::abs(value - std::round(value)) > kSameNumber)
    return std::nullopt;
  return std::llround(value);
}

}  // namespace

const std::vector<NamedValue>& named_ratios() {
  static const std::vector<NamedValue> kRatios = [] {
    std::vector<NamedValue> ratios;
    for_each_fraction(kLargestDenominator, [&](double value, double bits) {
      ratios.insert(ratios.end(), {{value, bits}, {std::sqrt(value), bits + 2}});
    });
    for_each_hundredth([&](double value, double bits) { ratios.push_back({value, bits}); });
    for (const double exponent : {1.0, 2.0, 3.0, 0.5})
      ratios.push_back({std::pow(std::numbers::phi, -exponent), 5});
    for (int corners = 7; corners <= kLargestDenominator; ++corners)
      ratios.push_back({kissing_ratio(corners), 7});
    return ratios;
  }();
  return kRatios;
}

const std::vector<NamedValue>& named_turns() {
  static const std::vector<NamedValue> kTurns = [] {
    std::vector<NamedValue> turns;
    const auto add = [&](double share, double bits) {
      for (const int sign : {1, -1}) turns.push_back({sign * 2 * std::numbers::pi * share, bits});
    };
    for_each_fraction(kMostCorners, add);
    for (int degrees = 1; degrees <= 180; ++degrees)
      add(degrees / 360.0, kWholeDegreeBits - (degrees % 5 == 0 ? kRoundNumberBits : 0) -
                               (degrees % 15 == 0 ? kRoundNumberBits : 0));
    return turns;
  }();
  return kTurns;
}

const std::vector<NamedValue>& named_entries() {
  static const std::vector<NamedValue> kEntries = [] {
    std::vector<NamedValue> entries;
    const auto add = [&](double value, double bits) {
      entries.insert(entries.end(), {{value, bits + 1}, {-value, bits + 1}});
    };
    for_each_fraction(kLargestEntryDenominator, add);
    for_each_hundredth(add);
    std::ranges::stable_sort(entries, {}, &NamedValue::value);
    return entries;
  }();
  return kEntries;
}

std::span<const NamedValue> entries_near(double value) {
  constexpr std::ptrdiff_t kEachSide = 3;
  const std::vector<NamedValue>& all = named_entries();
  const auto next = std::ranges::lower_bound(all.begin() + kEachSide, all.end() - kEachSide, value,
                                             {}, &NamedValue::value);
  return {next - kEachSide, next + kEachSide};
}

double bits_lost(double chi_square) {
  return chi_square / (2 * std::numbers::ln2 * kErrorSlack * kErrorSlack);
}

double bits_of_number(double error) {
  return -std::log2(std::sqrt(2 * std::numbers::pi) * kErrorSlack * error);
}

const NamedValue& likeliest(std::span<const NamedValue> names, double value, double error) {
  return *std::ranges::min_element(names, {}, [&](const NamedValue& name) {
    return name.bits + bits_lost(std::pow((name.value - value) / error, 2));
  });
}

std::optional<std::string> closed_text(double value, Notation notation) {
  for (int below = 1; below <= kLargestPrintedDenominator; ++below) {
    if (const auto above = whole_number(value * below))
      return quotient_text(std::to_string(*above), below, false, notation);
    for (const int radicand : {2, 3, 5, 6, 7, 10, 11}) {
      if (const auto above = whole_number(value * below / std::sqrt(radicand)))
        return quotient_text(root_text(*above, radicand, notation), below, false, notation);
    }
  }
  for (const int below : {1, 2, 4}) {
    for (const int radicand : {2, 3, 5}) {
      for (const int factor : {1, -1, 2, -2}) {
        if (const auto rest = whole_number(value * below - factor * std::sqrt(radicand)))
          return quotient_text(fmt::format("{}{}{}", *rest, factor > 0 ? "+" : "",
                                           root_text(factor, radicand, notation)),
                               below, true, notation);
      }
    }
  }
  return std::nullopt;
}

std::vector<std::string> column_texts(std::span<const double> values, double error,
                                      Notation notation) {
  const auto is_multiple = [](double value, double step) {
    return std::abs(std::remainder(value, step)) < kSameNumber;
  };
  const auto is_decimal = [&](double value) { return is_multiple(value, 0.01); };
  const auto is_fraction = [&](double value) {
    return is_decimal(value) ? is_multiple(value, 0.25) || is_multiple(value, 0.2)
                             : closed_text(value).has_value();
  };
  const bool are_fractions = std::ranges::all_of(values, is_fraction);
  const bool are_typed = std::ranges::all_of(
      values, [&](double value) { return is_decimal(value) || is_fraction(value); });
  const int digits =
      are_typed ? 2
                : std::clamp(static_cast<int>(std::floor(-std::log10(std::max(error, 1e-9)) + 0.5)),
                             2, 6);
  const double steps = std::pow(10, digits);
  std::vector<std::string> texts;
  for (const double value : values) {
    const auto closed = are_fractions || !is_multiple(value, 1 / steps)
                            ? closed_text(value, notation)
                            : std::nullopt;
    texts.push_back(closed.value_or(
        fmt::format("{:.{}f}", std::round(value * steps) / steps + 0, digits)));  // Never -0.
  }
  return texts;
}

std::string number_text(double value, double error, Notation notation) {
  return column_texts({&value, 1}, error, notation).front();
}

std::vector<std::string> degree_texts(std::span<const double> degrees, double error) {
  int digits = 0;
  const int most =
      std::clamp(static_cast<int>(std::floor(-std::log10(std::max(error, 1e-9)) + 0.5)), 1, 4);
  for (const double value : degrees) {
    while (digits < most && std::abs(std::remainder(value, std::pow(10, -digits))) > kSameDegrees)
      ++digits;
  }
  const double steps = std::pow(10, digits);
  std::vector<std::string> texts;
  for (const double value : degrees) {
    const double rounded = std::round(value * steps) / steps + 0;
    texts.push_back(fmt::format("{:.{}f}", rounded == -180 ? 180 : rounded, digits));
  }
  return texts;
}

}  // namespace ifsfit
