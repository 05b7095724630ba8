#include "support/systems.hpp"

#include "ifsfit/render.hpp"
#include "model/extent.hpp"
#include "support/codes.hpp"

namespace ifsfit::test {

Model ruled_after_repeats(int size) {
  constexpr int kCorners = 4;
  const Code ring = ruled_ring(kCorners, 0.5, {}, size).maps;
  Model model{.maps = ring, .rule = Rule(2 * ring.size(), std::vector<double>(2 * ring.size()))};
  model.maps.insert(model.maps.end(), ring.begin(), ring.end());
  normalise_probabilities(model.maps);
  // The second four are the maps when they come for the second time running.
  for (int last = 0; last < 2 * kCorners; ++last) {
    for (int next = 0; next < kCorners; ++next) {
      const int step = (next - last + 2 * kCorners) % kCorners;
      model.rule[last][step == 0 ? next + kCorners : next] =
          last >= kCorners && step % 2 == 1 ? 0 : 1;
    }
  }
  model.view = resized(framing_view(model), size, size);
  return model;
}

Model pruned_tree(int size) {
  Random random(1);
  Model tree = branching_tree(3, 5, size, random);
  tree.rule = {{0, 1, 1}, {1, 0, 1}, {1, 1, 0}};
  return tree;
}

Model placed_curves(int size) {
  Model model = in_black(textbook_model("koch", size));
  for (const int side : {0, 1, 2})
    model.placements.push_back(conjugate(rotation(2 * std::numbers::pi * side / 3),
                                         translation({0.5, -std::sqrt(3) / 6})));
  model.view = resized(framing_view(model), size, size);
  return model;
}

}  // namespace ifsfit::test
