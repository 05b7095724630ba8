// The GA's half of the coupled GA and PSO: palettes evolve for the swarm's best geometry, and the
// error of colour goes back into the swarm's objective.
#pragma once

#include <vector>

#include "search/core/encoding.hpp"

namespace ifsfit {

struct ParticleErrors {
  double shape;
  double color;  ///< The paper's Eq. 7.
};

class SwarmColors {
 public:
  SwarmColors(SearchContext& context, const Scoring& scoring);

  /// Draws a generation in one batch.
  std::vector<ParticleErrors> score(const std::vector<Vector>& positions);

  /// Evolves the palettes for the swarm's best, and tells whether best() may have changed.
  bool follow(const Trial& leader);

  const Code& best() const { return best_; }
  const Counts& best_counts() const { return best_counts_; }

 private:
  /// The target's clusters, gathered into fewer.
  struct Grouping {
    std::vector<std::size_t> group_of;
    Palette dominant;
  };

  void pair_with_clusters(std::span<const std::uint32_t> hits, Palette& wanted);
  double error_of_worn_colors(const Vector& position, const Palette& wanted);

  SearchContext& context_;
  const Scoring& scoring_;
  PaletteGa ga_;
  std::vector<Grouping> clusterings_;  ///< Into 1, 2, 3... groups.

  // A card scores a generation so quickly that allocating these for each particle would show.
  BlockMatcher matcher_{kCoefficients};
  Vector group_hits_, group_sizes_;
  Palette worn_;

  // The last generation.
  std::vector<Code> codes_;
  std::vector<Vector> positions_;
  std::vector<Counts> counts_;
  std::vector<Palette> palettes_;

  Trial leader_;  ///< The geometry that the GA's genes belong to.
  Code best_;
  Counts best_counts_;
  Palette wanted_;
  bool is_settled_ = false;
};

}  // namespace ifsfit
