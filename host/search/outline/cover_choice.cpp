#include "search/outline/cover_choice.hpp"

#include <bit>

#include "cpu/cloning.hpp"
#include "search/outline/settings.hpp"

namespace ifsfit {
namespace {

using namespace settings;

/// What one footprint covers of the 64 probes of one word.
struct Share {
  std::uint64_t probes;
  std::size_t footprint;
};

IFSFIT_CLONED_FOR("popcnt")
void add_shares(const std::vector<Share>& shares, std::uint64_t probes, int sign, int* totals) {
  for (const Share& share : shares)
    totals[share.footprint] += sign * std::popcount(share.probes & probes);
}

/// One move changes few words of what is left, and a small copy has a share in few, since a word's
/// probes lie together. So each footprint's gain is kept up to date, and not counted anew.
class CoverChooser {
 public:
  CoverChooser(const ProbeSet& all, std::span<const Footprint* const> footprints,
               const CoverPrices& prices)
      : all_(all), footprints_(footprints), prices_(prices), covers_(footprints.size()) {
    for (std::size_t index = 0; index < footprints.size(); ++index) {
      const ProbeSet& own = probes_of(index);
      price_.push_back(prices.per_map + prices.per_outside * footprints[index]->outside +
                       kOffColorPrice * (footprints[index]->covered.size() - own.size()));
      if (own.size() <= price_.back() ||
          std::abs(determinant(footprints[index]->map)) > prices.most_area)
        continue;
      useful_.push_back(index);
      for (std::size_t word = 0; word < ProbeSet::kWords; ++word) {
        if (own.words[word] != 0) shares_[word].push_back({own.words[word], index});
      }
    }
  }

  double cost(const Choice& choice) const {
    double sum = left_by(choice).size();
    for (const std::size_t index : choice) sum += price_[index];
    return sum;
  }

  bool add_best(Choice& choice, std::span<const std::size_t> barred = {}) {
    if (choice.size() >= prices_.most_maps) return false;
    count_covers(left_by(choice));
    double best_gain = 0;
    std::size_t best = 0;
    for (const std::size_t index : useful_) {
      const double gain = covers_[index] - price_[index];
      if (gain <= best_gain || std::ranges::count(barred, index) > 0) continue;
      best_gain = gain;
      best = index;
    }
    if (best_gain > 0) choice.push_back(best);
    return best_gain > 0;
  }

  void descend(Choice& choice) {
    for (double before = cost(choice) + 1; cost(choice) < before - kLeastCoverGain;) {
      before = cost(choice);
      while (add_best(choice)) {
      }
      // Each map in turn gives way to the best there is: itself, another or none.
      for (std::size_t turns = choice.size(); turns > 0; --turns) {
        choice.erase(choice.begin());
        add_best(choice);
      }
    }
  }

 private:
  const ProbeSet& probes_of(std::size_t index) const {
    return footprints_[index]->probes(prices_.coloring);
  }

  ProbeSet left_by(const Choice& choice) const {
    ProbeSet left = all_;
    for (const std::size_t index : choice) left.remove(probes_of(index));
    return left;
  }

  void count_covers(const ProbeSet& left) {
    for (std::size_t word = 0; word < ProbeSet::kWords; ++word) {
      const std::uint64_t now = left.words[word];
      const std::uint64_t before = std::exchange(counted_.words[word], now);
      if ((now & ~before) != 0) add_shares(shares_[word], now & ~before, 1, covers_.data());
      if ((before & ~now) != 0) add_shares(shares_[word], before & ~now, -1, covers_.data());
    }
  }

  const ProbeSet& all_;
  std::span<const Footprint* const> footprints_;
  const CoverPrices& prices_;
  std::vector<double> price_;
  Choice useful_;
  std::array<std::vector<Share>, ProbeSet::kWords> shares_;
  ProbeSet counted_;
  std::vector<int> covers_;  ///< How many of `counted_` each footprint covers.
};

}  // namespace

Choice cheapest_cover(const ProbeSet& all, std::span<const Footprint* const> footprints,
                      Choice start, const CoverPrices& prices, Random& random) {
  CoverChooser chooser(all, footprints, prices);
  Choice best = std::move(start);
  chooser.descend(best);
  for (int restart = 0; restart < kCoverRestarts; ++restart) {
    Choice choice = best;
    Choice barred;
    random.shuffle(choice);
    for (int removed = random.between(1, 3); removed > 0 && !choice.empty(); --removed) {
      barred.push_back(choice.back());
      choice.pop_back();
    }
    if (restart == 0) choice.clear();
    while (chooser.add_best(choice, barred)) {
    }
    if (std::ranges::is_permutation(choice, best)) continue;
    chooser.descend(choice);
    if (chooser.cost(choice) < chooser.cost(best)) best = choice;
  }
  std::ranges::sort(best);
  return best;
}

}  // namespace ifsfit
