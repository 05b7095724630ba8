#include "model/formats/printed_lsystem.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <regex>
#include <set>

#include "ifsfit/text.hpp"
#include "model/formats/table.hpp"

namespace ifsfit {
namespace {

/// The standard library's regular expressions recurse once for each character.
constexpr std::size_t kLongestLine = 2000;
constexpr int kMostWholeTurns = 50;
/// Those that are no commands in Fractint.
constexpr std::string_view kIdleLetters = "XYZWABEHJKLNOPRSTUVIQ";
constexpr std::string_view kNumber = "0123456789.";

std::regex pattern(const char* text) { return std::regex(text, std::regex::icase); }

void replace_all(std::string& text, std::string_view old, std::string_view with) {
  std::string changed;
  std::string_view rest = text;
  for (std::size_t at = 0; (at = rest.find(old)) < rest.size(); rest.remove_prefix(at + old.size()))
    changed.append(rest.substr(0, at)).append(with);
  text = changed.append(rest);
}

bool is_symbol(char letter) { return std::isalnum(static_cast<unsigned char>(letter)) != 0; }

/// A system in the books' own terms, where letters differ by their case.
struct Printed {
  std::string axiom;
  std::map<char, std::string> productions;
  std::optional<double> degrees, degrees_in_prose;
  std::optional<int> depth;
  std::map<char, bool> told_steps;  ///< Whether the step draws, for letters that the text explains.
  bool do_all_draw = false;

  std::string all_strings() const {
    std::string all = axiom;
    for (const auto& each : productions) all += each.first + (' ' + each.second) + ' ';
    return all;
  }
};

const std::regex& axiom_pattern() {
  static const std::regex kAxiom =
      pattern(R"((?:axiom\s*[:=]?|(?:start|initiator|ω|omega)\s*[:=])\s*(.+))");
  return kAxiom;
}

/// A book gives Fl and Fr, or the like, for two kinds of step. They get letters of their own.
std::string without_subscripts(std::string text) {
  for (const auto& [name, letter] : {std::pair("Fl", "L"), {"Fr", "R"}}) {
    const std::string lowered = std::string("F_") + name[1];
    replace_all(text, lowered, name);
    replace_all(text, name, letter);
  }
  return text;
}

void read_prose(const std::string& line, Printed& printed) {
  static const std::regex kMeaning =
      pattern(R"(\b(\w)(?: and (\w))? (?:both |each )?means? (?:"|“|to )?(draw|move))");
  static const std::regex kDegrees = pattern(R"((\d+(?:\.\d+)?) ?(?:°|degrees))");
  for (std::sregex_iterator told(line.begin(), line.end(), kMeaning), end; told != end; ++told) {
    for (const char letter : told->str(1) + told->str(2))
      printed.told_steps[letter] = lower_case(told->str(3)) == "draw";
  }
  if (std::smatch found; !printed.degrees_in_prose && std::regex_search(line, found, kDegrees))
    printed.degrees_in_prose = parse_number(found.str(1));
  printed.do_all_draw |= lower_case(line).starts_with("each letter draws");
}

void read_statement(std::size_t line, const std::string& text, Printed& printed) {
  static const std::regex kAngle =
      pattern(R"((?:angle|δ|delta|θ)\s*[:=]?\s*([\d.]+)\s*(?:°|◦|º|deg\w*)?\.?)");
  static const std::regex kDepth =
      pattern(R"((?:depth|iterations|generations|order|levels?|n)\s*[:=]?\s*(\d{1,3}))");
  static const std::regex kProduction =
      pattern(R"((?:(?:p\d*|[a-z ]*rules?|productions?)\s*:)?\s*(\()?\s*(\w)\s*=(.*))");
  static const std::regex kProse = pattern(R"([a-z]{3}[^=]*[ :][^=]*)");
  std::smatch found;
  if (std::regex_match(text, found, axiom_pattern())) {
    if (!printed.axiom.empty()) refuse_line(line, "this is a second axiom");
    printed.axiom = found[1];
  } else if (std::regex_match(text, found, kAngle)) {
    printed.degrees = parse_number(found.str(1));
  } else if (std::regex_match(text, found, kDepth)) {
    printed.depth = std::stoi(found[1]);
  } else if (std::regex_match(text, found, kProduction)) {
    const std::string own = found[3];
    if (!printed.productions
             .emplace(found.str(2).front(), found[1].matched ? own.substr(0, own.rfind(')')) : own)
             .second)
      refuse_line(line, excerpt(found.str(2)) + " has two productions; chance is not supported");
  } else if (text.find('=') == std::string::npos && std::regex_search(text, kProse)) {
    read_prose(text, printed);
  } else {
    refuse_line(line, excerpt(text) + " is no axiom, angle, depth or production of one letter");
  }
}

/// For each letter that steps, whether it draws.
std::map<char, bool> steps_of(const Printed& printed, const Warn& warn) {
  static const std::regex kValue = pattern(R"(@[\d.]+|\([\d.]+\))");
  std::set<char> letters;
  const std::string all = printed.all_strings();
  for (const std::string_view word : split(all, " ")) {
    for (const char letter : std::regex_replace(std::string(word), kValue, "")) {
      if (is_symbol(letter)) letters.insert(letter);
    }
  }
  const bool has_pen = letters.contains('F') || !printed.told_steps.empty();
  std::map<char, bool> steps;
  for (const char letter : letters) {
    if (printed.told_steps.contains(letter)) {
      steps[letter] = printed.told_steps.at(letter);
    } else if (printed.do_all_draw || !has_pen || letter == 'F' || letter == 'G') {
      steps[letter] = true;
    } else if (letter == 'f') {
      steps[letter] = false;
    }
  }
  if (steps.contains('G') && !printed.do_all_draw && !printed.told_steps.contains('G'))
    warn("G is taken to draw, as F does; if it only moves, write f in its place");
  return steps;
}

/// Fractint has one letter that draws and one that moves. Where a book has more, each is such a
/// step and an idle letter after it: the step vanishes in each round, and the letter grows anew.
class Translator {
 public:
  Translator(const Printed& printed, std::map<char, bool> steps)
      : degrees_(printed.degrees ? printed.degrees : printed.degrees_in_prose),
        steps_(std::move(steps)) {
    const double turns = 360 / degrees_.value_or(0);
    if (std::abs(turns - std::round(turns)) < 1e-3 && turns >= 1 && turns <= kMostWholeTurns &&
        printed.all_strings().find_first_of(std::lround(turns) % 2 == 0 ? "(" : "(|") ==
            std::string::npos)
      turns_ = static_cast<int>(std::lround(turns));
  }

  LSystem system_of(const Printed& printed) {
    LSystem system{"model", turns_.value_or(4), spell(printed.axiom), {}, printed.depth};
    std::map<char, std::string> productions = printed.productions;
    for (const auto& step : steps_) {
      if (!is_marked(step.first)) continue;
      productions.emplace(step.first, std::string{step.first});
      system.productions[step_of(step.first)] = "";
    }
    for (const auto& [letter, text] : productions)
      system.productions[name_of(letter).back()] = spell(text);
    return system;
  }

 private:
  char step_of(char letter) const { return (turns_ ? "GF" : "MD")[steps_.at(letter) ? 1 : 0]; }
  bool is_marked(char letter) const {
    return std::ranges::count(steps_, steps_.at(letter), &std::pair<const char, bool>::second) > 1;
  }

  std::string name_of(char letter) {
    std::string name = steps_.contains(letter) ? std::string{step_of(letter)} : "";
    if (!name.empty() && !is_marked(letter)) return name;
    if (idle_.find(letter) == std::string::npos) idle_ += letter;
    require(idle_.size() <= kIdleLetters.size(),
            fmt::format("the L-system has more than {} letters", kIdleLetters.size()));
    return name + kIdleLetters[idle_.find(letter)];
  }

  /// Takes any degrees in parentheses from `rest`.
  std::string turn(char sign, std::string_view& rest) const {
    if (turns_) return {sign};
    std::optional<double> degrees = degrees_;
    if (const std::size_t end = rest.find(')'); rest.starts_with('(') && end < rest.size()) {
      degrees = parse_number(rest.substr(1, end - 1));
      rest.remove_prefix(end + 1);
    }
    if (!degrees || !(*degrees >= 0 && *degrees <= 360))
      throw InputError("the L-system turns, but has no angle from 0 to 360");
    return fmt::format("{}{:g}", sign == '+' ? '\\' : '/', *degrees);
  }

  std::string spell(std::string_view rest) {
    std::string text;
    while (!rest.empty()) {
      const char letter = rest.front();
      const std::string_view whole = rest;
      rest.remove_prefix(1);
      if (is_symbol(letter)) {
        text += name_of(letter);
      } else if (letter == '+' || letter == '-') {
        text += turn(letter, rest);
      } else if (letter == '|') {
        text += turns_ ? "|" : "\\180";
      } else if (letter == '@') {
        const std::string_view factor = rest.substr(0, rest.find_first_not_of(kNumber));
        text += fmt::format("@{}", factor);
        rest.remove_prefix(factor.size());
      } else if (letter == '[' || letter == ']') {
        text += letter;
      } else {
        require(letter == ' ' || letter == '\t',
                excerpt(whole) + " starts with no letter and no command of a turtle in the plane");
      }
    }
    return text;
  }

  std::optional<double> degrees_;
  std::optional<int> turns_;  ///< To the circle, if all turns are by one such share.
  std::map<char, bool> steps_;
  std::string idle_;  ///< The book's letters, in the order of kIdleLetters.
};

}  // namespace

std::vector<std::string> plain_statements(std::string_view line) {
  std::string text(line);
  for (const char* dash : {"–", "—", "‐", "‑"}) replace_all(text, dash, "-");
  // A Fractint string may hold "->", so only an arrow before any "=" is one.
  if (const std::size_t first = text.find('=');
      first == std::string::npos || text[first + 1] == '>') {
    for (const char* arrow : {"-->", "->", "=>"}) replace_all(text, arrow, "=");
  }
  for (const char* arrow : {"→", "⟶", "↦", "⇒", "::="}) replace_all(text, arrow, "=");
  std::vector<std::string> statements;
  for (const std::string_view piece : split(text, ",")) {
    const bool goes_on = !statements.empty() && piece.find_first_of("=:") == std::string::npos;
    if (goes_on && !trimmed(piece).empty())
      statements.back() += fmt::format(",{}", piece);
    else if (!trimmed(piece).empty())
      statements.emplace_back(trimmed(piece));
  }
  return statements;
}

bool is_printed_lsystem(std::string_view text) {
  return std::ranges::any_of(
             split(text, "\n,"),
             [](std::string_view line) {
               const std::string start = lower_case(trimmed(line).substr(0, 16));
               return std::ranges::any_of(
                          std::array{"axiom", "start", "initiator", "ω", "omega"},
                          [&](const char* word) { return start.starts_with(word); }) &&
                      std::regex_match(start, axiom_pattern());
             }) &&
         std::ranges::any_of(std::array{"=", "->", "→", "⟶", "↦", "⇒"}, [&](const char* arrow) {
           return text.find(arrow) != std::string_view::npos;
         });
}

LSystem parse_printed_lsystem(std::string_view text, const Warn& warn) {
  Printed printed;
  const auto has = [&](const char* name) { return text.find(name) != std::string_view::npos; };
  const bool has_subscripts = (has("Fl") && has("Fr")) || has("F_l");
  if (has_subscripts) printed.told_steps = {{'L', true}, {'R', true}};
  for (std::size_t line = 1; !text.empty(); ++line) {
    std::string_view content = text.substr(0, text.find('\n'));
    text.remove_prefix(std::min(content.size() + 1, text.size()));
    content = content.substr(0, content.find_first_of(";#"));
    if (content.size() > kLongestLine)
      refuse_line(line, fmt::format("it has more than {} characters", kLongestLine));
    for (const std::string& statement : plain_statements(content))
      read_statement(line, has_subscripts ? without_subscripts(statement) : statement, printed);
  }
  require(!printed.axiom.empty(), "the L-system has no axiom");
  return Translator(printed, steps_of(printed, warn)).system_of(printed);
}

}  // namespace ifsfit
