// One reading of the picture, prepared for any method.
#pragma once

#include "picture/shading.hpp"
#include "search/core/context.hpp"

namespace ifsfit {

struct Reading {
  Reading(Ink found, ColorClusters colors, Backend& backend, const Parameters& parameters,
          SearchLog& log, std::uint64_t seed)
      : ink(std::move(found)),
        clusters(std::move(colors)),
        target(make_target(clusters, ink.background, ink.cut)),
        context(backend, target, parameters, log, seed) {}
  Reading(const Reading&) = delete;
  Reading& operator=(const Reading&) = delete;
  ~Reading() = default;

  Ink ink;
  ColorClusters clusters;
  Target target;
  SearchContext context;
  int figures = 1;  ///< How many the picture holds, read this way.
};

}  // namespace ifsfit
