#include "optimise/block_matcher.hpp"

namespace ifsfit {

void BlockMatcher::measure(const Vector& from, const Vector& to, auto block) {
  others_ = to.size() / block;
  partners_.assign(from.size() / block, std::nullopt);
  distances_.resize(partners_.size() * others_);
  double* next = distances_.data();
  for (std::size_t own = 0; own < from.size(); own += block) {
    for (std::size_t other = 0; other < to.size(); other += block) {
      double sum = 0;
      for (std::size_t axis = 0; axis < block; ++axis) {
        const double gap = from[own + axis] - to[other + axis];
        sum += gap * gap;
      }
      *next++ = sum;
    }
  }
}

BlockMatcher::Nearest BlockMatcher::nearest_free(std::size_t own) const {
  Nearest nearest;
  for (std::size_t other = 0; other < others_; ++other) {
    const double distance = distances_[own * others_ + other] + barred_[other];
    nearest.block = distance < nearest.distance ? other : nearest.block;
    nearest.distance = std::min(nearest.distance, distance);
  }
  return nearest;
}

std::size_t BlockMatcher::nearest_to(std::size_t own) const {
  const double* row = &distances_[own * others_];
  return std::min_element(row, row + others_) - row;
}

const Partners& BlockMatcher::match(const Vector& from, const Vector& to) {
  // Loops of a known length are unrolled, and nearly all blocks are a map's six coefficients.
  constexpr std::integral_constant<std::size_t, 6> kUsualBlock;
  if (block_ == kUsualBlock)
    measure(from, to, kUsualBlock);
  else
    measure(from, to, block_);
  barred_.assign(others_, 0);
  unpaired_.resize(partners_.size());
  for (std::size_t own = 0; own < unpaired_.size(); ++own) unpaired_[own] = nearest_free(own);
  for (std::size_t left = std::min(unpaired_.size(), others_); left > 0;) {
    const auto best = std::ranges::min_element(unpaired_, {}, &Nearest::distance);
    if (!(best->distance < kInfeasible)) break;
    const std::size_t own = best - unpaired_.begin();
    if (barred_[best->block] != 0) {
      *best = nearest_free(own);
      continue;
    }
    partners_[own] = best->block;
    barred_[best->block] = best->distance = kInfeasible;
    --left;
  }
  return partners_;
}

}  // namespace ifsfit
