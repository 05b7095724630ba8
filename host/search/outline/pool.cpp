#include "search/outline/pool.hpp"

#include <algorithm>

#include "search/outline/settings.hpp"

namespace ifsfit {
namespace {

using namespace settings;

double worth(const Footprint& footprint) {
  return footprint.covered.size() - kUsualOutsideWeight * footprint.outside;
}

}  // namespace

std::optional<std::size_t> Pool::find(const Affine& map) const {
  for (std::size_t index = 0; index < entries_.size(); ++index) {
    const Affine& other = entries_[index].footprint.map;
    if (std::abs(other.e - map.e) < 4 * kSameMap && map_distance(other, map, frame_) < kSameMap)
      return index;
  }
  return std::nullopt;
}

void Pool::add(std::span<const Footprint> footprints) {
  ++time_;
  for (const Footprint& footprint : footprints) {
    if (const auto duplicate = find(footprint.map)) {
      Entry& entry = entries_[*duplicate];
      entry = {worth(footprint) > worth(entry.footprint) ? footprint : entry.footprint, time_};
    } else if (entries_.size() < kPoolSize) {
      entries_.push_back({footprint, time_});
    } else {
      *std::ranges::min_element(entries_, {}, &Entry::last_used) = {footprint, time_};
    }
  }
}

ProbeSet Pool::left_by(const Choice& choice, Coloring coloring) const {
  ProbeSet left = coverage_.all();
  for (const std::size_t index : choice)
    left = left.without(entries_[index].footprint.probes(coloring));
  return left;
}

double Pool::cost(const Choice& choice, const CoverPrices& prices) const {
  double sum = left_by(choice, prices.coloring).size();
  for (const std::size_t index : choice)
    sum += prices.per_map + prices.per_outside * entries_[index].footprint.outside;
  return sum;
}

bool Pool::add_best(Choice& choice, const CoverPrices& prices,
                    std::span<const std::size_t> barred) const {
  const ProbeSet left = left_by(choice, prices.coloring);
  const int available = left.size();
  double best_gain = prices.per_map;
  std::optional<std::size_t> best;
  for (std::size_t index = 0; index < entries_.size() && choice.size() < prices.most_maps;
       ++index) {
    const Footprint& footprint = entries_[index].footprint;
    const double penalty = prices.per_outside * footprint.outside;
    if (available - penalty <= best_gain || std::abs(determinant(footprint.map)) > prices.most_area)
      continue;
    const double gain = left.shared_with(footprint.probes(prices.coloring)) - penalty;
    if (gain <= best_gain || std::ranges::count(barred, index) > 0) continue;
    best_gain = gain;
    best = index;
  }
  if (best) choice.push_back(*best);
  return best.has_value();
}

void Pool::descend(Choice& choice, const CoverPrices& prices) const {
  for (double before = cost(choice, prices) + 1; cost(choice, prices) < before - kLeastCoverGain;) {
    before = cost(choice, prices);
    while (add_best(choice, prices, {})) {
    }
    // Each map in turn gives way to the best there is: itself, another or none.
    for (std::size_t turns = choice.size(); turns > 0; --turns) {
      choice.erase(choice.begin());
      add_best(choice, prices, {});
    }
  }
}

std::vector<Footprint> Pool::choose_cover(std::span<const Footprint> start,
                                          const CoverPrices& prices, Random& random) {
  Choice best;
  for (const Footprint& footprint : start) {
    if (const auto index = find(footprint.map);
        index && std::abs(determinant(footprint.map)) <= prices.most_area)
      best.push_back(*index);
  }
  descend(best, prices);
  for (int restart = 0; restart < kCoverRestarts; ++restart) {
    Choice choice = best;
    Choice barred;
    random.shuffle(choice);
    for (int removed = random.between(1, 3); removed > 0 && !choice.empty(); --removed) {
      barred.push_back(choice.back());
      choice.pop_back();
    }
    if (restart == 0) choice.clear();
    while (add_best(choice, prices, barred)) {
    }
    descend(choice, prices);
    if (cost(choice, prices) < cost(best, prices)) best = choice;
  }
  std::ranges::sort(best);
  std::vector<Footprint> cover;
  for (const std::size_t index : best) {
    entries_[index].last_used = time_ + kPoolTenure;
    cover.push_back(entries_[index].footprint);
  }
  return cover;
}

std::vector<Footprint> Pool::best_for(const ProbeSet& probes, double least, std::size_t count,
                                      Coloring coloring, std::span<const Footprint> chosen) const {
  std::vector<std::pair<double, const Footprint*>> ranked;
  for (const Entry& entry : entries_) {
    const Footprint& footprint = entry.footprint;
    const double gain =
        probes.shared_with(footprint.probes(coloring)) - kLeastOutsideWeight * footprint.outside;
    const auto is_duplicate = [&](const Footprint& other) {
      return map_distance(other.map, footprint.map, frame_) < kSameMap;
    };
    if (gain >= least && std::ranges::none_of(chosen, is_duplicate))
      ranked.emplace_back(gain, &footprint);
  }
  std::ranges::stable_sort(
      ranked, [](const auto& left, const auto& right) { return left.first > right.first; });
  std::vector<Footprint> best;
  for (std::size_t index = 0; index < std::min(count, ranked.size()); ++index)
    best.push_back(*ranked[index].second);
  return best;
}

}  // namespace ifsfit
