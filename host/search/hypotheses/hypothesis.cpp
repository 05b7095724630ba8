#include "search/hypotheses/hypothesis.hpp"

#include "search/hypotheses/settings.hpp"

namespace ifsfit {

Model Hypothesis::model() const {
  Model model = reading->target.to_model(code, rule, trunk);
  model.tone = tone;
  return model;
}

Tree::Drawing Hypothesis::draw_trunk(const Affine& to_cells, cv::Size size) const {
  return Tree(code, trunk.value_or(Trunk{}), translation({0.5, 0.5}) * to_cells, size,
              settings::kLeastSketchPoints)
      .draw();
}

}  // namespace ifsfit
