// Damped least squares on the host: the method of Levenberg and Marquardt.
#pragma once

#include <Eigen/Cholesky>
#include <span>

namespace ifsfit {

/// A step `change` is best where `matrix * change = pull`.
struct NormalEquations {
  Eigen::MatrixXd matrix;
  Eigen::VectorXd pull;
  Eigen::VectorXd resistance = {};  ///< What a damping of 1 adds to the matrix's diagonal.

  /// Asks, with this stiffness, that the step change the sum `tie * unknowns` by `change`.
  void hold(const Eigen::VectorXd& tie, double change, double stiffness) {
    matrix += stiffness * tie * tie.transpose();
    pull += stiffness * change * tie;
  }

  Eigen::LDLT<Eigen::MatrixXd> solver(double damping) const {
    Eigen::MatrixXd damped = matrix;
    damped.diagonal() += damping * resistance;
    return damped.ldlt();
  }
};

/// One way to take a step.
struct StepTrial {
  double damping;
  double length = 1;  ///< As a share of the best step's.
};

enum class StepResult {
  kRefused,
  kTaken,
  kSettled,  ///< It was taken, and gained too little for another to pay.
};

/// Takes up to so many steps. `linearise()` gives the equations at the present unknowns, and
/// `offer(change)` moves those if that gains. The trials are offered in turn until one does.
template <class Linearise, class Offer>
void solve_least_squares(int steps, std::span<const StepTrial> trials, const Linearise& linearise,
                         const Offer& offer) {
  StepResult result = StepResult::kTaken;
  for (int step = 0; step < steps && result == StepResult::kTaken; ++step) {
    const NormalEquations equations = linearise();
    result = StepResult::kRefused;
    for (auto trial = trials.begin(); trial != trials.end() && result == StepResult::kRefused;
         ++trial) {
      const Eigen::VectorXd change = equations.solver(trial->damping).solve(equations.pull);
      if (change.allFinite()) result = offer(Eigen::VectorXd(trial->length * change));
    }
  }
}

}  // namespace ifsfit
