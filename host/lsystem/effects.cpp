#include "lsystem/effects.hpp"

#include <numbers>

#include "ifsfit/text.hpp"

namespace ifsfit {
namespace {

/// Each round multiplies an error in a letter's turn or scale by the number of its copies.
double without_dust(double value) {
  constexpr double kDust = 1e-5;
  return std::abs(value - std::round(value)) < kDust && value != 0 ? std::round(value) : value;
}

}  // namespace

Effects::Effects(const Rewriting& system)
    : is_in_degrees_(system.uses("DM")),
      circle_(is_in_degrees_ ? 360 : std::max(system.turns, 1)),
      by_depth_(1) {
  require(!is_in_degrees_ || !system.uses("FG"), "it steers by two headings");
  require(system.turns % 2 == 0 || !system.uses("|") || !system.uses("!"),
          "'|' turns by less than half a circle, and '!' does not mirror that");
  for (int depth = 0; depth < kLimit; ++depth) {
    std::map<char, Effect> next;
    std::vector<Step> unused;
    for (const auto& [letter, word] : system.productions) {
      Effect& effect = next[letter] = follow(word, depth, unused);
      effect.heading = without_dust(std::remainder(effect.heading, circle_));
      if (without_dust(effect.scale) == 1) effect.scale = 1;
    }
    by_depth_.push_back(std::move(next));
  }
}

Effect Effects::of(Command command, int depth) const {
  if (by_depth_[depth].contains(command.letter)) return by_depth_[depth].at(command.letter);
  const double turn = is_in_degrees_ ? 0 : 1;
  const double degrees = is_in_degrees_ ? command.value : 0;
  switch (command.letter) {
    case 'F':
    case 'D':
      return {.shift = {1, 0}, .lines = 1, .length = 1};
    case 'G':
    case 'M':
      return {.shift = {1, 0}};
    case '+':
      return {.heading = turn};
    case '-':
      return {.heading = -turn};
    case '|':
      return {.heading = -turn * std::floor(circle_ / 2)};
    case '\\':
      return {.heading = degrees};
    case '/':
      return {.heading = -degrees};
    case '!':
      return {.is_mirrored = true};
    case '@':
      return {.scale = command.value};
    default:
      return {};
  }
}

Affine Effects::frame_of(const Effect& effect) const {
  return translation(effect.shift) * rotation(2 * std::numbers::pi * effect.heading / circle_) *
         scaling(effect.scale, effect.is_mirrored ? -effect.scale : effect.scale);
}

Effect Effects::follow(const Word& word, int depth, std::vector<Step>& steps) const {
  Effect now;
  std::vector<Effect> saved;
  for (const Command command : word) {
    if (command.letter == '[') saved.push_back(now);
    if (command.letter == ']') {
      require(!saved.empty(), "its brackets do not pair within a production");
      saved.back().lines = now.lines;
      saved.back().length = now.length;
      now = saved.back();
      saved.pop_back();
    }
    const Effect own = of(command, depth);
    const Affine frame = frame_of(now);
    if (own.lines > 0) steps.push_back({command.letter, frame, own});
    now = {frame * own.shift,     now.heading + (now.is_mirrored ? -own.heading : own.heading),
           now.scale * own.scale, now.is_mirrored != own.is_mirrored,
           now.lines + own.lines, now.length + now.scale * own.length};
  }
  require(saved.empty(), "its brackets do not pair within a production");
  return now;
}

std::vector<Effects::Step> Effects::steps_of(const Word& word, int depth) const {
  std::vector<Step> steps;
  follow(word, depth, steps);
  return steps;
}

}  // namespace ifsfit
