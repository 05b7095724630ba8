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
    if (std::abs(other.e - map.e) < 4 * kSameMaps && map_distance(other, map, frame_) < kSameMaps)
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

void Pool::renew_footprints() {
  std::vector<Affine> maps(entries_.size());
  std::ranges::transform(entries_, maps.begin(),
                         [](const Entry& entry) { return entry.footprint.map; });
  const std::vector<Footprint> renewed = coverage_.footprints(maps);
  for (std::size_t index = 0; index < maps.size(); ++index)
    entries_[index].footprint = renewed[index];
}

std::vector<Footprint> Pool::choose_cover(std::span<const Footprint> start,
                                          const CoverPrices& prices, Random& random) {
  Choice best;
  for (const Footprint& footprint : start) {
    if (const auto index = find(footprint.map);
        index && std::abs(determinant(footprint.map)) <= prices.most_area)
      best.push_back(*index);
  }
  std::vector<const Footprint*> footprints(entries_.size());
  std::ranges::transform(entries_, footprints.begin(),
                         [](const Entry& entry) { return &entry.footprint; });
  std::vector<Footprint> cover;
  for (const std::size_t index :
       cheapest_cover(coverage_.all(), footprints, best, prices, random)) {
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
      return map_distance(other.map, footprint.map, frame_) < kSameMaps;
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
