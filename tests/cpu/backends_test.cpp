// The host's back ends, on cases whose answers are known.
#include <hwy/targets.h>

#include <complex>
#include <set>

#include "cpu/host_backends.hpp"
#include "devices/agreement.hpp"
#include "model/julia.hpp"
#include "support/harness.hpp"

namespace ifsfit::test {
namespace {

TEST(Reference, CountsCellsAsDefined) {
  const Grid grid = make_grid(40, 10);
  std::vector<std::uint8_t> labels(grid.cells());
  for (const int column : {5, 31, 20}) labels[4 * grid.stride + column] = 1;
  // Maps that each draw one cell: on ink, beside ink across a word's end, astray, and off the grid.
  CodeBatch codes;
  codes.add(
      code_from(std::array<Affine, 4>{
          {{0, 0, 0, 0, 5, 4}, {0, 0, 0, 0, 32, 5}, {0, 0, 0, 0, 12, 4}, {0, 0, 0, 0, 99, 4}}}),
      {});
  const Scores scores = make_reference_backend()->run(ScoreCall{
      std::make_shared<Canvas>(grid, labels, 1), codes, make_walk(1, 1000), ColorHits::kCount});
  EXPECT_TRUE(
      same_bits(scores.counts, {{.drawn = 4, .common = 1, .stray = 2, .missed = 1, .escaped = 1}}));
  EXPECT_THAT(scores.hits, testing::ElementsAre(testing::Gt(90U), 0, 0, 0));
}

TEST(Reference, SumsColorDifferences) {
  EXPECT_THAT(make_reference_backend()->run(ColorCall{{{1, 2, 3}, {0, 255, 0}}, {{2, 2, 2}}}),
              testing::ElementsAre(2, 257));
}

TEST(Reference, TakesThePrincipalRootInEveryDirection) {
  for (int degree = 2; degree <= kMostJuliaPower; ++degree) {
    EXPECT_LT(detail::modulus(detail::complex_root({0, 0}, degree)), 0.01);
    for (int angle = -179; angle <= 180; ++angle) {
      const std::complex<double> point =
          std::polar(std::pow(3, angle % 5 - 1), angle * std::numbers::pi / 180);
      const auto [x, y] = detail::complex_root(field_point({point.real(), point.imag()}), degree);
      EXPECT_LT(std::abs(std::complex<double>(x, y) / std::pow(point, 1.0 / degree) - 1.0), 1e-5)
          << degree << " at " << angle;
    }
  }
}

TEST(Reference, SumsAFieldAtEveryPreimage) {
  // The roots of 4 are 2 and -2; those of -1 lie between cells; and those of 9 beyond the field.
  EdgeField edges{6, 4, std::vector<float>(24)};
  edges.values[6 + 0] = 1;
  edges.values[6 + 4] = 10;
  edges.values[0 + 2] = 200;
  edges.values[12 + 2] = 2000;
  const PreimageCall call{
      std::make_shared<EdgeField>(edges), {{{-1, 0}, {5, 0}, {2, 1}, {1, -0.5}, {-1, 0}, 2}}, 3, 1};
  EXPECT_THAT(make_reference_backend()->run(call), testing::ElementsAre(1100, 11, 0));
}

TEST(FirstDisagreement, TheQuickCheckMakesEveryKindOfCall) {
  struct Recorder final : Backend {
    std::string name() const override { return {}; }
    std::string hardware() const override { return {}; }
    void serve(const AnyOrder& order) override {
      kinds.insert(order.index());
      real->serve(order);
    }
    std::unique_ptr<Backend> real = make_cpu_backend();
    std::set<std::size_t> kinds;
  } recorder;
  first_disagreement(recorder, *recorder.real);
  EXPECT_EQ(recorder.kinds.size(), std::variant_size_v<AnyOrder>);
}

TEST(Cpu, AgreesWithEveryInstructionSetThatThisProcessorHas) {
  for (const std::int64_t instructions : hwy::SupportedAndGeneratedTargets()) {
    hwy::SetSupportedTargetsForTest(instructions);
    EXPECT_EQ(first_disagreement(*make_cpu_backend(), *make_reference_backend()), std::nullopt)
        << hwy::TargetName(instructions);
  }
  hwy::SetSupportedTargetsForTest(0);
}

}  // namespace
}  // namespace ifsfit::test
