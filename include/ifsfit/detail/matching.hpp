// Matching range blocks with domain blocks, in integers, as every back end must compute it.
#pragma once

#include "ifsfit/detail/portable.hpp"

namespace ifsfit::detail {

/// Domains are scaled to this length, so that a dot product ranks them with no division.
inline constexpr int kDomainLength = 4096;
/// Domains are stored in groups of this many, the lanes of the widest vector.
inline constexpr int kDomainsPerGroup = 16;
/// A range's best match is reported for each of this many classes of domain: its index modulo
/// the number. The encoder then has a short list to weigh by error and cost.
inline constexpr int kMatchesPerRange = kDomainsPerGroup;

/// Where a sample of a domain is stored. Within a group, each domain gives two samples in turn,
/// which suits a CPU's paired multiply-add and lets a GPU's threads read adjacent words.
IFSFIT_SHARED std::size_t domain_sample(std::size_t domain, int sample, int samples) {
  return (domain / kDomainsPerGroup * (samples / 2) + sample / 2) * (2 * kDomainsPerGroup) +
         domain % kDomainsPerGroup * 2 + sample % 2;
}

struct DomainMatch {
  std::int32_t strength;  ///< The magnitude of the dot product.
  std::int32_t domain;    ///< Of equally strong ones, the first.
};

/// The best of the domains `first`, `first + stride`, and so on.
IFSFIT_SHARED DomainMatch best_in_class(const std::int16_t* range, int samples,
                                        const std::int16_t* domains, int domain_count, int first,
                                        int stride = kMatchesPerRange) {
  DomainMatch best{0, first};
  for (int domain = first; domain < domain_count; domain += stride) {
    const std::int16_t* pair = domains + domain_sample(domain, 0, samples);
    std::int32_t dot = 0;
    for (int sample = 0; sample < samples; sample += 2, pair += std::size_t{2} * kDomainsPerGroup) {
      dot += range[sample] * pair[0] + range[sample + 1] * pair[1];
    }
    const std::int32_t strength = dot < 0 ? -dot : dot;
    if (strength > best.strength) best = {strength, domain};
  }
  return best;
}

}  // namespace ifsfit::detail
