// What one map's copy of the ink covers, and how far it strays.
#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <vector>

#include "search/core/context.hpp"
#include "search/core/settings.hpp"

namespace ifsfit {

/// A set of the target's probes.
class ProbeSet {
 public:
  static constexpr std::size_t kWords = settings::kProbes / 64;

  static ProbeSet first(std::size_t count);
  /// From a back end's words of 32 bits.
  static ProbeSet from_words(std::span<const std::uint32_t> halves);

  void insert(std::size_t probe) { words[probe / 64] |= std::uint64_t{1} << (probe % 64); }
  bool contains(std::size_t probe) const { return (words[probe / 64] >> (probe % 64) & 1) != 0; }
  int size() const { return shared_with(*this); }
  int shared_with(const ProbeSet& other) const;
  void remove(const ProbeSet& other) {
    for (std::size_t word = 0; word < kWords; ++word) words[word] &= ~other.words[word];
  }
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

/// Tells which of the target's probes the copies under single maps cover.
class Coverage {
 public:
  explicit Coverage(SearchContext& context);

  /// From now on, the ink that is copied goes on beyond the cut as this code's attractor does.
  void imagine_beyond_cut(const Code& code);

  std::vector<Footprint> footprints(std::span<const Affine> maps) const;
  std::vector<Footprint> footprints(const Code& code) const;

  const ProbeSet& all() const { return all_; }
  const ProbeSet& of_cluster(int cluster) const { return clusters_[cluster]; }
  ProbeSet uncovered(std::span<const Footprint> chosen, Coloring coloring) const;
  std::vector<Point> places(const ProbeSet& probes) const;

  /// The probes that the code's attractor leaves empty on the finest level.
  ProbeSet missed_by(const Code& code) const;

 private:
  void make_field(std::span<const Point> unseen);
  Footprint read_footprint(const Affine& map, std::uint32_t strays,
                           std::span<const std::uint32_t> words) const;

  SearchContext& context_;

  const Target& target_;
  ProbeSet all_;
  std::vector<ProbeSet> clusters_;
  ProbeFieldPtr field_;
  std::vector<std::uint32_t> first_points_;  ///< Where each level's dots begin, and the last's end.
};

/// The cluster that a copy overlaps most, given its hits on each and each one's size. The share
/// of the cluster counts too, or a small copy on top of a large one would take the other's colour.
int paired_cluster(std::span<const double> hits, std::span<const double> sizes);

}  // namespace ifsfit
