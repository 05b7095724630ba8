// The chaos game for pictures that people look at: any size, any zoom, double precision.
#pragma once

#include <cstdint>
#include <vector>

#include "ifsfit/picture.hpp"
#include "model/code.hpp"
#include "render/copies.hpp"

namespace ifsfit {

class Plotter {
 public:
  explicit Plotter(const Model& model);
  Plotter(const Plotter&) = delete;
  Plotter& operator=(const Plotter&) = delete;
  ~Plotter() = default;

  /// Plays on until this many points have been drawn in all.
  void plot_until(std::int64_t points);

  /// For each pixel, 0 or 1 + the index of the last map applied to its latest point.
  const std::vector<std::uint16_t>& owners() const { return owners_; }

  Picture picture() const;

 private:
  Model model_;
  PointSource source_;
  PointSource::Walkers walker_;
  std::int64_t plotted_ = 0;
  std::vector<std::uint16_t> owners_;
};

}  // namespace ifsfit
