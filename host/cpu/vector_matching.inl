// Domain matching with one domain in each lane. Part of vector_routines.cpp.

/// Each vector of domains that is loaded serves this many ranges.
constexpr int kRangesInFlight = 8;

/// Sums the products of adjacent pairs of 16-bit lanes into `sum`.
HWY_INLINE Whole add_pair_products(Whole sum, Whole pairs, Whole others) {
  Whole rest = hn::Zero(kInts);  // Stays zero on x86, the only target that gets here.
  return hn::ReorderWidenMulAccumulate(kInts, hn::BitCast(kShorts, pairs),
                                       hn::BitCast(kShorts, others), sum, rest) +
         rest;
}

template <int Ranges>
HWY_INLINE void match_lanes(const MatchCall& batch, int first_range, int first_class,
                            DomainMatch* matches) {
  const int samples = batch.samples;
  const std::int16_t* ranges = &batch.ranges[static_cast<std::size_t>(first_range) * samples];
  std::array<Whole, Ranges> strength;
  std::array<Whole, Ranges> best;
  strength.fill(hn::Zero(kInts));
  best.fill(hn::Set(kInts, first_class));
  for (int domain = first_class, count = batch.domain_count(); domain < count;
       domain += kDomainsPerGroup) {
    const std::int16_t* pairs = &batch.domains[domain_sample(domain, 0, samples)];
    std::array<Whole, Ranges> dot;
    dot.fill(hn::Zero(kInts));
    for (int sample = 0; sample < samples;
         sample += 2, pairs += std::size_t{2} * kDomainsPerGroup) {
      const Whole domains = hn::BitCast(kInts, hn::LoadU(kShorts, pairs));
      HWY_UNROLL(8)
      for (int range = 0; range < Ranges; ++range) {
        std::int32_t pair = 0;
        std::memcpy(&pair, &ranges[range * samples + sample], sizeof pair);
        dot[range] = add_pair_products(dot[range], domains, hn::Set(kInts, pair));
      }
    }
    HWY_UNROLL(8)
    for (int range = 0; range < Ranges; ++range) {
      const Whole magnitude = hn::Abs(dot[range]);
      best[range] =
          hn::IfThenElse(magnitude > strength[range], hn::Set(kInts, domain), best[range]);
      strength[range] = hn::Max(strength[range], magnitude);
    }
  }
  for (int range = 0; range < Ranges; ++range) {
    HWY_ALIGN std::array<std::int32_t, kLanes> strengths;
    HWY_ALIGN std::array<std::int32_t, kLanes> domains;
    hn::Store(strength[range], kInts, strengths.data());
    hn::Store(best[range] + hn::Iota(kInts, 0), kInts, domains.data());
    DomainMatch* out = &matches[(first_range + range) * kMatchesPerRange + first_class];
    for (std::size_t lane = 0; lane < kLanes; ++lane) out[lane] = {strengths[lane], domains[lane]};
  }
}

void match(const MatchCall& batch, int first_range, int ranges, DomainMatch* matches) {
  const int end = first_range + ranges;
  for (int first_class = 0; first_class < kMatchesPerRange; first_class += kLanes) {
    int range = first_range;
    for (; range + kRangesInFlight <= end; range += kRangesInFlight) {
      match_lanes<kRangesInFlight>(batch, range, first_class, matches);
    }
    for (; range < end; ++range) match_lanes<1>(batch, range, first_class, matches);
  }
}
