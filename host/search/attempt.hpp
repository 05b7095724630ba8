// The searches on one reading of the picture, and which of them has the best code.
#pragma once

#include "search/measure/stage.hpp"
#include "search/outline/cover_search.hpp"
#include "search/reading.hpp"

namespace ifsfit {

class Attempt {
 public:
  Attempt(std::unique_ptr<Reading> reading, std::optional<Shading> shading);

  /// Only the leading attempt's codes become the fit's result.
  void set_leading(bool leads);

  /// Takes `init`, or any code, as the best so far. That comes first.
  void start(const std::optional<Code>& init);
  /// Judges that code, without a search.
  bool start_is_exact();
  /// A few rounds, which find an easy code.
  void glance();
  /// Finds most codes that can be found, in a second or two. A second call does nothing.
  void search_briefly();
  /// Keeps a stage of these maps, which another reading found, if it explains this one too.
  void try_as_stage(const Model& model, int rounds);
  /// Goes on for as long as there is hope, and then settles for a likeness.
  void search_at_length();
  /// Fits the probabilities, and refines.
  void finish();

  bool is_explained() const;
  bool has_outline_code() const { return source_ == Source::kOutline; }
  bool may_be_stage() const { return !is_shaded_ && target_.may_be_stage(); }
  /// The verdict on the last code that was published.
  bool is_exact(const Code& code) const;
  /// The shading is a density, which tells more than any reading of the outline.
  bool trusts_shading() const {
    return source_ == Source::kMeasure &&
           (measure_->shading().blur > 0 || measure_->shading().curve);
  }
  /// Both are of the outline search's best code on the coarse level, where readings compare.
  double error() const { return ranking_.best().levels.front().error; }
  double cost() const { return ranking_.best().levels.front().cost; }
  /// The code has maps of very unequal size, as when small ones follow a cut.
  bool may_be_patched() const;
  /// Nearly all of the outline search's best attractor is on the ink.
  bool lies_on_ink() const;
  const Code& outline_code() const { return ranking_.best().code; }

  Reading& reading() { return *reading_; }
  const std::optional<StageFit>& stage() const { return stage_; }

 private:
  enum class Source { kOutline, kMeasure, kStage, kLikeness };

  bool is_blurred() const { return is_shaded_ && measure_->shading().blur > 0; }
  bool is_unsettled_cut() const;
  bool may_hide_maps() const;
  bool search_outline(int most_rounds, double time_share, bool follows_up = true);
  void search_measure(int rounds, double time_share);
  bool settles_as_stage(const Code& code, double least_leaf_pixels);
  void search_stage(int rounds);
  void choose_between_outline_and_measure();
  void settle_for_likeness();
  void finish_outline(Code code);
  void publish();

  std::unique_ptr<Reading> reading_;
  SearchContext& context_;
  const Target& target_;
  Coverage coverage_;
  CandidateRanking ranking_;
  CoverSearch covers_;
  std::optional<MeasureSearch> measure_;  ///< On the shading, or else on the ink as a density.
  std::optional<StageFit> stage_;
  std::vector<std::vector<Affine>> tried_as_stages_;
  Code likeness_;
  bool is_shaded_;
  bool leads_ = false;
  bool has_searched_briefly_ = false;
  bool outline_is_exact_ = false;
  Source source_ = Source::kOutline;
};

}  // namespace ifsfit
