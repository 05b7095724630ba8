// One thread's part of a pass of likeness_steps.inl.

template <Pass Kind>
IFSFIT_TEAM void take_rows(const Likening& work, int film, int first, int end) {
  for (int row = first; row < end; ++row) take_row<Kind>(work, film, row);
}

IFSFIT_TEAM void take_part(const Likening& shared, Pass pass, int film) {
  // The compiler can then see that no sum is added to this.
  const Likening work = shared;
  const int first = work.rows_of(pass) * film / work.films;
  const int end = work.rows_of(pass) * (film + 1) / work.films;
  std::uint64_t total = 0;
  switch (pass) {
    case Pass::kBegin:
      return take_rows<Pass::kBegin>(work, film, first, end);
    case Pass::kDeal:
      return first < end ? deal(work, &total) : void();
    case Pass::kRenew:
      return take_rows<Pass::kRenew>(work, film, first, end);
    case Pass::kDraw:
      return take_rows<Pass::kDraw>(work, film, first, end);
    case Pass::kWeigh:
      return take_rows<Pass::kWeigh>(work, film, first, end);
    case Pass::kSlope:
      return take_rows<Pass::kSlope>(work, film, first, end);
    case Pass::kTrace:
      return take_rows<Pass::kTrace>(work, film, first, end);
    case Pass::kMove:
      return take_rows<Pass::kMove>(work, film, first, end);
  }
}
