// The descent through the chaos game, with a point in each lane. Part of vector_routines.cpp.

namespace likeness {

using one_thread::barrier;
using one_thread::rank;
using one_thread::team_size;

constexpr int kWide = kLanes;
constexpr hn::ScalableTag<std::uint32_t> kWords;
using Whole = hn::Vec<decltype(kWords)>;

HWY_INLINE Real every(float value) { return hn::Set(kFloats, value); }
HWY_INLINE Real lane_numbers(int first) {
  return hn::Iota(kFloats, 0) + every(static_cast<float>(first));
}
HWY_INLINE Real load_reals(const float* from) { return hn::LoadU(kFloats, from); }
HWY_INLINE void store_reals(float* to, Real value) { hn::StoreU(value, kFloats, to); }
HWY_INLINE Real mul_add(Real a, Real b, Real c) { return hn::MulAdd(a, b, c); }
HWY_INLINE Real lesser(Real a, Real b) { return hn::Min(a, b); }
HWY_INLINE Real greater(Real a, Real b) { return hn::Max(a, b); }

HWY_INLINE Whole every_whole(std::uint32_t value) { return hn::Set(kWords, value); }
HWY_INLINE Whole load_wholes(const std::uint32_t* from) { return hn::LoadU(kWords, from); }
HWY_INLINE void store_wholes(std::uint32_t* to, Whole value) { hn::StoreU(value, kWords, to); }
HWY_INLINE Whole bits_in(Real value) { return hn::BitCast(kWords, value); }
HWY_INLINE Real real_of(Whole bits) { return hn::BitCast(kFloats, bits); }
HWY_INLINE Real counted(Whole count) { return hn::ConvertTo(kFloats, hn::BitCast(kInts, count)); }
HWY_INLINE Whole moved_up(Whole bits) { return hn::ShiftLeft<16>(bits); }
HWY_INLINE Whole moved_down(Whole bits) { return hn::ShiftRight<16>(bits); }
HWY_INLINE Whole upper_halves(Whole high, Whole low) {
  return (high & every_whole(0xFFFF0000)) | hn::ShiftRight<16>(low);
}

template <class Work>
HWY_INLINE void for_lanes(const Work& work) {
  for (int lane = 0; lane < kRowLanes; lane += kWide) work(lane);
}

HWY_INLINE std::array<Whole, 2> take_cells(FilmCell* first, int films, int apart) {
  constexpr hn::ScalableTag<std::uint64_t> kCells;
  const auto take = [&](FilmCell* cells) {
    auto sum = hn::Zero(kCells);
    for (int film = 0; film < films; ++film) {
      auto* own = reinterpret_cast<std::uint8_t*>(cells + film * apart);
      sum += hn::BitCast(kCells, hn::LoadU(kBytes, own));
      hn::StoreU(hn::Zero(kBytes), kBytes, own);
    }
    return hn::BitCast(kWords, sum);
  };
  const Whole low = take(first);
  const Whole high = take(first + kWide / 2);
  return {hn::ConcatEven(kWords, high, low), hn::ConcatOdd(kWords, high, low)};
}

HWY_INLINE void store_cells(CellWords* to, const std::array<Whole, 4>& words) {
  hn::StoreInterleaved4(words[0], words[1], words[2], words[3], kWords, to->word.data());
}

/// The words of every fourth cell of the list, one after another.
template <std::size_t Words>
HWY_INLINE auto every_fourth(const CellWords* table, const std::uint32_t* cells) {
  const hn::FixedTag<std::uint32_t, Words> tag;
  if constexpr (Words == 4) {
    return hn::Load(tag, table[*cells].word.data());
  } else {
    return hn::Combine(tag, every_fourth<Words / 2>(table, cells + Words / 2),
                       every_fourth<Words / 2>(table, cells));
  }
}

/// Whole cells are loaded and then transposed, which is far quicker than four gathers.
HWY_INLINE std::array<Whole, 4> look_up(const CellWords* table, Whole cell) {
  alignas(64) std::array<std::uint32_t, kLanes> cells;
  store_wholes(cells.data(), cell);
  // Or the compiler would take each lane from the register, which is slower.
  asm("" : "+m"(cells));
  const Whole a = every_fourth<kLanes>(table, cells.data());
  const Whole b = every_fourth<kLanes>(table, &cells[1]);
  const Whole c = every_fourth<kLanes>(table, &cells[2]);
  const Whole d = every_fourth<kLanes>(table, &cells[3]);
  const Whole low_ac = hn::InterleaveLower(kWords, a, c);
  const Whole low_bd = hn::InterleaveLower(kWords, b, d);
  const Whole high_ac = hn::InterleaveUpper(kWords, a, c);
  const Whole high_bd = hn::InterleaveUpper(kWords, b, d);
  return {hn::InterleaveLower(kWords, low_ac, low_bd), hn::InterleaveUpper(kWords, low_ac, low_bd),
          hn::InterleaveLower(kWords, high_ac, high_bd),
          hn::InterleaveUpper(kWords, high_ac, high_bd)};
}

/// It keeps a run's points, so that adding them to their cells need not wait for the vectors.
class PointSums {
 public:
  explicit PointSums(FilmCell* film) : film_(film) {}  // NOLINT(*-member-init)

  HWY_INLINE void add(Whole cell, Whole low, Whole high) {
    store_wholes(&cells_[count_], cell);
    hn::StoreInterleaved2(low, high, kWords, &words_[2 * count_]);
    count_ += kLanes;
  }

  HWY_INLINE void flush() const {
    FilmCell* const film = film_;
    for (std::size_t first = 0; first < count_; first += kLanes) {
      IFSFIT_UNROLLED
      for (std::size_t lane = 0; lane < kLanes; ++lane) {
        FilmCell point = 0;
        std::memcpy(&point, &words_[2 * (first + lane)], sizeof point);
        film[cells_[first + lane]] += point;
      }
    }
  }

 private:
  FilmCell* film_;
  std::size_t count_ = 0;
  alignas(64) std::array<std::uint32_t, kStrokeSteps * kLanes> cells_;
  alignas(64) std::array<std::uint32_t, 2 * kStrokeSteps * kLanes> words_;
};

HWY_INLINE void add_lanes(std::uint32_t* sum, Whole value) {
  *sum += hn::GetLane(hn::SumOfLanes(kWords, value));
}

#include "ifsfit/detail/likeness_steps.inl"

// It needs those steps.
#include "cpu/lone_likeness.inl"

}  // namespace likeness
