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
  waiting_.push_back({code, least_leaf_pixels});
}

void StageSearch::advance() {
  context_.log.enter("stage");
  if (!trial_) {
    on_trial_ = std::move(waiting_.front());
    waiting_.pop_front();
    const auto& [code, least_leaf_pixels] = on_trial_;
    if (std::ssize(code) < context_.parameters.maps.least ||
        (best_ && code.size() >= best_->code.size()))
      return;
    trial_.emplace(context_, density_.fitter(), code, least_leaf_pixels);
  }
  if (!trial_->is_done()) trial_->try_next_depth();
  if (!trial_->is_done()) return;
  if (const std::optional<StageFit>& found = trial_->best()) {
    best_ = found;
    const Code fewer = without_surplus(found->code, context_.target.frame);
    if (is_settled()) waiting_.clear();
    waiting_.push_front({fewer, kLeastLeafPixels});
  }
  trial_.reset();
}

void StageSearch::finish() {
  while (is_busy()) advance();
}

void StageSearch::try_attractor(const Code& code, double least_leaf_pixels) {
  try_code(without_surplus(code, context_.target.frame), least_leaf_pixels);
  try_code(code, least_leaf_pixels);
}

void StageSearch::try_attractor_first(const Code& code, double least_leaf_pixels) {
  std::deque<Candidate> later = std::exchange(waiting_, {});
  try_attractor(code, least_leaf_pixels);
  if (!waiting_.empty() && trial_ && !trial_->best()) {
    later.push_front(on_trial_);
    trial_.reset();
  }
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

void StageSearch::try_stage(const Code& code, int rounds) {
  context_.log.enter("stage");
  if (auto found = fit_stage_at(context_, density_.fitter(), code, rounds))
    best_ = std::move(found);
}

}  // namespace ifsfit
