#include "search/lines/pieces.hpp"

#include "search/lines/settings.hpp"

namespace ifsfit {
namespace {

using namespace settings;

constexpr int kDeepestStage = 14, kShallowStage = 3;
constexpr int kCornerRounds = 8;
constexpr double kShortestStep = 1;  ///< In pixels.

/// What an even run along a straight line would leave of a curve.
double crookedness_of(std::span<const Point> curve) {
  std::vector<Point> line;
  while (line.size() < curve.size()) line.push_back({static_cast<double>(line.size()), 0});
  const Affine nearest = nearest_similarity(line, curve);
  double rest = 0;
  for (std::size_t at = 0; at < curve.size(); ++at)
    rest += squared_length(nearest * line[at] - curve[at]);
  return rest;
}

struct Match {
  Affine map;
  bool is_backwards = false;
  double rest = Box::kFar;
};

Match best_match(std::span<const Point> whole, std::vector<Point> piece, bool may_reverse) {
  Match best;
  for (int way = 0; way < (may_reverse ? 4 : 2); ++way) {
    if (way == 2) std::ranges::reverse(piece);
    const Affine map = nearest_similarity(whole, piece, way % 2 == 1);
    double rest = 0;
    for (std::size_t at = 0; at < whole.size(); ++at)
      rest += squared_length(map * whole[at] - piece[at]);
    rest *= (way % 2 == 1 ? kMirrorCost : 1) * (way >= 2 ? kBackwardsCost : 1);
    if (rest < best.rest) best = {map, way >= 2, rest};
  }
  return best;
}

/// Matches `whole` to each of so many equal parts of a stretch. Gives up at a misfit of `most`.
double match_parts(const TracedLine& trace, std::span<const Point> whole, double start, double end,
                   int parts, bool may_reverse, double most, std::vector<Match>& matches) {
  double rest = 0;
  double crookedness = 0;
  for (int part = 0; part < parts; ++part) {
    const double step = (end - start) / parts;
    const std::vector<Point> piece =
        trace.means(start + part * step, start + (part + 1) * step, kStretches);
    rest += matches.emplace_back(best_match(whole, piece, may_reverse)).rest;
    crookedness += crookedness_of(piece);
    if (!(rest < 2 * most * crookedness)) return Box::kFar;
  }
  return rest / crookedness;
}

CurveGuess guess_at(const TracedLine& trace, double start, int sides, int pieces) {
  const double end = start + 1.0 / sides;
  const std::vector<Point> side = trace.means(start, end, kStretches);
  std::vector<Match> matches;
  CurveGuess guess{
      .misfit = match_parts(trace, side, start, end, pieces, true, kMostPieceMisfit, matches),
      .start = start};
  if (guess.misfit > kMostPieceMisfit) return {.misfit = Box::kFar};
  for (const Match& match : std::exchange(matches, {})) {
    guess.maps.push_back(match.map);
    guess.backwards.push_back(match.is_backwards);
  }
  guess.misfit +=
      match_parts(trace, side, start, start + 1, sides, false, kMostSideMisfit, matches);
  for (const Match& match : matches) guess.placements.push_back(match.map);
  return guess;
}

/// Sides that are like the whole line are only its first round of pieces.
bool are_sides_like_whole(const TracedLine& trace, int sides) {
  std::vector<Match> unused;
  return sides > 1 && !trace.is_loop() &&
         match_parts(trace, trace.means(0, 1, kStretches), 0, 1, sides, true, kMostSideMisfit,
                     unused) < kMostSideMisfit;
}

/// The places at which the trace falls into so many like sides.
std::vector<double> starts_for(const TracedLine& trace, int sides) {
  std::vector<double> starts;
  for (int step = 0; step < (trace.is_loop() ? kStartsPerSide : 1); ++step) {
    const double start = static_cast<double>(step) / (kStartsPerSide * sides);
    std::vector<Match> unused;
    if (match_parts(trace, trace.means(start, start + 1.0 / sides, kStretches), start, start + 1,
                    sides, false, kMostSideMisfit, unused) < kMostSideMisfit)
      starts.push_back(start);
  }
  return starts;
}

/// The pieces of a true code's composites fit as well as its own, and a curve may be cut into
/// pieces in several ways.
double doubt_of(const CurveGuess& guess) {
  const bool turns_round = std::ranges::count(guess.backwards, true) > 0;
  return (guess.misfit + kMisfitNoise) * (turns_round ? kBackwardsCost : 1) *
         static_cast<double>(guess.maps.size() + guess.placements.size() + 1);
}

CurveGuess best_guess(const TracedLine& trace, std::span<const double> starts, int sides,
                      int pieces) {
  CurveGuess best{.misfit = Box::kFar};
  const auto consider = [&](double start) {
    if (CurveGuess guess = guess_at(trace, start, sides, pieces);
        doubt_of(guess) < doubt_of(best)) {
      best = std::move(guess);
    }
  };
  std::ranges::for_each(starts, consider);
  for (int halvings = 1; halvings <= 4 && trace.is_loop() && best.misfit < kMostPieceMisfit;
       ++halvings) {
    const double step = 1.0 / (kStartsPerSide * sides << halvings);
    for (const double start : {best.start - step, best.start + step}) consider(start);
  }
  return best;
}

double length_of(const TreeFit& fit) {
  const Trunk& trunk = fit.trunk();
  double growth = 0;
  for (const Map& map : fit.model.maps) growth += singular_values(map.transform).larger;
  const auto ends = line_ends(fit.model.maps, trunk);
  double own = length(ends[0][1] - ends[0][0]);
  for (int depth = 0; depth < trunk.depth; ++depth) {
    own *= growth;
    for (std::size_t map = 1; trunk.joining && map < fit.model.maps.size(); ++map)
      own += length(fit.model.maps[map].transform *
                        ends[depth].at(trunk.joining->backwards[map] ? 1 : 0) -
                    fit.model.maps[map - 1].transform *
                        ends[depth].at(trunk.joining->backwards[map - 1] ? 0 : 1));
  }
  return own * static_cast<double>(std::max<std::size_t>(fit.model.placements.size(), 1));
}

/// The corners of a filling curve one round later, in their order.
std::vector<Point> next_corners(const TreeFit& stage, const Joining& joining,
                                const std::vector<Point>& corners) {
  std::vector<Point> next;
  for (std::size_t map = 0; map < stage.model.maps.size(); ++map) {
    for (const Point corner : corners) next.push_back(stage.model.maps[map].transform * corner);
    if (joining.backwards[map]) std::reverse(next.end() - std::ssize(corners), next.end());
  }
  return next;
}

/// The pieces of a shallow stage are simpler than the whole, and joins take up a part of the
/// length. Both bend the first guess. Once the depth is known, each corner of a filling curve, or
/// the middle of each line of another, has its own place on the trace.
void fit_corners(TreeFit& stage, const Joining& joining, const TracedLine& trace, double start) {
  const auto sides = std::max<std::size_t>(stage.model.placements.size(), 1);
  const auto count =
      static_cast<std::size_t>(std::pow(stage.model.maps.size(), stage.trunk().depth));
  const bool ends_in_corners = stage.trunk().joining && !trace.is_loop();
  const double step = 1 / static_cast<double>(sides * count - (ends_in_corners ? 1 : 0));
  const std::vector<Point>& line = stage.trunk().parts.front().points;
  std::vector<Point> traced;
  while (traced.size() < sides * count) {
    const auto index = static_cast<double>(traced.size());
    traced.push_back(trace.at(ends_in_corners ? index * step : start + (index + 0.5) * step));
  }
  const auto refitted = [&](const Affine& old, std::span<const Point> from, std::size_t first) {
    return nearest_similarity(from, std::span(traced).subspan(first, from.size()),
                              determinant(old) < 0);
  };
  for (std::size_t side = 1; side < sides; ++side)
    stage.model.placements[side] =
        refitted(stage.model.placements[side], std::span(traced).first(count), side * count);
  for (int round = 0; round < kCornerRounds; ++round) {
    std::vector<Point> corners{0.5 * (line.front() + line.back())};
    for (int depth = 1; depth < stage.trunk().depth; ++depth)
      corners = next_corners(stage, joining, corners);
    for (std::size_t map = 0; map < stage.model.maps.size(); ++map) {
      std::vector<Point> own = corners;
      if (joining.backwards[map]) std::ranges::reverse(own);
      stage.model.maps[map].transform =
          refitted(stage.model.maps[map].transform, own, map * own.size());
    }
  }
}

}  // namespace

std::vector<CurveGuess> guess_curves(const TracedLine& trace, MapRange maps) {
  std::vector<CurveGuess> guesses;
  for (int sides = trace.is_loop() ? 2 : 1; sides <= kMostSides; ++sides) {
    if (are_sides_like_whole(trace, sides)) continue;
    const std::vector<double> starts = starts_for(trace, sides);
    const int most = std::min(maps.most, sides > 1 ? kMostLoopPieces : kMostOpenPieces);
    for (int pieces = std::max(maps.least, 2); pieces <= most && !starts.empty(); ++pieces) {
      if (CurveGuess guess = best_guess(trace, starts, sides, pieces);
          guess.misfit < kMostPieceMisfit)
        guesses.push_back(std::move(guess));
    }
  }
  std::ranges::stable_sort(guesses, {}, doubt_of);
  if (guesses.size() > kCurveGuesses) guesses.erase(guesses.begin() + kCurveGuesses, guesses.end());
  return guesses;
}

std::vector<TreeFit> stages_of(const CurveGuess& guess, const TracedLine& trace) {
  const Code code = code_from(guess.maps);
  double ratio = 0;
  double area = 0;
  for (const Affine& map : guess.maps) {
    ratio = std::max(ratio, singular_values(map).larger);
    area += std::abs(determinant(map));
  }
  if (ratio > kMostBranch) return {};
  const auto [from, to] = limit_ends(code, guess.backwards);
  const std::vector<Affine> placements =
      guess.placements.size() > 1 ? guess.placements : std::vector<Affine>();
  std::vector<TreeFit> stages;
  for (Trunk trunk : {Trunk{.parts = {{PartKind::kStroke, {from, to}}}},
                      Trunk{.parts = {{PartKind::kStroke, {fixed_point(mean_map(code))}}},
                      .joining = Joining{guess.backwards, trace.is_loop()}}}) {
    if (trunk.joining && area < kLeastFilling) continue;
    trunk.is_start_shape = true;
    for (trunk.depth = 2; trunk.depth <= kDeepestStage &&
                          length(to - from) * std::pow(ratio, trunk.depth) > kShortestStep;
         ++trunk.depth) {
      TreeFit stage{{.maps = code, .trunk = trunk, .placements = placements}};
      const double share = length_of(stage) / trace.length();
      if (share < kLeastLengthRatio || share > kMostLengthRatio) continue;
      if (!trunk.joining && trunk.depth <= kShallowStage) {
        stages.push_back(stage);
        stage.trunk().parts.front().points = {
            trace.at(guess.start),
            trace.at(guess.start + 1.0 / static_cast<double>(guess.placements.size()))};
      }
      if (trunk.joining || trunk.depth <= kShallowStage)
        fit_corners(stage, {guess.backwards}, trace, guess.start);
      stages.push_back(std::move(stage));
    }
  }
  return stages;
}

}  // namespace ifsfit
