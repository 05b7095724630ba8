#include "search/stage/stage_search.hpp"

#include "search/core/settings.hpp"
#include "search/outline/tilings.hpp"
#include "search/stage/settings.hpp"

namespace ifsfit {
namespace {

using namespace settings;

/// Small surplus maps fill out the fat pieces of a stage, and so do two maps on one piece.
Code without_surplus(Code code, const Affine& frame) {
  const auto area = [](const Map& map) { return std::abs(determinant(map.transform)); };
  std::ranges::stable_sort(code, std::ranges::greater(), area);
  Code kept;
  for (const Map& map : code) {
    const auto shares_piece = [&](const Map& other) {
      return length(other.transform * frame * Point{} - map.transform * frame * Point{}) <
             kSamePiece * std::sqrt(area(map));
    };
    if (area(map) >= kSmallMapArea * area(code.front()) && std::ranges::none_of(kept, shares_piece))
      kept.push_back(map);
  }
  normalise_probabilities(kept);
  return kept;
}

}  // namespace

void StageSearch::try_code(const Code& code, double least_leaf_pixels) {
  const auto is_alike = [&](const Code& other) {
    return have_same_maps(code, other, context_.target.frame, kSameMaps);
  };
  // A map that crushes the figure to a line draws a trunk, and no piece of a stage.
  const auto crushes = [](const Map& map) {
    const auto [larger, smaller] = singular_values(map.transform);
    return larger > kThinnestPiece * smaller;
  };
  if (std::ranges::any_of(tried_, is_alike) || std::ranges::any_of(code, crushes)) return;
  tried_.push_back(code);
  waiting_.push_back({code, deepest_stage(context_.target, code, least_leaf_pixels)});
}

void StageSearch::advance() {
  context_.log.enter("stage");
  auto& [code, most_rounds, rounds, found] = waiting_.front();
  const bool is_wanted = std::ssize(code) >= std::max(context_.parameters.maps.least, 2) &&
                         (!best_ || code.size() < best_->model.maps.size());
  if (is_wanted && rounds <= most_rounds) {
    std::optional<TreeFit> own = fit_stage(context_, fitter_, code, rounds++);
    // One more round may draw the same lines in halves.
    const bool is_closer =
        own && (!found || own->priced_error() + kCornerPrice < found->priced_error());
    if (is_closer) found = std::move(own);
    if (rounds <= most_rounds && (!found || is_closer)) return;
  }
  const std::optional<TreeFit> closest = std::move(found);
  waiting_.pop_front();
  if (!closest) return;
  best_ = closest;
  if (is_settled()) waiting_.clear();
  const Code fewer = without_surplus(closest->model.maps, context_.target.frame);
  waiting_.push_front({fewer, deepest_stage(context_.target, fewer, kLeastLeafPixels)});
}

void StageSearch::finish() {
  while (is_busy()) advance();
}

void StageSearch::try_attractor(const Code& code, double least_leaf_pixels) {
  try_code(without_surplus(code, context_.target.frame), least_leaf_pixels);
  try_code(code, least_leaf_pixels);
}

void StageSearch::try_attractor_first(const Code& code, double least_leaf_pixels) {
  if (is_busy() && waiting_.front().best) return try_attractor(code, least_leaf_pixels);
  std::deque<Candidate> later = std::exchange(waiting_, {});
  try_attractor(code, least_leaf_pixels);
  std::ranges::move(later, std::back_inserter(waiting_));
}

void StageSearch::try_tilings() {
  context_.log.enter("cover");
  for (const Code& code : tilings(context_, Coverage(context_))) try_code(code, kLeastLeafPixels);
}

void StageSearch::try_tribes() {
  context_.log.enter("evolve");
  for (const Code& code : density_.collage_winners()) try_code(code, kLeastLeafPixels);
}

}  // namespace ifsfit
