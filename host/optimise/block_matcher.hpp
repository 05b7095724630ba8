// Positions of a swarm are unordered lists of blocks, so two must be paired off to be compared.
#pragma once

#include <optional>

#include "optimise/problem.hpp"

namespace ifsfit {

/// For each block of one position, the block of another that it pairs with, if there are enough.
using Partners = std::vector<std::optional<std::size_t>>;

/// It keeps its memory, since a swarm asks for hundreds of pairings in each move.
class BlockMatcher {
 public:
  explicit BlockMatcher(std::size_t block) : block_(block) {}

  /// The nearest pairs come first. The result holds until the next call.
  const Partners& match(const Vector& from, const Vector& to);

  /// In the last pairing, whether that other block was taken or not.
  std::size_t nearest_to(std::size_t own) const;

 private:
  struct Nearest {
    double distance = kInfeasible;
    std::size_t block = 0;
  };

  void measure(const Vector& from, const Vector& to, auto block);
  Nearest nearest_free(std::size_t own) const;

  std::size_t block_, others_ = 0;
  Vector distances_;  ///< Squared, in a row for each block of `from`.
  Vector barred_;     ///< For each block of `to`: 0, or infinity once it is taken.
  std::vector<Nearest> unpaired_;
  Partners partners_;
};

inline Partners match_blocks(const Vector& from, const Vector& to, std::size_t block) {
  return BlockMatcher(block).match(from, to);
}

}  // namespace ifsfit
