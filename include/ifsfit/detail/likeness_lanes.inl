// For likeness_steps.inl, where a thread holds one number at a time.

inline constexpr int kWide = 1;
using Real = float;
using Whole = std::uint32_t;

IFSFIT_TEAM Real every(float value) { return value; }
IFSFIT_TEAM Real lane_numbers(int first) { return static_cast<float>(first); }
IFSFIT_TEAM Real load_reals(const float* from) { return *from; }
IFSFIT_TEAM void store_reals(float* to, Real value) { *to = value; }
IFSFIT_TEAM Real mul_add(Real a, Real b, Real c) { return fmaf(a, b, c); }
IFSFIT_TEAM Real lesser(Real a, Real b) { return std::min(a, b); }
IFSFIT_TEAM Real greater(Real a, Real b) { return std::max(a, b); }

IFSFIT_TEAM Whole every_whole(std::uint32_t value) { return value; }
IFSFIT_TEAM Whole load_wholes(const std::uint32_t* from) { return *from; }
IFSFIT_TEAM void store_wholes(std::uint32_t* to, Whole value) { *to = value; }
IFSFIT_TEAM Whole bits_in(Real value) { return static_cast<Whole>(bits_of(value)); }
IFSFIT_TEAM Real real_of(Whole bits) { return float_of(static_cast<std::int32_t>(bits)); }
IFSFIT_TEAM Real counted(Whole count) {
  return static_cast<float>(static_cast<std::int32_t>(count));
}
IFSFIT_TEAM Whole moved_up(Whole bits) { return bits << 16; }
IFSFIT_TEAM Whole moved_down(Whole bits) { return bits >> 16; }
IFSFIT_TEAM Whole upper_halves(Whole high, Whole low) { return high >> 16 << 16 | low >> 16; }

/// The low and the high word of a cell's sum over all the films, which it clears.
IFSFIT_TEAM std::array<Whole, 2> take_cells(FilmCell* first, int films, int apart) {
  FilmCell sum = 0;
  for (int film = 0; film < films; ++film) {
    sum += first[film * apart];
    first[film * apart] = 0;
  }
  return {static_cast<Whole>(sum), static_cast<Whole>(sum >> 32)};
}

IFSFIT_TEAM void store_cells(CellWords* to, const std::array<Whole, 4>& words) { *to = {words}; }
IFSFIT_TEAM std::array<Whole, 4> look_up(const CellWords* table, Whole cell) {
  return CellWords(table[cell]).word;
}

/// Adds points to their cells.
struct PointSums {
  FilmCell* film;

  IFSFIT_TEAM void add(Whole cell, Whole low, Whole high) const {
    add_to_film(film + cell, FilmCell{high} << 32 | low);
  }
  IFSFIT_TEAM void flush() const {}
};
