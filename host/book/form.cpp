#include "book/form.hpp"

#include <numeric>

#include "optimise/least_squares.hpp"

namespace ifsfit {

Affine errors_in(const Affine& frame, const Affine& errors) {
  const auto squares = [](const Affine& m) {
    return Affine{m.a * m.a, m.b * m.b, m.c * m.c, m.d * m.d, m.e * m.e, m.f * m.f};
  };
  Coefficients own = coefficients(squares(inverse(linear_part(frame))) * squares(errors) *
                                  squares(linear_part(frame)));
  for (double& error : own) error = std::sqrt(error);
  return affine_from(own);
}

Form::Form(const std::vector<Affine>& maps, bool as_similarities)
    : has_similarities_(as_similarities),
      values_(place(static_cast<int>(maps.size()), 0)),
      owners_(values_.size()) {
  std::iota(owners_.begin(), owners_.end(), 0);
  for (int map = 0; map < std::ssize(maps); ++map) {
    mirrors_.push_back(determinant(maps[map]) < 0);
    read_map(map, maps[map]);
    if (as_similarities) owners_[place(map, 2)] = owners_[place(map, 3)] = kFixed;
  }
}

void Form::read_map(int map, const Affine& own) {
  Coefficients numbers = coefficients(own);
  const double mirror = mirrors_[map] ? -1 : 1;
  if (has_similarities_)
    numbers = {std::sqrt(std::abs(determinant(own))),
               std::atan2(own.c - mirror * own.b, own.a + mirror * own.d),
               0,
               0,
               own.e,
               own.f};
  for (int number = 0; number < kCoefficients; ++number) {
    if (owners_[place(map, number)] == place(map, number))
      values_[place(map, number)] = numbers[number];
  }
}

void Form::fix(int place, double value) {
  const int shared = owners_[place];
  for (int other = 0; other < std::ssize(values_); ++other) {
    if (other != place && (shared == kFixed || owners_[other] != shared)) continue;
    values_[other] = value;
    owners_[other] = kFixed;
  }
}

void Form::tie(int place, int to) {
  owners_[place] = owners_[to];
  values_[place] = values_[to];
}

Affine Form::frame() const {
  const double size = std::exp(values_[kSize]);
  const double along = values_[kStretch];
  const double across = values_[kShear];
  return Affine{size * (1 + along), size * across,  size * across,
                size * (1 - along), values_[kLeft], values_[kBottom]} *
         rotation(values_[kTurn]);
}

Affine Form::own_map(int map) const {
  const std::span own = std::span(values_).subspan(place(map, 0));
  if (!has_similarities_) return affine_from(own);
  return translation({own[kShiftX], own[kShiftY]}) * rotation(own[kAngle]) *
         scaling(own[kRatio], mirrors_[map] ? -own[kRatio] : own[kRatio]);
}

std::vector<Affine> Form::plane_maps() const {
  const Affine to_plane = frame();
  const Affine back = inverse(to_plane);
  std::vector<Affine> maps(size());
  for (int map = 0; map < size(); ++map) maps[map] = to_plane * own_map(map) * back;
  return maps;
}

void Form::set_frame(const Affine& frame) {
  const Affine stretch = unturned(frame);
  const double trace = stretch.a + stretch.d;
  const std::array numbers{std::log(trace / 2),
                           turn_of(frame),
                           (stretch.a - stretch.d) / trace,
                           (stretch.b + stretch.c) / trace,
                           frame.e,
                           frame.f};
  for (int number = 0; number < kFrameNumbers; ++number) {
    values_[number] = numbers.at(number);
    free(number);
  }
}

void Form::reframe(const Affine& frame) {
  const std::vector<Affine> maps = plane_maps();
  set_frame(frame);
  for (int map = 0; map < size(); ++map) read_map(map, conjugate(maps[map], inverse(frame)));
}

Eigen::VectorXd Form::misfit(const Measurement& measured) const {
  Eigen::VectorXd gaps(kCoefficients * size());
  const std::vector<Affine> maps = plane_maps();
  for (int map = 0; map < size(); ++map)
    std::ranges::copy(coefficients(shifted(maps[map], -1, measured.maps[map])),
                      &gaps(kCoefficients * map));
  return gaps;
}

double Form::fit(const Measurement& measured) {
  constexpr int kSteps = 3;
  constexpr double kNudge = 1e-6;
  std::vector<int> unknowns;
  for (int at = 0; at < std::ssize(owners_); ++at) {
    if (owners_[at] == at) unknowns.push_back(at);
  }
  const auto count = std::ssize(unknowns);
  const auto move = [&](int owner, double by) {
    for (std::size_t at = 0; at < values_.size(); ++at)
      values_[at] += owners_[at] == owner ? by : 0;
  };
  errors_.assign(values_.size(), 0);
  NormalEquations equations;
  const auto linearise = [&] {
    Eigen::MatrixXd slopes(measured.information.rows(), count);
    for (int index = 0; index < count; ++index) {
      move(unknowns[index], kNudge);
      slopes.col(index) = misfit(measured);
      move(unknowns[index], -2 * kNudge);
      slopes.col(index) = (slopes.col(index) - misfit(measured)) / (2 * kNudge);
      move(unknowns[index], kNudge);
    }
    const Eigen::MatrixXd weighed = measured.information * slopes;
    equations = {slopes.transpose() * weighed, -weighed.transpose() * misfit(measured),
                 Eigen::VectorXd(count)};
    // The frame and the maps can move together and change nothing. Then the frame stays.
    for (int index = 0; index < count; ++index)
      equations.resistance(index) =
          measured.information.trace() * (unknowns[index] < kFrameNumbers ? 1e-9 : 1e-14);
    return equations;
  };
  if (count > 0) {
    solve_least_squares(kSteps, std::array{StepTrial{1}}, linearise,
                        [&](const Eigen::VectorXd& change) {
                          for (int index = 0; index < count; ++index)
                            move(unknowns[index], change(index));
                          return change.norm() > kNudge ? StepResult::kTaken : StepResult::kSettled;
                        });
    const Eigen::MatrixXd covariance =
        equations.solver(1).solve(Eigen::MatrixXd::Identity(count, count));
    for (int index = 0; index < count; ++index)
      errors_[unknowns[index]] = std::sqrt(covariance(index, index));
  }
  const Eigen::VectorXd gaps = misfit(measured);
  return gaps.dot(measured.information * gaps);
}

}  // namespace ifsfit
