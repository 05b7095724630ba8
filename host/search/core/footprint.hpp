// What one map's copy of the ink covers, and how far it strays.
#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <vector>

#include "search/core/settings.hpp"
#include "search/core/target.hpp"

namespace ifsfit {

/// A set of the target's probes.
class ProbeSet {
 public:
  static constexpr std::size_t kWords = settings::kProbes / 64;

  static ProbeSet first(std::size_t count);

  void insert(std::size_t probe) { words[probe / 64] |= std::uint64_t{1} << (probe % 64); }
  bool contains(std::size_t probe) const { return (words[probe / 64] >> (probe % 64) & 1) != 0; }
  int size() const { return shared_with(*this); }
  int shared_with(const ProbeSet& other) const;
  ProbeSet without(const ProbeSet& other) const;
  ProbeSet within(const ProbeSet& other) const { return without(without(other)); }

  std::array<std::uint64_t, kWords> words{};
};

/// Whether a probe must be covered by a map of its own colour.
enum class Coloring { kIgnored, kRespected };

struct Footprint {
  Affine map;
  ProbeSet covered;  ///< Within a cell of the finest level.
  ProbeSet covered_in_color;
  int cluster = 0;
  double outside = 0;  ///< The copy's area beyond the ink, counted like probes.

  const ProbeSet& probes(Coloring coloring) const {
    return coloring == Coloring::kIgnored ? covered : covered_in_color;
  }
};

class Coverage {
 public:
  explicit Coverage(const Target& target);

  std::vector<Footprint> footprints(std::span<const Affine> maps) const;
  std::vector<Footprint> footprints(const Code& code) const;

  const ProbeSet& all() const { return all_; }
  const ProbeSet& of_cluster(int cluster) const { return clusters_[cluster]; }
  ProbeSet uncovered(std::span<const Footprint> chosen, Coloring coloring) const;
  std::vector<Point> places(const ProbeSet& probes) const;

 private:
  Footprint footprint(const Affine& map) const;

  const Target& target_;
  ProbeSet all_;
  std::vector<ProbeSet> clusters_;
  /// Each level's dots, as separate runs of x and y so that the compiler can vectorise.
  std::vector<std::array<std::vector<float>, 2>> sources_;
};

/// The cluster that a copy overlaps most, given its hits on each and each one's size. The share
/// of the cluster counts too, or a small copy on top of a large one would take the other's colour.
int paired_cluster(std::span<const double> hits, std::span<const double> sizes);

}  // namespace ifsfit
