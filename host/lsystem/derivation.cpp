// From an L-system to maps. The letter that draws most is the figure, and those in its production
// that draw as much are its copies. What else is drawn is a trunk, or joins the copies.
#include <Eigen/Dense>

#include "ifsfit/text.hpp"
#include "lsystem/effects.hpp"
#include "lsystem/normal_forms.hpp"
#include "model/checks.hpp"
#include "model/extent.hpp"

namespace ifsfit {
namespace {

constexpr double kSameInLimit = 1e-6;
constexpr double kComparedLines = 3000;
constexpr double kPenShare = 0.002;  ///< Of the view.
constexpr int kLimit = Effects::kLimit;
constexpr Affine kMirror{1, 0, 0, -1, 0, 0};

bool are_same(std::span<const Affine> one, std::span<const Affine> other,
              const Affine& change = {}) {
  return std::ranges::equal(one, other, [&](const Affine& first, const Affine& second) {
    return map_distance(first, conjugate(second, change), {}) < kSameInLimit;
  });
}

class Derivation {
 public:
  explicit Derivation(const Rewriting& system)
      : system_(system), effects_(system), depth_(std::min(system.usual_depth(), kLimit)) {
    const std::vector<Step> steps = effects_.steps_of(system.axiom, kLimit);
    require(!steps.empty(), "it draws nothing");
    figure_ = std::ranges::max(steps, {}, [](const Step& step) { return step.own.lines; }).letter;
    require(system.productions.contains(figure_), "it does not grow");
  }

  /// If `stems_absorbed`, the system's first round was done before it began.
  Model tree(bool stems_absorbed) const {
    const double unit = trunk_step(kLimit - 1);
    Model model = tree_at(kLimit);
    require(are_same(transforms_of(model.maps), transforms_of(tree_at(kLimit - 1).maps)),
            "its copies move from round to round");
    if (model.trunk) model.trunk->depth = std::max(stems_absorbed ? depth_ : depth_ - 1, 0);
    for (const Step& step : effects_.steps_of(system_.axiom, kLimit)) {
      require(step.letter == figure_, "its axiom draws more than copies of one figure");
      model.placements.push_back(conjugate(step.frame, scaling(1 / unit, 1 / unit)));
    }
    return model;
  }

  Model curve() const {
    std::vector<bool> backwards;
    std::vector<Affine> maps = copies_in(production(), kLimit - 1, chord(kLimit), backwards);
    const std::vector<Affine> earlier =
        copies_in(production(), kLimit - 2, chord(kLimit - 1), backwards);
    // Some curves bulge to the left and to the right in turn.
    const bool alternates = !are_same(maps, earlier);
    require(!alternates || are_same(maps, earlier, kMirror), "its copies move from round to round");
    for (Affine& map : maps) map = alternates ? map * kMirror : map;
    Model model{.maps = code_from(maps)};
    model.trunk = start_shape(model.maps, backwards);

    const Point own = effects_.of({figure_}, depth_).shift;
    const Affine turned = length(own) > 0 ? line_map({}, (1 / length(own)) * own) : Affine{};
    model.placements = copies_in(system_.axiom, kLimit, chord(kLimit), backwards);
    for (Affine& placement : model.placements) placement = turned * placement;
    const std::size_t joins =
        effects_.steps_of(system_.axiom, kLimit).size() - model.placements.size();
    if (model.trunk && model.trunk->joining)
      model.trunk->joining->is_closed = is_closed();
    else if (joins > 0)
      model.trunk.reset();
    return model;
  }

 private:
  using Step = Effects::Step;

  const Word& production() const { return system_.productions.at(figure_); }
  Affine chord(int depth) const { return line_map({}, effects_.of({figure_}, depth).shift); }

  /// Its last line ends where its first begins.
  bool is_closed() const {
    std::vector<Point> ends;
    system_.draw(system_.axiom, 2, [&](Point from, Point to, int /*color*/) {
      ends.insert(ends.end(), {from, to});
    });
    return !ends.empty() && length(ends.front() - ends.back()) < kSameInLimit;
  }

  /// The length of the first thing that the production draws beside its copies.
  double trunk_step(int depth) const {
    for (const Step& step : effects_.steps_of(production(), depth)) {
      if (step.letter != figure_) return step.own.length;
    }
    throw InputError("it has no trunk");
  }

  Model tree_at(int depth) const {
    const double unit = trunk_step(depth - 1);
    const double growth = unit / trunk_step(depth - 2);
    std::vector<Affine> maps;
    Trunk trunk;
    for (const Step& step : effects_.steps_of(production(), depth - 1)) {
      const Affine frame = scaling(1 / unit, 1 / unit) * step.frame;
      if (step.letter == figure_) {
        maps.push_back(frame * scaling(unit / growth, unit / growth));
        continue;
      }
      require(length(step.own.shift) > (1 - kSameInLimit) * step.own.length,
              "its trunk is not straight");
      add_stroke(trunk, frame * Point{}, frame * step.own.shift);
    }
    Model model{.maps = code_from(maps), .trunk = trunk};
    require(!maps.empty() && std::ranges::all_of(maps,
                                                 [](const Affine& map) {
                                                   return std::abs(determinant(map)) <
                                                          1 - kSameInLimit;
                                                 }),
            "its copies do not shrink");
    return model;
  }

  static void add_stroke(Trunk& trunk, Point from, Point to) {
    for (TrunkPart& part : trunk.parts) {
      const Point start = part.points.front();
      if (length(part.points.back() - from) < kSameInLimit &&
          length(to - start) > length(from - start) + length(to - from) - kSameInLimit) {
        part.points.back() = to;
        return;
      }
    }
    trunk.parts.push_back({PartKind::kStroke, {from, to}});
  }

  /// The ends of all its lines.
  std::vector<Point> points_of(char letter, int depth) const {
    std::vector<Point> points;
    system_.draw(Word{{letter}}, depth, [&](Point from, Point to, int /*color*/) {
      points.insert(points.end(), {from, to});
    });
    return points;
  }

  /// Takes the figure's drawing onto the letter's, where both lead from (0, 0) to (1, 0).
  Affine likeness_of(char letter, bool may_reverse) const {
    if (letter == figure_) return {};
    int depth = 1;
    while (depth < 10 && effects_.of({figure_}, depth + 1).lines < kComparedLines) ++depth;
    system_.check_depth(depth);
    const Affine from_own = line_map({}, effects_.of({letter}, depth).shift);
    const std::vector<Point> figure = points_of(figure_, depth);
    for (const int way : may_reverse ? std::array{0, 1, 2, 3} : std::array{0, 2, 1, 3}) {
      const bool is_backwards = way % 2 == 1;
      const Affine likeness =
          line_map({is_backwards ? 1.0 : 0, 0}, {is_backwards ? 0 : 1.0, 0}, way >= 2);
      const Affine onto = from_own * likeness * inverse(chord(depth));
      std::vector<Point> own = points_of(letter, depth);
      if (is_backwards) std::ranges::reverse(own);
      if (std::ranges::equal(figure, own, [&](Point one, Point other) {
            return length(onto * one - other) < kSameInLimit;
          }))
        return likeness;
    }
    throw InputError("it is made of several shapes");
  }

  /// In the plane in which `whole` is the line from (0, 0) to (1, 0).
  std::vector<Affine> copies_in(const Word& word, int depth, const Affine& whole,
                                std::vector<bool>& backwards) const {
    require(std::abs(determinant(whole)) > kSameInLimit, "it does not grow along a line");
    std::vector<Affine> copies;
    backwards.clear();
    const double lines = effects_.of({figure_}, depth).lines;
    for (const Step& step : effects_.steps_of(word, depth)) {
      const Affine placed = inverse(whole) * step.frame;
      if (step.own.lines < (1 - kSameInLimit) * lines) {
        require(step.own.length * singular_values(placed).larger < kSameInLimit,
                "it is made of several shapes");
        continue;
      }
      const Affine likeness = likeness_of(step.letter, &word != &system_.axiom);
      copies.push_back(placed * line_map({}, step.own.shift) * likeness);
      backwards.push_back(likeness.a < 0);
    }
    return copies;
  }

  /// A line if nothing but the copies is drawn, or else the point that single steps join.
  std::optional<Trunk> start_shape(const Code& code, const std::vector<bool>& backwards) const {
    Trunk trunk{
        .parts = {{PartKind::kStroke, {{0, 0}, {1, 0}}}}, .depth = depth_, .is_start_shape = true};
    if (effects_.steps_of(production(), kLimit - 1).size() == code.size()) return trunk;
    const auto count = std::ssize(code);
    const std::vector<Point> ends = points_of(figure_, 2);
    if (std::ssize(ends) != 2 * (count * count - 1)) return std::nullopt;
    // The point's images under all pairs of maps are the second round's corners, turned and scaled.
    Eigen::MatrixXd slopes(2 * count * count, 6);
    Eigen::VectorXd wanted(slopes.rows());
    for (std::ptrdiff_t at = 0; at < count * count; ++at) {
      const std::ptrdiff_t inner = backwards[at / count] ? count - 1 - at % count : at % count;
      const Affine m = code[at / count].transform * code[inner].transform;
      const Point corner = ends[at == 0 ? 0 : 2 * at - 1];
      slopes.row(2 * at) << m.a, m.b, corner.x, -corner.y, 1, 0;
      slopes.row(2 * at + 1) << m.c, m.d, corner.y, corner.x, 0, 1;
      wanted.segment<2>(2 * at) << -m.e, -m.f;
    }
    const Eigen::VectorXd found =
        (slopes.transpose() * slopes).ldlt().solve(slopes.transpose() * wanted);
    if (!((slopes * found - wanted).norm() < kSameInLimit)) return std::nullopt;
    trunk.parts.front().points = {{found(0), found(1)}};
    trunk.joining = Joining{backwards};
    return trunk;
  }

  const Rewriting& system_;
  Effects effects_;
  int depth_;
  char figure_ = 0;
};

Model tree_or_curve(const Rewriting& system) {
  try {
    const Rewriting absorbed = with_stems_absorbed(system);
    return Derivation(absorbed).tree(absorbed.axiom.size() < system.axiom.size());
  } catch (const InputError&) {
    const Rewriting edges = as_edge_rewriting(system);
    return Derivation(edges).curve();
  }
}

/// That of its first line. A model has none for each line.
Color first_color(const Rewriting& system) {
  std::optional<int> first;
  system.draw(system.axiom, 1, [&](Point /*from*/, Point /*to*/, int color) {
    if (!first) first = color;
  });
  return pen_color(first.value_or(0));
}

}  // namespace

Model model_of(const LSystem& system) {
  const Rewriting rewriting(system);
  try {
    Model model = with_first_copy_in_place(tree_or_curve(rewriting));
    check_model(model);
    model.view = framing_view(model);
    if (model.trunk) model.trunk->pen = kPenShare * (model.view.x1 - model.view.x0);
    const Color color = first_color(rewriting);
    if (model.trunk) model.trunk->color = color;
    for (Map& map : model.maps) {
      map.color = color;
      clear_dust(map.transform);
    }
    std::ranges::for_each(model.placements, clear_dust);
    return model;
  } catch (const InputError& error) {
    throw InputError("no maps were found for this L-system, since " + std::string(error.what()) +
                     "; `ifsfit render` draws it");
  }
}

}  // namespace ifsfit
