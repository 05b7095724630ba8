// Damped linear least squares by a team; see team.hpp. Each function ends with the team in step.

template <class T>
IFSFIT_TEAM void clear(T* values, int count) {
  for (int at = rank(); at < count; at += team_size()) values[at] = {};
}

IFSFIT_TEAM void clear_octets(Octet* octets, int count) {
  for (int at = crew_rank(); at < count; at += crew_count()) store_part(octets[at], no_part());
}

IFSFIT_TEAM void mark_present(const SparseRows& rows, int row, int block) {
  add_bits(rows.present[block * rows.words() + row / kWordBits], 1U << (row % kWordBits));
}

/// A block of the normal matrix, on or above its diagonal.
struct MapPair {
  int own, other;
};

/// The triangle of pairs is numbered as a rectangle: each long row, and then a short one.
IFSFIT_TEAM MapPair pair_numbered(int number, int blocks) {
  const int row = number / (blocks + 1);
  const int column = number - row * (blocks + 1);
  return row + column < blocks ? MapPair{row, row + column} : MapPair{blocks - 1 - row, column - 1};
}

using BlockRows = std::array<Part, kResidualLane>;

/// For a crew. A slice is every so-manyth word of the rows.
IFSFIT_TEAM BlockRows sum_products(const SparseRows& rows, MapPair pair, int slice, int slices) {
  const int words = rows.words();
  const Octet* lefts = &rows.at(0, pair.own);
  const Octet* rights = &rows.at(0, pair.other);
  BlockRows sum;
  for (Part& part : sum) part = no_part();
  for (int word = slice; word < words; word += slices) {
    std::uint32_t both =
        rows.present[pair.own * words + word] & rows.present[pair.other * words + word];
    for (; both != 0; both &= both - 1) {
      const int row = word * kWordBits + lowest_bit(both);
      const auto& left = whole_octet(lefts[row]);
      const Part right = load_part(rights[row]);
      for (int lane = 0; lane < kResidualLane; ++lane)
        sum[lane] = times_plus(left.lane[lane], right, sum[lane]);
    }
  }
  return sum;
}

IFSFIT_TEAM void add_to_matrix(const NormalSystem& system, MapPair pair, int lane,
                               const Part& more) {
  Octet& sum = system.matrix[(pair.own * kOctet + lane) * system.blocks + pair.other];
  store_part(sum, plus(load_part(sum), more));
}

/// The residuals' lane makes the right-hand side appear in the blocks on the diagonal.
IFSFIT_TEAM void add_rows(const NormalSystem& system, const SparseRows& rows) {
  const int slices = system.slices();
  for (int item = crew_rank(); item < system.pairs() * slices; item += crew_count()) {
    const MapPair pair = pair_numbered(item / slices, system.blocks);
    const BlockRows sum = sum_products(rows, pair, item % slices, slices);
    for (int lane = 0; lane < kResidualLane; ++lane) {
      if (slices == 1) {
        add_to_matrix(system, pair, lane, sum[lane]);
      } else {
        store_part(rows.slice_sums()[item * kResidualLane + lane], sum[lane]);
      }
    }
  }
  barrier();
  if (slices == 1) return;
  for (int item = crew_rank(); item < system.pairs() * kResidualLane; item += crew_count()) {
    const int number = item / kResidualLane;
    const int lane = item % kResidualLane;
    Part sum = no_part();
    for (int slice = number * slices; slice < (number + 1) * slices; ++slice)
      sum = plus(sum, load_part(rows.slice_sums()[slice * kResidualLane + lane]));
    add_to_matrix(system, pair_numbered(number, system.blocks), lane, sum);
  }
  barrier();
}

IFSFIT_TEAM void eliminate(const NormalSystem& system, int pivot) {
  const int blocks = system.blocks;
  const Octet* pivot_row = &system.reduced[pivot * blocks];
  if (int row = pivot + 1 + crew_rank(); row < system.size()) {
    const float scale = -1 / system.entry(system.reduced, pivot, pivot);
    for (; row < system.size(); row += crew_count()) {
      const int mirrored = row;  // Only the upper triangle is kept.
      const float factor = scale * system.entry(system.reduced, pivot, mirrored);
      if (row % kOctet == kResidualLane || factor == 0) continue;
      Octet* own = &system.reduced[row * blocks];
      IFSFIT_ROLLED
      for (int block = row / kOctet; block < blocks; ++block)
        store_part(own[block],
                   times_plus(factor, load_part(pivot_row[block]), load_part(own[block])));
    }
  }
  barrier();
}

/// Symmetric Gaussian elimination, with the right-hand side in the last column. The matrix stays,
/// so that it can be solved again with more damping.
IFSFIT_TEAM void solve(const NormalSystem& system) {
  const int last = system.size() - 1;
  for (int at = crew_rank(); at < system.size() * system.blocks; at += crew_count())
    store_part(system.reduced[at], load_part(system.matrix[at]));
  barrier();
  for (int row = rank(); row <= last; row += team_size()) {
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
    if (rank() <= pivot) {
      const float value =
          system.entry(system.reduced, pivot, last) / system.entry(system.reduced, pivot, pivot);
      if (rank() == 0) system.change()[pivot] = value;
      IFSFIT_ROLLED
      for (int row = rank(); row < pivot; row += team_size())
        system.entry(system.reduced, row, last) -= value * system.entry(system.reduced, row, pivot);
    }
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
  const float* own = &system.change()[block * kOctet];
  float square = 0;
  for (int lane = 0; lane < kWeightLane; ++lane) square += own[lane] * own[lane];
  if (!(square < 1e30F)) return {};
  const float by = square > longest * longest ? scale * longest / sqrtf(square) : scale;
  return {by * own[0], by * own[1], by * own[3], by * own[4], by * own[2], by * own[5]};
}
