// The outline search's own cost, by which it aligns codes and keeps the best. A collage may fit
// while its attractor does not, so it is the attractors that are compared.
#pragma once

#include <vector>

#include "search/core/context.hpp"
#include "search/outline/footprint.hpp"

namespace ifsfit {

struct Evaluation {
  Code code;  ///< With the probabilities that suit the picture best.
  Counts counts;
  double error = 0;  ///< Cells more than one cell from their counterpart, per edge cell of the two.
  double cost = 0;   ///< The error's logarithm and the price of the maps.
};

/// The `error` of one code from two drawings with different probabilities. A picture may have been
/// drawn either way, so neither what one leaves out nor what the other adds counts.
double edge_error(const Counts& first, const Counts& second, const Level& level);

/// Such a code draws a symmetric figure from a part of it, which is not what drew the picture.
bool holds_symmetry(const Code& code);

/// Draws each code with probabilities by area and with even ones.
std::vector<Evaluation> evaluate_codes(SearchContext& context, const Level& level,
                                       const std::vector<Code>& codes);

struct Candidate {
  Code code;                       ///< Coloured.
  std::vector<Evaluation> levels;  ///< One for each level of the target.
  std::vector<Footprint> footprints;
  double miscolored = 0;      ///< The share of probes that only maps of another colour cover.
  bool spans_colors = false;  ///< One copy lies over two colours, as two true ones joined would.
  double penalty = 0;  ///< For colours that are not explained, and for maps that add nothing.
  double cost = 0;

  double error() const { return levels.back().error; }
};

class CandidateRanking {
 public:
  CandidateRanking(SearchContext& context, const Coverage& coverage)
      : context_(context), coverage_(coverage) {}

  /// Aligns the codes from coarse to fine, dropping at each level those that fall behind the
  /// best. Tells whether one of them won by a notable margin.
  bool submit(std::vector<Code> codes);

  /// The same for codes that differ from the best in details, which only the finest level shows.
  /// Each may cost `allowance` more than the best and still replace it.
  bool submit_variants(std::vector<Code> codes, double allowance = 0);

  /// Makes this code the best, whatever its cost.
  void replace_best(const Code& code);

  /// After the coverage has changed.
  void renew_footprints();

  /// The best first.
  const std::vector<Candidate>& candidates() const { return candidates_; }
  const Candidate& best() const { return candidates_.front(); }

  /// Counts the changes of the best.
  int revision() const { return revision_; }

  /// Whether the colours are such as label maps, and are to be used.
  bool colors_label_maps() const;

 private:
  std::vector<Evaluation> polish(const Level& level, const std::vector<Code>& codes,
                                 double to_beat);
  bool is_simpler(const Code& code) const { return code.size() < best().code.size(); }
  Candidate complete(std::vector<Evaluation> levels) const;
  double color_cost(double miscolored) const;
  bool admit(std::vector<std::vector<Evaluation>> records, double allowance);

  SearchContext& context_;
  const Coverage& coverage_;
  std::vector<Candidate> candidates_;
  int revision_ = 0;
};

}  // namespace ifsfit
