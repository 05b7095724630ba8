#include "search/rules/grammar.hpp"

#include <map>

namespace ifsfit {

Grammar Grammar::lengthened() const {
  Grammar longer = *this;
  longer.allowed_.resize(allowed_.size() * maps_);
  ++longer.length_;
  for (int word = 0; word < longer.words(); ++word)
    longer.allowed_[word] = allowed_[word % words()];
  return longer;
}

std::vector<int> Grammar::turns_of(int word) const {
  std::vector<int> turns(maps_);
  for (int turn = 0; turn < maps_; ++turn) {
    for (int place = 1; place < words(); place *= maps_)
      turns[turn] += (word / place + turn) % maps_ * place;
  }
  return turns;
}

std::vector<bool> Grammar::endless_states() const {
  std::vector<bool> live(states(), true);
  for (std::vector<bool> before; live != before;) {
    before = live;
    std::vector<bool> follows(states());
    std::vector<bool> leads(states());
    for (int word = 0; word < words(); ++word) {
      if (allowed_[word] && live[word / maps_] && live[word % states()])
        leads[word / maps_] = follows[word % states()] = true;
    }
    for (int state = 0; state < states(); ++state) live[state] = follows[state] && leads[state];
  }
  return live;
}

// Moore's method: states stay in one class for as long as their maps and their futures agree.
RuledCode Grammar::applied_to(const Code& code) const {
  constexpr int kNone = -1;
  const std::vector<bool> live = endless_states();
  std::vector<int> classes(states());
  for (int state = 0; state < states(); ++state)
    classes[state] = live[state] ? state % maps_ : kNone;
  const auto outlook_of = [&](int state) {
    std::vector<int> outlook{state % maps_};
    for (int map = 0; map < maps_; ++map)
      outlook.push_back(allowed_[state * maps_ + map] ? classes[state_after(state, map)] : kNone);
    return outlook;
  };
  std::map<std::vector<int>, int> outlooks;
  for (std::vector<int> before; classes != before;) {
    before = classes;
    outlooks.clear();
    std::vector<int> next(states(), kNone);
    for (int state = 0; state < states(); ++state) {
      if (live[state])
        next[state] = outlooks.try_emplace(outlook_of(state), static_cast<int>(outlooks.size()))
                          .first->second;
    }
    classes = next;
  }

  const std::size_t count = outlooks.size();
  RuledCode ruled{Code(count), Rule(count, std::vector<double>(count)), std::vector<int>(count)};
  for (const auto& [outlook, own] : outlooks) {
    ruled.origins[own] = outlook.front();
    ruled.code[own] = code[outlook.front()];
    for (const int next : std::span(outlook).subspan(1)) {
      if (next != kNone) ruled.rule[own][next] = 1;
    }
  }
  normalise_probabilities(ruled.code);
  return ruled;
}

}  // namespace ifsfit
