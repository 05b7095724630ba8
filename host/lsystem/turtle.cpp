#include "lsystem/turtle.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <numbers>

#include "ifsfit/text.hpp"
#include "model/code.hpp"

namespace ifsfit {
namespace {

constexpr double kUsualLines = 6000;
constexpr int kDeepestUsualDepth = 24;
constexpr int kColors = 256;

/// Takes the number that follows a command. After `@`, an I inverts it and a Q takes its root.
double take_value(char letter, std::string_view& text) {
  const std::string_view prefix = text.substr(0, letter == '@' ? text.find_first_not_of("IQ") : 0);
  text.remove_prefix(prefix.size());
  const std::string_view digits = text.substr(0, text.find_first_not_of("0123456789."));
  text.remove_prefix(digits.size());
  double value = digits.empty() && letter != '@' ? 0 : parse_number(digits).value_or(NAN);
  if (prefix.find('Q') != std::string_view::npos) value = std::sqrt(value);
  if (prefix.find('I') != std::string_view::npos) value = 1 / value;
  require(std::isfinite(value),
          fmt::format("'{}' needs a number, not {}", letter, excerpt(digits)));
  return value;
}

char upper(char letter) {
  return letter >= 'a' && letter <= 'z' ? static_cast<char>(letter - 'a' + 'A') : letter;
}

Word word_in(std::string text) {
  std::erase_if(text, [](char letter) { return letter == ' ' || letter == '\t'; });
  std::ranges::transform(text, text.begin(), upper);
  Word word;
  for (std::string_view rest = text; !rest.empty();) {
    Command& command = word.emplace_back(Command{rest.front()});
    rest.remove_prefix(1);
    if (std::string_view("@\\/C<>").find(command.letter) != std::string_view::npos)
      command.value = take_value(command.letter, rest);
  }
  return word;
}

std::map<char, double> counts_in(const Word& word) {
  std::map<char, double> counts;
  for (const Command command : word) ++counts[command.letter];
  return counts;
}

double sum_of(const std::map<char, double>& counts) {
  double sum = 0;
  for (const auto& each : counts) sum += each.second;
  return sum;
}

/// As in Fractint, it has two headings: F and G follow `+` and `-`, and D and M follow the slashes.
class Turtle {
 public:
  Turtle(const Rewriting& system, const Rewriting::Pen& pen) : system_(system), pen_(pen) {}

  void follow(std::span<const Command> word, int depth) {
    for (const Command command : word) {
      const auto found =
          depth > 0 ? system_.productions.find(command.letter) : system_.productions.end();
      if (found != system_.productions.end())
        follow(found->second, depth - 1);
      else
        obey(command);
    }
  }

 private:
  struct State {
    Point place;
    int turns = 0, side = 1, color = 0;
    double degrees = 0, step = 1;
  };

  void move(double share_of_circle, bool draws) {
    const Point from = now_.place;
    now_.place = from + rotation(2 * std::numbers::pi * share_of_circle) * Point{now_.step, 0};
    if (draws) pen_(from, now_.place, now_.color);
  }

  void obey(Command command) {
    const int circle = std::max(system_.turns, 1);
    const auto colors = static_cast<int>(std::fmod(command.value, kColors));
    switch (command.letter) {
      case 'F':
      case 'G':
        return move(static_cast<double>(now_.turns) / circle, command.letter == 'F');
      case 'D':
      case 'M':
        return move(now_.degrees / 360, command.letter == 'D');
      case '+':
        now_.turns += now_.side;
        break;
      case '-':
        now_.turns -= now_.side;
        break;
      case '|':
        now_.turns -= circle / 2;
        break;
      case '\\':
        now_.degrees += now_.side * command.value;
        break;
      case '/':
        now_.degrees -= now_.side * command.value;
        break;
      case '!':
        now_.side = -now_.side;
        break;
      case '@':
        now_.step *= command.value;
        break;
      case 'C':
        now_.color = colors;
        break;
      case '<':
        now_.color = (now_.color + colors) % kColors;
        break;
      case '>':
        now_.color = (now_.color + kColors - colors) % kColors;
        break;
      case '[':
        return saved_.push_back(now_);
      case ']':
        if (saved_.empty()) throw InputError("a ']' has no '['");
        now_ = saved_.back();
        return saved_.pop_back();
      default:
        break;
    }
    now_.turns %= circle;
  }

  const Rewriting& system_;
  const Rewriting::Pen& pen_;
  State now_;
  std::vector<State> saved_;
};

}  // namespace

Color pen_color(int number) { return number == 0 ? Color{} : default_color(number - 1); }

Rewriting::Rewriting(const LSystem& system)
    : turns(system.turns), axiom(word_in(system.axiom)), depth_(system.depth) {
  for (const auto& [letter, text] : system.productions) productions[upper(letter)] = word_in(text);
  require(!axiom.empty(), "the L-system has no Axiom");
  require(turns > 0 || !uses("+-|"), "the L-system turns, but has no Angle");
}

bool Rewriting::uses(std::string_view letters) const {
  const auto has_one = [&](const Word& word) {
    return std::ranges::any_of(
        word, [&](Command each) { return letters.find(each.letter) != std::string_view::npos; });
  };
  return has_one(axiom) ||
         std::ranges::any_of(productions, [&](const auto& each) { return has_one(each.second); });
}

std::map<char, double> Rewriting::next_counts(const std::map<char, double>& counts) const {
  std::map<char, double> next;
  for (const auto& [letter, count] : counts) {
    if (!productions.contains(letter)) {
      next[letter] += count;
      continue;
    }
    for (const Command command : productions.at(letter)) next[command.letter] += count;
  }
  return next;
}

int Rewriting::usual_depth() const {
  if (depth_) return *depth_;
  std::map<char, double> counts = counts_in(axiom);
  double commands = sum_of(counts);
  for (int depth = 0; depth < kDeepestUsualDepth; ++depth) {
    counts = next_counts(counts);
    commands += sum_of(counts);
    if (counts['F'] + counts['D'] > kUsualLines || commands > kMaxLSystemCommands) return depth;
  }
  return kDeepestUsualDepth;
}

void Rewriting::check_depth(int depth) const {
  require(depth >= 0 && depth < kAllLevels, "an L-system needs a depth from 0 to 999");
  std::map<char, double> counts = counts_in(axiom);
  double commands = sum_of(counts);
  for (int round = 1; round <= depth; ++round) {
    counts = next_counts(counts);
    commands += sum_of(counts);
    require(commands <= kMaxLSystemCommands,
            fmt::format("at depth {} the L-system grows past {:g} million commands; it can be "
                        "drawn to depth {}",
                        depth, kMaxLSystemCommands / 1e6, round - 1));
  }
}

void Rewriting::draw(std::span<const Command> word, int depth, const Pen& pen) const {
  Turtle(*this, pen).follow(word, depth);
}

}  // namespace ifsfit
