#include "lsystem/normal_forms.hpp"

#include <algorithm>

namespace ifsfit {
namespace {

constexpr std::size_t kMostEdgeLetters = 4;

/// For each letter, whether its F comes before it.
using Sides = std::map<char, bool>;

/// With each F before its letter. Nothing if an F or a letter is left alone.
std::optional<Word> with_steps_first(Word word, const Sides& sides) {
  for (std::size_t at = 0; at < word.size(); ++at) {
    const bool is_step = word[at].letter == 'F';
    if (!is_step && !sides.contains(word[at].letter)) continue;
    if (++at == word.size()) return std::nullopt;
    if (!is_step) std::swap(word[at - 1], word[at]);
    const auto side = sides.find(word[at].letter);
    if (word[at - 1].letter != 'F' || side == sides.end() || side->second != is_step)
      return std::nullopt;
  }
  return word;
}

std::optional<Rewriting> with_sides(Rewriting system, const Sides& sides) {
  const auto rewrite = [&](Word& word) {
    const std::optional<Word> paired = with_steps_first(word, sides);
    word = paired.value_or(Word{});
    return paired.has_value();
  };
  for (auto& [letter, word] : system.productions) {
    word.insert(sides.at(letter) ? word.begin() : word.end(), {'F'});
    if (!rewrite(word)) return std::nullopt;
  }
  system.productions['F'] = {};
  return rewrite(system.axiom) ? std::optional(system) : std::nullopt;
}

}  // namespace

Rewriting with_stems_absorbed(Rewriting system) {
  const auto before = system.productions;
  for (const auto& entry : before) {
    const char letter = entry.first;
    Rewriting absorbed = system;
    bool always_follows = !before.contains('F');
    const auto absorb = [&](Word& word) {
      Word kept;
      for (const Command command : word) {
        if (command.letter == letter) {
          const auto last = std::find_if(kept.rbegin(), kept.rend(),
                                         [](Command each) { return each.letter != '!'; });
          always_follows &= last != kept.rend() && last->letter == 'F';
          if (always_follows) kept.erase(std::next(last).base());
        }
        kept.push_back(command);
      }
      word = kept;
    };
    absorb(absorbed.axiom);
    for (auto& each : absorbed.productions) absorb(each.second);
    absorbed.productions[letter].insert(absorbed.productions[letter].begin(), {'F'});
    if (always_follows) system = absorbed;
  }
  return system;
}

Rewriting as_edge_rewriting(const Rewriting& system) {
  if (system.productions.contains('F') || system.productions.size() > kMostEdgeLetters)
    return system;
  for (unsigned choice = 0; choice < 1U << system.productions.size(); ++choice) {
    Sides sides;
    for (const auto& each : system.productions)
      sides.emplace(each.first, (choice >> sides.size() & 1U) != 0);
    if (std::optional<Rewriting> edges = with_sides(system, sides)) return *edges;
  }
  return system;
}

}  // namespace ifsfit
