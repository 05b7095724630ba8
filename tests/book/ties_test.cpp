// How often a code gets closed forms that it does not have.
#include "book/ties.hpp"

#include "support/codes.hpp"
#include "support/harness.hpp"

namespace ifsfit::test {
namespace {

/// As a fit with this standard error would give them.
Measurement noisy_measurement(std::vector<Affine> maps, double error, Random& random) {
  for (Affine& map : maps) {
    auto numbers = coefficients(map);
    for (double& number : numbers) number += error * random.normal();
    map = affine_from(numbers);
  }
  const auto count = kCoefficients * std::ssize(maps);
  return {std::move(maps), Eigen::MatrixXd::Identity(count, count) / (error * error)};
}

bool names_a_number(const Form& form) {
  for (int map = 0; map < form.size(); ++map) {
    if (form.is_fixed(Form::place(map, Form::kRatio)) ||
        form.is_fixed(Form::place(map, Form::kAngle)))
      return true;
  }
  return false;
}

TEST(Ties, FewerThanOneRandomCodeInAHundredGetsANamedNumber) {
  constexpr int kCodes = 600;
  Random random(8);
  int named = 0;
  for (int code = 0; code < kCodes; ++code) {
    std::vector<Affine> maps(2 + code % 4);
    for (Affine& map : maps) {
      const double ratio = random.uniform(0.3, 0.7);
      map = translation({random.uniform(-0.3, 0.3), random.uniform(-0.3, 0.3)}) *
            rotation(random.angle()) *
            scaling(ratio, code % 8 < 4 ? ratio : random.uniform(0.2, 0.7));
    }
    named += names_a_number(find_ties(noisy_measurement(maps, 1e-4 * (1 + code % 7), random)).form)
                 ? 1
                 : 0;
  }
  EXPECT_LT(named, kCodes / 100);
}

TEST(Ties, TypedEntriesAreFoundInATurnedOrAStretchedPicture) {
  constexpr int kCodes = 60;
  Random random(8);
  int found = 0;
  for (int code = 0; code < kCodes; ++code) {
    const Affine frame =
        code % 2 == 0 ? rotation(random.uniform(-0.7, 0.7)) : scaling(random.uniform(0.5, 2), 1);
    const auto typed = [&] { return std::round(random.uniform(-50, 50)) / 100; };
    std::vector<Affine> own(4);
    for (Affine& map : own) map = {typed(), typed(), typed(), typed(), typed(), typed()};
    const Form form =
        find_ties(noisy_measurement(transforms_of(conjugate(code_from(own), frame)), 1e-4, random))
            .form;
    found += linear_part(form.own_map(0)) == linear_part(own[0]) ? 1 : 0;
  }
  EXPECT_GE(found, kCodes * 9 / 10);
}

TEST(Ties, TypedNumbersAreFound) {
  Random random(8);
  const std::vector maps{translation({-0.2, 0.1}) * rotation(0.4537856055) * scaling(0.62, 0.62),
                         translation({0.23, 0.11}) * rotation(-0.8203047484) * scaling(0.55, 0.55)};
  const Form form = find_ties(noisy_measurement(maps, 1e-4, random)).form;
  EXPECT_EQ(form.value(Form::place(0, Form::kRatio)), 0.62);
  EXPECT_NEAR(form.value(Form::place(1, Form::kAngle)), -0.8203047484, 1e-9);
}

}  // namespace
}  // namespace ifsfit::test
