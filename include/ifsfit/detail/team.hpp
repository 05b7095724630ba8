// Work on one code by a team: a block of threads on the GPU, one thread on the CPU.
//
// The files named *_steps.inl hold such work. Each is included once for each back end, in a
// namespace that says what a team is (rank, team_size, barrier and the add_ functions) and how
// eight floats are held (Eight). Teams of any size give the same bits, because cells accumulate in
// integers and every floating-point sum has one owner, who adds in a fixed order.
//
// A team is made of crews. A crew works on one octet at a time, and each member holds a Part of it.
// On the CPU that is one thread with a whole vector. On the GPU it is eight adjacent threads with a
// float each, whose accesses merge into one.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>

#include "ifsfit/detail/portable.hpp"

namespace ifsfit::detail {

inline constexpr int kOctet = 8;

/// One map's part of a row of a least-squares problem: the derivatives by a, b, e, c, d, f and the
/// logarithm of its probability, and last the row's residual.
struct alignas(32) Octet {
  std::array<float, kOctet> lane;
};
inline constexpr int kWeightLane = 6;
inline constexpr int kResidualLane = 7;

/// Hands out a team's memory: from the quick part while that lasts, then from the rest. With no
/// memory at all, it only counts.
class Workspace {
 public:
  Workspace() = default;
  IFSFIT_SHARED Workspace(Octet* quick, std::size_t quick_octets, Octet* rest)
      : quick_(quick), quick_left_(quick_octets), rest_(rest) {}

  template <class T>
  IFSFIT_SHARED T* take(std::size_t count) {
    const std::size_t octets = divide_up(count * sizeof(T), sizeof(Octet));
    Octet* first = rest_ != nullptr ? rest_ + rest_used_ : nullptr;
    if (octets <= quick_left_) {
      first = quick_;
      quick_ += octets;
      quick_left_ -= octets;
    } else {
      rest_used_ += octets;
    }
    return reinterpret_cast<T*>(first);
  }

  std::size_t rest_used() const { return rest_used_; }

 private:
  Octet* quick_ = nullptr;
  std::size_t quick_left_ = 0;
  Octet* rest_ = nullptr;
  std::size_t rest_used_ = 0;
};

/// The octets that a `Memory` takes when it is built from these arguments.
template <class Memory, class... Arguments>
std::size_t octets_for(const Arguments&... arguments) {
  Workspace counter;
  [[maybe_unused]] const Memory memory(counter, arguments...);
  return counter.rest_used();
}

/// Normal equations with an octet of unknowns for each of `blocks` maps.
struct NormalSystem {
  /// With few maps there are few pairs of them, so each pair's rows are summed in several slices.
  static constexpr int kSumsAtOnce = 128;
  static constexpr int kMostSlices = 6;

  IFSFIT_SHARED NormalSystem(Workspace& space, int block_count)
      : blocks(block_count),
        damping(space.take<float>(2 * size())),
        reduced(space.take<Octet>(size() * blocks)),
        matrix(space.take<Octet>(size() * blocks)) {}

  IFSFIT_SHARED int size() const { return blocks * kOctet; }
  IFSFIT_SHARED int pairs() const { return blocks * (blocks + 1) / 2; }
  IFSFIT_SHARED int slices() const {
    return std::max(std::min(kSumsAtOnce / pairs(), int{kMostSlices}), 1);
  }
  IFSFIT_SHARED float& entry(Octet* of, int row, int column) const {
    return reinterpret_cast<float*>(of)[row * size() + column];
  }
  /// The solution.
  IFSFIT_SHARED float* change() const { return damping + size(); }

  int blocks;
  float* damping;  ///< Added to the diagonal.
  Octet* reduced;
  Octet* matrix;  ///< The blocks on and above the diagonal.
};

/// Most rows depend on few maps. For each map, a bit for each row says whether its octet counts.
struct SparseRows {
  static constexpr int kSliceOctets = NormalSystem::kSumsAtOnce * kResidualLane;

  IFSFIT_SHARED SparseRows(Workspace& space, int row_count, int block_count)
      : count(row_count),
        present(space.take<std::uint32_t>(words() * block_count)),
        octets(space.take<Octet>(static_cast<std::size_t>(count) * block_count + kSliceOctets)) {}

  IFSFIT_SHARED int words() const { return divide_up(count, 32); }
  /// A map's rows lie together, so that neighbouring members read neighbouring memory.
  IFSFIT_SHARED Octet& at(int row, int block) const {
    return octets[kSliceOctets + block * count + row];
  }
  IFSFIT_SHARED Octet* slice_sums() const { return octets; }

  int count;
  std::uint32_t* present;
  Octet* octets;
};

/// Eight floats as plain loops, for `reference` and for a GPU's thread.
namespace plain_eights {

using Eight = Octet;

IFSFIT_SHARED Eight load(const Octet& from) { return from; }
IFSFIT_SHARED void store(Octet& to, const Eight& value) { to = value; }
IFSFIT_SHARED Eight no_eight() { return {}; }
IFSFIT_SHARED Eight in_weight_lane(float value) { return {{0, 0, 0, 0, 0, 0, value, 0}}; }

/// How a shift that pulls by (x, y) answers to the coefficients of a map that acts on (u, v).
IFSFIT_SHARED Eight outer(float x, float y, float u, float v) {
  return {{x * u, x * v, x, y * u, y * v, y, 0, 0}};
}

IFSFIT_SHARED Eight plus(Eight a, const Eight& b) {
  for (int lane = 0; lane < kOctet; ++lane) a.lane[lane] += b.lane[lane];
  return a;
}

IFSFIT_SHARED Eight minus(Eight a, const Eight& b) {
  for (int lane = 0; lane < kOctet; ++lane) a.lane[lane] -= b.lane[lane];
  return a;
}

IFSFIT_SHARED Eight times(float scale, Eight a) {
  for (float& value : a.lane) value *= scale;
  return a;
}

IFSFIT_SHARED Eight times_plus(float scale, const Eight& a, Eight b) {
  for (int lane = 0; lane < kOctet; ++lane) b.lane[lane] = fmaf(scale, a.lane[lane], b.lane[lane]);
  return b;
}

IFSFIT_SHARED Eight within(float limit, Eight a) {
  for (float& value : a.lane) value = std::min(std::max(value, -limit), limit);
  return a;
}

IFSFIT_SHARED Eight with_residual(Eight a, float residual) {
  a.lane[kResidualLane] = residual;
  return a;
}

// The same for one lane.
IFSFIT_SHARED float plus(float a, float b) { return a + b; }
IFSFIT_SHARED float minus(float a, float b) { return a - b; }
IFSFIT_SHARED float times(float scale, float a) { return scale * a; }
IFSFIT_SHARED float times_plus(float scale, float a, float b) { return fmaf(scale, a, b); }
IFSFIT_SHARED float within(float limit, float a) { return std::min(std::max(a, -limit), limit); }

/// Adds floats that hold whole numbers.
IFSFIT_SHARED float whole_sum(float a, float b) {
  const std::uint32_t sum =
      static_cast<std::uint32_t>(bits_of(a)) + static_cast<std::uint32_t>(bits_of(b));
  std::memcpy(&a, &sum, sizeof sum);
  return a;
}
IFSFIT_SHARED float from_whole(float a) { return static_cast<float>(bits_of(a)); }

IFSFIT_SHARED Eight whole_sum(Eight a, const Eight& b) {
  for (int lane = 0; lane < kOctet; ++lane) a.lane[lane] = whole_sum(a.lane[lane], b.lane[lane]);
  return a;
}

IFSFIT_SHARED Eight from_whole(Eight a) {
  for (float& value : a.lane) value = from_whole(value);
  return a;
}

IFSFIT_SHARED Eight truncated(Eight a) {
  for (float& value : a.lane) {
    const auto whole = static_cast<std::int32_t>(value);
    std::memcpy(&value, &whole, sizeof whole);
  }
  return a;
}

/// A run is as many adjacent floats of a grid as are handled at once.
using Run = float;
inline constexpr int kRunLength = 1;
IFSFIT_SHARED Run run_of(float value) { return value; }
IFSFIT_SHARED Run load_run(const float* from) { return *from; }
IFSFIT_SHARED void store_run(float* to, Run value) { *to = value; }
IFSFIT_SHARED Run run_mul_add(Run a, Run b, Run c) { return fmaf(a, b, c); }
IFSFIT_SHARED Run run_root(Run value) { return sqrtf(value); }

/// A bit for each of so many words that is not 0. They must be aligned to 16 bytes.
template <int Count = 32>
IFSFIT_SHARED std::uint32_t nonzero_bits(const std::uint32_t* words) {
  struct alignas(16) Four {
    std::array<std::uint32_t, 4> word;
  };
  std::uint32_t bits = 0;
  for (int first = 0; first < Count; first += 4) {
    const Four four = *reinterpret_cast<const Four*>(words + first);
    for (int bit = 0; bit < 4; ++bit) bits |= (four.word[bit] != 0 ? 1U : 0U) << (first + bit);
  }
  return bits;
}

}  // namespace plain_eights

/// The team of one.
namespace one_thread {

/// Whether a branch that spares an access to memory is worth its cost.
inline constexpr bool kSparesAccesses = false;

IFSFIT_SHARED int rank() { return 0; }
IFSFIT_SHARED int team_size() { return 1; }
IFSFIT_SHARED void barrier() {}
IFSFIT_SHARED void add_count(std::uint32_t& total, std::uint32_t value) { total += value; }
IFSFIT_SHARED void add_bits(std::uint32_t& word, std::uint32_t bits) { word |= bits; }
/// Gives each caller a number of its own.
IFSFIT_SHARED std::uint32_t take_number(std::uint32_t& counter) { return counter++; }

/// While a grid is being drawn, its floats hold whole numbers of quanta.
IFSFIT_SHARED void add_quanta(float& place, float value) {
  const std::uint32_t sum = static_cast<std::uint32_t>(bits_of(place)) +
                            static_cast<std::uint32_t>(static_cast<std::int32_t>(value));
  std::memcpy(&place, &sum, sizeof sum);
}

}  // namespace one_thread

}  // namespace ifsfit::detail
