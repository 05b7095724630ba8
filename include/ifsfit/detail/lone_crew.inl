// A crew of one, whose part of an octet is all of it; see team.hpp.

using Part = Eight;

IFSFIT_TEAM int crew_rank() { return rank(); }
IFSFIT_TEAM int crew_count() { return team_size(); }
IFSFIT_TEAM bool leads_crew() { return true; }

IFSFIT_TEAM const Octet& whole_octet(const Octet& from) { return from; }
IFSFIT_TEAM Part load_part(const Octet& from) { return load(from); }
IFSFIT_TEAM void store_part(Octet& to, const Part& value) { store(to, value); }
IFSFIT_TEAM Part no_part() { return no_eight(); }
IFSFIT_TEAM Part weight_part(float value) { return in_weight_lane(value); }
IFSFIT_TEAM Part outer_part(float x, float y, float u, float v) { return outer(x, y, u, v); }
IFSFIT_TEAM Part part_with_residual(const Part& a, float value) { return with_residual(a, value); }

IFSFIT_TEAM void add_part_quanta(Octet& place, const Part& value) {
  store(place, whole_sum(load(place), truncated(value)));
}

/// Fills so many `words` of `bits`, each from 32 of the values.
IFSFIT_TEAM void mark_nonzero(const std::uint32_t* values, int words, std::uint32_t* bits) {
  for (int word = 0; word < words; ++word) bits[word] = nonzero_bits(values + word * kWordBits);
}
