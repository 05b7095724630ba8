// Damped linear least squares by a team; see team.hpp. Each function ends with the team in step.

template <class T>
IFSFIT_TEAM void clear(T* values, int count) {
  for (int at = rank(); at < count; at += team_size()) values[at] = {};
}

IFSFIT_TEAM void mark_present(const SparseRows& rows, int row, int block) {
  add_bits(rows.present[block * rows.words + row / kWordBits], 1U << (row % kWordBits));
}

IFSFIT_TEAM void add_products(const NormalSystem& system, const SparseRows& rows, int own,
                              int other, int first_lane) {
  const int blocks = system.blocks;
  Octet* sums = &system.matrix[(own * kOctet + first_lane) * blocks + other];
  std::array<Eight, kRowsPerOwner> sum;
  for (int lane = 0; lane < kRowsPerOwner; ++lane) sum[lane] = load(sums[lane * blocks]);
  for (int word = 0; word < rows.words; ++word) {
    std::uint32_t both =
        rows.present[own * rows.words + word] & rows.present[other * rows.words + word];
    for (; both != 0; both &= both - 1) {
      const Octet* row = &rows.octets[(word * kWordBits + lowest_bit(both)) * blocks];
      const Eight right = load(row[other]);
      for (int lane = 0; lane < kRowsPerOwner; ++lane)
        sum[lane] = times_plus(row[own].lane[first_lane + lane], right, sum[lane]);
    }
  }
  for (int lane = 0; lane < kRowsPerOwner; ++lane) store(sums[lane * blocks], sum[lane]);
}

/// The residuals' lane makes the right-hand side appear in the blocks on the diagonal.
IFSFIT_TEAM void add_rows(const NormalSystem& system, const SparseRows& rows) {
  constexpr int kOwners = kResidualLane / kRowsPerOwner;
  for (int item = rank(); item < system.blocks * system.blocks * kOwners; item += team_size()) {
    const int own = item / kOwners / system.blocks;
    const int other = item / kOwners % system.blocks;
    if (own <= other) add_products(system, rows, own, other, item % kOwners * kRowsPerOwner);
  }
  barrier();
}

IFSFIT_TEAM void eliminate(const NormalSystem& system, int pivot) {
  const int blocks = system.blocks;
  const Octet* pivot_row = &system.reduced[pivot * blocks];
  const float scale = -1 / system.entry(system.reduced, pivot, pivot);
  for (int row = pivot + 1 + rank(); row < system.size(); row += team_size()) {
    const int mirrored = row;  // Only the upper triangle is kept.
    const float factor = scale * system.entry(system.reduced, pivot, mirrored);
    if (row % kOctet == kResidualLane || factor == 0) continue;
    Octet* own = &system.reduced[row * blocks];
    for (int block = row / kOctet; block < blocks; ++block)
      store(own[block], times_plus(factor, load(pivot_row[block]), load(own[block])));
  }
  barrier();
}

/// Symmetric Gaussian elimination, with the right-hand side in the last column. The matrix stays,
/// so that it can be solved again with more damping.
IFSFIT_TEAM void solve(const NormalSystem& system) {
  const int last = system.size() - 1;
  for (int row = rank(); row <= last; row += team_size()) {
    for (int block = row / kOctet; block < system.blocks; ++block)
      system.reduced[row * system.blocks + block] = system.matrix[row * system.blocks + block];
    system.entry(system.reduced, row, row) += system.damping[row];
    system.entry(system.reduced, row, last) =
        system.entry(system.matrix, row, row / kOctet * kOctet + kResidualLane);
  }
  barrier();
  for (int pivot = 0; pivot < last; ++pivot) {
    if (pivot % kOctet != kResidualLane) eliminate(system, pivot);
  }
  for (int pivot = last - 1; pivot >= 0; --pivot) {
    if (pivot % kOctet == kResidualLane) continue;
    const float value =
        system.entry(system.reduced, pivot, last) / system.entry(system.reduced, pivot, pivot);
    if (rank() == 0) system.change[pivot] = value;
    for (int row = rank(); row < pivot; row += team_size())
      system.entry(system.reduced, row, last) -= value * system.entry(system.reduced, row, pivot);
    barrier();
  }
}

/// The mean of the diagonal over one map's six coefficients.
IFSFIT_TEAM float mean_curvature(const NormalSystem& system, int block) {
  float sum = 0;
  for (int row = block * kOctet; row < block * kOctet + kWeightLane; ++row)
    sum += system.entry(system.matrix, row, row);
  return sum / kWeightLane;
}

/// `scale` times one map's part of the solution, shortened to `longest`. It is no change at all if
/// the solution is not finite.
IFSFIT_TEAM FieldMap limited_change(const NormalSystem& system, int block, float longest,
                                    float scale) {
  const float* own = &system.change[block * kOctet];
  float square = 0;
  for (int lane = 0; lane < kWeightLane; ++lane) square += own[lane] * own[lane];
  if (!(square < 1e30F)) return {};
  const float by = square > longest * longest ? scale * longest / sqrtf(square) : scale;
  return {by * own[0], by * own[1], by * own[3], by * own[4], by * own[2], by * own[5]};
}
