// A picture made ready for the search's parts, so that each can be tried alone.
#pragma once

#include "cpu/host_backends.hpp"
#include "model/extent.hpp"
#include "search/hypotheses/verdict.hpp"
#include "search/pipeline.hpp"

namespace ifsfit::test {

struct Workbench {
  explicit Workbench(Picture picture, FitOptions given = {})
      : options(std::move(given)),
        input(examine(std::move(picture), options)),
        reading(std::make_shared<Reading>(
            make_reading(input.picture, input.ink, input.clusters, options.tone))),
        context(*backend, reading->target, input.parameters, input.log, 1),
        judge(input.picture, input.ink, options) {}

  /// The model's view must be that of the picture.
  Hypothesis hypothesis(const Model& model) const {
    const Affine to_plane = inverse(reading->target.to_pixels()) * plane_to_pixels(model.view);
    Hypothesis own{conjugate(model, to_plane), reading};
    normalise_probabilities(own.maps);
    return own;
  }
  double score(const Model& model) { return judge.score(context, hypothesis(model)); }
  Verdict verdict(const Model& model) { return judge.verdict(context, hypothesis(model)); }

  std::unique_ptr<Backend> backend = make_cpu_backend();
  FitOptions options;
  FitInput input;
  ReadingPtr reading;
  SearchContext context;
  Judge judge;
};

}  // namespace ifsfit::test
