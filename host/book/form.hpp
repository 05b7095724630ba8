// A code as the image, under a frame, of one in its own coordinates. Each number is free, tied to
// another, or fixed; those that are not fixed are fitted to what was measured.
#pragma once

#include <Eigen/Core>

#include "model/code.hpp"

namespace ifsfit {

/// Maps in a plane in which the figure has a size of about 1, and the inverse of the covariance of
/// their coefficients.
struct Measurement {
  std::vector<Affine> maps;
  Eigen::MatrixXd information;
};

/// In radians, of a frame that does not mirror: it is a turn followed by a stretch.
inline double turn_of(const Affine& frame) {
  return std::atan2(frame.c - frame.b, frame.a + frame.d);
}

/// The frame's stretch and size, with neither its turn nor its shift.
inline Affine unturned(const Affine& frame) {
  return linear_part(frame) * rotation(-turn_of(frame));
}

/// The frame's stretch alone, with neither its turn nor its size.
inline Affine plane_stretch_of(const Affine& frame) {
  const double shrink = 1 / std::sqrt(determinant(frame));
  return unturned(frame) * scaling(shrink, shrink);
}

/// The errors of a map in the plane, as those of the same map in a frame.
Affine errors_in(const Affine& frame, const Affine& errors);

class Form {
 public:
  /// The frame's numbers come first. The stretch is along the axes, and along the diagonals.
  enum : int { kSize, kTurn, kStretch, kShear, kLeft, kBottom, kFrameNumbers };
  /// A similarity has these in the place of a and b, and no c or d.
  enum : int { kRatio, kAngle, kShiftX = 4, kShiftY };
  static constexpr int kFixed = -1;

  /// All is free. The frame starts as the identity.
  Form(const std::vector<Affine>& maps, bool as_similarities);

  static int place(int map, int number) { return kFrameNumbers + kCoefficients * map + number; }
  int size() const { return static_cast<int>(mirrors_.size()); }
  bool has_similarities() const { return has_similarities_; }
  bool is_mirrored(int map) const { return mirrors_[map]; }
  double value(int place) const { return values_[place]; }
  bool is_fixed(int place) const { return owners_[place] == kFixed; }
  /// The place whose number this one shares, or itself.
  int owner(int place) const { return owners_[place]; }

  /// With all that are tied to it.
  void fix(int place, double value);
  void tie(int place, int to);
  void free(int place) { owners_[place] = place; }

  Affine frame() const;
  Affine own_map(int map) const;
  std::vector<Affine> plane_maps() const;
  /// Frees the frame's numbers too. The frame must not mirror.
  void set_frame(const Affine& frame);
  /// Moves to other coordinates. The maps in the plane stay about the same.
  void reframe(const Affine& frame);

  /// Returns chi-square.
  double fit(const Measurement& measured);
  /// Of a free number after the last fit, if the frame's gauge does not move it.
  double error(int place) const { return errors_[owners_[place]]; }

 private:
  Eigen::VectorXd misfit(const Measurement& measured) const;
  void read_map(int map, const Affine& own);

  bool has_similarities_;
  std::vector<bool> mirrors_;
  std::vector<double> values_, errors_;
  std::vector<int> owners_;
};

}  // namespace ifsfit
