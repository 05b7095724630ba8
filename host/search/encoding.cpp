#include "search/encoding.hpp"

#include "search/settings.hpp"

namespace ifsfit {

Vector flatten(const Code& code) {
  Vector position;
  for (const Map& map : code)
    std::ranges::copy(coefficients(map.transform), std::back_inserter(position));
  return position;
}

Code unflatten(const Vector& position) {
  Code code;
  for (std::size_t at = 0; at < position.size(); at += kCoefficients)
    code.push_back({affine_from(std::span(position).subspan(at))});
  weigh_by_area(code);
  return code;
}

// The three inequalities say together that the larger singular value is below 1.
bool is_contraction(const Affine& map) { return singular_values(map).larger < 1; }

MapSpace::MapSpace(const Target& target)
    : picture_(image_of({{target.view.x0, target.view.y0}, {target.view.x1, target.view.y1}},
                        inverse(target.to_user_plane))) {}

Affine MapSpace::random_contraction(Random& random) const {
  const auto entry = [&] { return random.uniform(-1, 1); };
  for (;;) {
    const Affine map{entry(),
                     entry(),
                     entry(),
                     entry(),
                     random.uniform(picture_.low.x, picture_.high.x),
                     random.uniform(picture_.low.y, picture_.high.y)};
    if (singular_values(map).larger < settings::kMostRadius) return map;
  }
}

void MapSpace::confine(std::span<double> position) const {
  for (; position.size() >= kCoefficients; position = position.subspan(kCoefficients)) {
    for (double& entry : position.first(4)) entry = std::clamp(entry, -1.0, 1.0);
    const double excess = singular_values(affine_from(position)).larger / settings::kMostRadius;
    for (double& entry : position.first(4)) entry /= std::max(excess, 1.0);
    position[4] = std::clamp(position[4], picture_.low.x, picture_.high.x);
    position[5] = std::clamp(position[5], picture_.low.y, picture_.high.y);
  }
}

double Arena::shape_error(Counts counts, Fitness fitness) const {
  if (as_published) counts.drawn -= counts.escaped;
  const Overlap overlap = overlap_of(counts, level);
  if (fitness == Fitness::kIou) return 1 - overlap.iou();
  const Grid& grid = level.canvas->grid;
  return static_cast<double>(overlap.mismatches()) /
         (as_published ? (grid.width - 2) * (grid.height - 2) : level.canvas->ink_cells);
}

Objective shape_objective(Workshop& workshop, const Arena& arena, const Decoder& decode) {
  return [&workshop, arena, decode](const std::vector<Vector>& positions) {
    std::vector<Code> codes;
    std::vector<std::size_t> owners;
    for (std::size_t index = 0; index < positions.size(); ++index) {
      if (auto code = decode(positions[index])) {
        codes.push_back(std::move(*code));
        owners.push_back(index);
      }
    }
    const Scores scores = workshop.score(arena.level, codes, arena.walk);
    Vector values(positions.size(), kInfeasible);
    for (std::size_t slot = 0; slot < owners.size(); ++slot)
      values[owners[slot]] = arena.shape_error(scores.counts[slot], workshop.parameters.fitness);
    return values;
  };
}

Monitor publishing_monitor(Workshop& workshop, const Arena& arena, const Decoder& decode) {
  return [&workshop, arena, decode, published = kInfeasible](const Trial& best) mutable {
    workshop.journal.count_iteration();
    const std::optional<Code> code = best.value < published ? decode(best.position) : std::nullopt;
    if (code) {
      published = best.value;
      workshop.publish(*code, workshop.score(arena.level, {&*code, 1}, arena.walk).counts.front(),
                       arena.level);
    }
    return true;
  };
}

}  // namespace ifsfit
