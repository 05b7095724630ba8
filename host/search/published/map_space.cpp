#include "search/published/map_space.hpp"

namespace ifsfit {

// The three inequalities say together that the larger singular value is below 1.
bool is_contraction(const Affine& map) { return singular_values(map).larger < 1; }

MapSpace::MapSpace(const SearchContext& context)
    : picture_(image_of({{},
                         {static_cast<double>(context.target.view.width),
                          static_cast<double>(context.target.view.height)}},
                        inverse(context.target.to_pixels()))),
      most_(context.parameters.max_contraction) {}

Affine MapSpace::random_contraction(Random& random) const {
  const auto entry = [&] { return random.uniform(-1, 1); };
  for (;;) {
    const Affine map{entry(),
                     entry(),
                     entry(),
                     entry(),
                     random.uniform(picture_.low.x, picture_.high.x),
                     random.uniform(picture_.low.y, picture_.high.y)};
    if (singular_values(map).larger < 1)
      return translation({map.e, map.f}) * scaling(most_, most_) * linear_part(map);
  }
}

Code MapSpace::random_code(int maps, Random& random) const {
  Code code(maps);
  for (Map& map : code) map.transform = random_contraction(random);
  weigh_by_area(code);
  return code;
}

void MapSpace::confine(std::span<double> position) const {
  for (; position.size() >= kCoefficients; position = position.subspan(kCoefficients)) {
    for (double& entry : position.first(4)) entry = std::clamp(entry, -1.0, 1.0);
    const double excess = singular_values(affine_from(position)).larger / most_;
    for (double& entry : position.first(4)) entry /= std::max(excess, 1.0);
    position[4] = std::clamp(position[4], picture_.low.x, picture_.high.x);
    position[5] = std::clamp(position[5], picture_.low.y, picture_.high.y);
  }
}

}  // namespace ifsfit
