// The back ends share one source, so their agreement proves no derivative. Finite differences do.
#include <Eigen/Cholesky>

#include "cpu/host_backends.hpp"
#include "devices/workloads.hpp"
#include "support/harness.hpp"

namespace ifsfit::test::steps {

using namespace detail;
using namespace detail::one_thread;
using namespace detail::plain_eights;

#include "ifsfit/detail/lone_crew.inl"
#include "ifsfit/detail/team_steps.inl"

namespace {

const Code kSkewed{{{0.5, 0, 0.1, 0.45, 0.03, 0.02}, 0.5},
                   {{0.4, 0.1, 0, 0.5, 0.45, 0.03}, 0.3},
                   {{0.05, -0.5, 0.45, 0, 0.7, 0.5}, 0.2}};

template <class AnyMap>
float& coefficient_in_lane(AnyMap& m, int lane) {
  return *std::array{&m.a, &m.b, &m.e, &m.c, &m.d, &m.f}.at(lane);
}

template <class Memory, class... Arguments>
struct Owned {
  explicit Owned(const Arguments&... arguments)
      : octets(octets_for<Memory>(arguments...)),
        space(nullptr, 0, octets.data()),
        memory(space, arguments...) {}

  std::vector<Octet> octets;
  Workspace space;
  Memory memory;
};

class DensityDerivatives : public testing::TestWithParam<ModelKind> {};

TEST_P(DensityDerivatives, AreTheSlopesOfTheDrawing) {
  constexpr float kStep = 2e-4F;
  const DensityFieldPtr field = density_showing(kSkewed, 24);
  const DensityView target{field->grid, field->roots.data(), field->weights.data(),
                           field->sources.data(), static_cast<int>(field->sources.size())};
  // Every address of the attractor is cut at the same place, however the maps are nudged.
  const DescentPlan plan{.kind = GetParam(), .least_mass = 1.37e-3F};
  DescentBatch code;
  code.add(kSkewed);
  const Owned<DescentMemory, DensityGrid, ModelKind, int> own(target.grid, plan.kind, 3);
  const auto density_with = [&](int entry, int lane, float change) {
    std::vector<WeightedMap> maps = code.maps;
    if (lane == kWeightLane) maps[entry].weight *= std::exp(change);
    if (lane < kWeightLane) coefficient_in_lane(maps[entry].map, lane) += change;
    draw_values({target, plan, own.memory, maps.data(), 3, kQuanta});
    return std::vector(own.memory.values, own.memory.values + target.grid.cells());
  };
  const auto derivative = [&](int entry, int lane, int cell) {
    const bool is_reached =
        (reached_word(target.grid, own.memory, entry, cell / 32) >> cell % 32 & 1) != 0;
    return is_reached ? last_blur(target.grid, own.memory.plane(entry) + cell, 1).lane[lane] : 0;
  };

  draw_derivatives({target, plan, own.memory, code.maps.data(), 3, kQuanta});
  for (int entry = 0; entry < 3; ++entry) {
    for (int lane = 0; lane < kResidualLane; ++lane) {
      const float step = lane == kWeightLane ? 10 * kStep : kStep;
      const auto after = density_with(entry, lane, step);
      const auto before = density_with(entry, lane, -step);
      double error = 0;
      double size = 0;
      for (int cell = 0; cell < target.grid.cells(); ++cell) {
        if (target.weights[cell] == 0) continue;
        const double slope = (after[cell] - before[cell]) / (2 * step);
        error += std::pow(derivative(entry, lane, cell) - slope, 2);
        size += slope * slope;
      }
      // An attractor's derivatives leave out how the point within each small leaf moves.
      EXPECT_LT(std::sqrt(error / size), GetParam() == ModelKind::kAttractor ? 0.1 : 0.04)
          << "map " << entry << ", lane " << lane;
    }
  }
}

INSTANTIATE_TEST_SUITE_P(Models, DensityDerivatives,
                         testing::Values(ModelKind::kCollage, ModelKind::kAttractor));

class TraceDerivatives : public testing::Test {
 protected:
  TraceDerivatives() {
    code.add(kSkewed, unit_square_to_cells(grid));
    list_choices(code.maps.data(), 3, map_of_draw.data());
  }

  /// The last maps that led to a point, the last first.
  std::vector<int> address_of(std::uint32_t owner, int length) const {
    AddressReader reader({.walk = walk}, map_of_draw.data(), owner);
    std::vector<int> address;
    while (std::ssize(address) < length) address.push_back(reader.next());
    return address;
  }

  Grid grid = make_grid(60, 60);
  Walk walk = make_walk(3, 8000);
  CodeBatch code;
  std::vector<std::uint8_t> map_of_draw = std::vector<std::uint8_t>(kDrawRange);
};

TEST_F(TraceDerivatives, AnAlignmentRowTellsHowItsPointMoves) {
  constexpr FieldPoint kSlope{0.6F, -0.8F};
  const AlignmentPlan plan{
      .frame = {1, 0, 0, 1, 0, 0}, .faintest_influence = 1e-4F, .vaguest_point = 1e-4F};
  const Owned<AlignmentMemory, Grid, AlignmentPlan, int> own(grid, plan, 3);
  std::ranges::copy(map_of_draw, own.memory.map_of_draw);
  for (int map = 0; map < 3; ++map) own.memory.terms[map] = {affine_of(code.maps[map]), 0.55F};
  for (const std::uint32_t owner : {2000U, 4321U, 7777U}) {
    const auto place_with = [&](int map, int lane, double change) {
      std::vector<Affine> maps;
      for (const KernelMap& each : code.maps) maps.push_back(widened(affine_of(each)));
      Affine& m = maps[map];
      *std::array{&m.a, &m.b, &m.e, &m.c, &m.d, &m.f}.at(lane) += change;
      Affine all;
      for (const int step : address_of(owner, 50)) all = all * maps[step];
      return kSlope.x * all.e + kSlope.y * all.f;
    };
    for (int map = 0; map < 3; ++map) own.memory.rows.at(0, map) = {};
    fill_alignment_row({grid, walk, nullptr, nullptr, code.maps.data(), 3}, plan, own.memory,
                       {owner, kSlope, 0}, 0);
    for (int map = 0; map < 3; ++map) {
      for (int lane = 0; lane < kWeightLane; ++lane)
        EXPECT_NEAR(own.memory.rows.at(0, map).lane[lane],
                    (place_with(map, lane, 1e-6) - place_with(map, lane, -1e-6)) / 2e-6, 0.02);
    }
  }
}

TEST_F(TraceDerivatives, AWeighingRowTellsHowLikelyItsAddressBecomes) {
  constexpr int kLength = 5;
  constexpr std::uint32_t kOwner = 1500;
  const WeighingPlan plan{.block = 8, .cells_per_unit = 30, .fragile_share = 1};
  const Owned<WeighingMemory, int> own(3);
  std::ranges::copy(map_of_draw, own.memory.map_of_draw);
  std::fill_n(own.memory.shrinks, 3, 0.5F);
  std::vector<std::uint8_t> labels(grid.cells());
  std::vector<std::uint32_t> owners(grid.cells());
  owners[2 * grid.stride + 2] = kOwner;
  Weighing unused{};
  fill_weighing_row({grid, walk, labels.data(), owners.data(), code.maps.data(), 3}, plan,
                    own.memory, 0, 0, unused);
  const auto log_chance = [&](int map, double change) {
    Code changed = kSkewed;
    changed[map].probability *= std::exp(change);
    normalise_probabilities(changed);
    double sum = 0;
    for (const int step : address_of(kOwner, kLength)) sum += std::log(changed[step].probability);
    return sum;
  };
  for (int map = 0; map < 3; ++map)
    EXPECT_NEAR(own.memory.rows.at(0, 0).lane[map],
                (log_chance(map, 1e-6) - log_chance(map, -1e-6)) / 2e-6, 0.005);
}

TEST(LeastSquares, GivesEigensSolutionForSparseRows) {
  constexpr int kRows = 700;
  constexpr float kDamping = 0.5F;
  Random random(2);
  // Their pairs are summed in many slices, in two, and in one.
  for (const int maps : {1, 4, 9, 17}) {
    const Owned<NormalSystem, int> system(maps);
    const Owned<SparseRows, int, int> rows(kRows, maps);
    const int unknowns = maps * kResidualLane;
    Eigen::MatrixXd slopes = Eigen::MatrixXd::Zero(kRows, unknowns);
    Eigen::VectorXd residuals(kRows);
    for (int row = 0; row < kRows; ++row) {
      residuals(row) = random.uniform(-1, 1);
      for (int map = 0; map < maps; ++map) {
        if (!random.chance(0.4)) continue;
        Octet& own = rows.memory.at(row, map);
        own.lane[kResidualLane] = static_cast<float>(residuals(row));
        for (int lane = 0; lane < kResidualLane; ++lane)
          slopes(row, map * kResidualLane + lane) = own.lane[lane] =
              static_cast<float>(random.uniform(-1, 1));
        mark_present(rows.memory, row, map);
      }
    }
    std::fill_n(system.memory.damping, system.memory.size(), kDamping);
    add_rows(system.memory, rows.memory);
    solve(system.memory);
    Eigen::MatrixXd normal = slopes.transpose() * slopes;
    normal.diagonal().array() += kDamping;
    const Eigen::VectorXd expected = normal.llt().solve(slopes.transpose() * residuals);
    for (int unknown = 0; unknown < unknowns; ++unknown)
      EXPECT_NEAR(system.memory.change()[place_of_unknown(unknown)], expected(unknown), 1e-5);
  }
}

TEST(RegistrationDerivatives, AStepEndsWhereItsCostIsFlat) {
  Random random(5);
  const auto any_point = [&] {
    return scalar::Pair{static_cast<float>(random.uniform(-90, 90)),
                        static_cast<float>(random.uniform(-90, 90))};
  };
  std::vector<std::tuple<float, scalar::Pair, scalar::Pair>> terms;
  while (terms.size() < 20)
    terms.emplace_back(std::tuple{random.uniform(0.1, 2), any_point(), any_point()});
  const auto steepest_slope = [&](const scalar::Lanes& map) {
    const auto cost_with = [&](int lane, float change) {
      scalar::Lanes moved = map;
      coefficient_in_lane(moved, lane) += change;
      double cost = 0;
      for (const auto& [weight, source, goal] : terms) {
        const scalar::Pair landed = scalar::image(moved, source);
        cost += weight * scalar::square({landed.x - goal.x, landed.y - goal.y});
      }
      return cost;
    };
    double steepest = 0;
    for (int lane = 0; lane < kWeightLane; ++lane) {
      const float step = lane % 3 == 2 ? 5 : 0.1F;
      steepest = std::max(steepest, std::abs(cost_with(lane, step) - cost_with(lane, -step)));
    }
    return steepest;
  };
  const scalar::Lanes start{0.5F, 0.2F, -0.1F, 0.4F, 30, -20};
  scalar::Normal sum = scalar::empty_normal();
  for (const auto& [weight, source, goal] : terms) {
    const scalar::Pair landed = scalar::image(start, source);
    scalar::accumulate(sum, weight, {source, {goal.x - landed.x, goal.y - landed.y}});
  }
  EXPECT_LT(steepest_slope(scalar::solve_step(start, sum, {.overshoot = 1})),
            1e-4 * steepest_slope(start));
}

}  // namespace
}  // namespace ifsfit::test::steps
