#include "codec/pifs/search.hpp"

#include <opencv2/imgproc.hpp>

#include "codec/range_coder.hpp"
#include "model/parallel.hpp"

namespace ifsfit {
namespace {

using detail::kDomainsPerGroup;

/// What the coder spends on average, beside the domain's number.
constexpr float kFlatBits = 1;
constexpr float kNearBits = 10.5F;
constexpr float kFarBits = 7.5F;
/// Contrast is below 1, so only the livelier domains are of use.
constexpr double kLivelyShare = 0.4;
constexpr int kLeastDomains = 256;
/// A far domain is sought only if removing this share of the block's error would pay for it.
constexpr double kBestFarGain = 0.85;
/// Ranges go to the back end this many at a time, which bounds the memory for results.
constexpr std::size_t kRangesPerBatch = 4096;

/// The least-squares contrast, clamped and rounded to a level other than 0, and its error.
Offer offer_for(Recipe recipe, int size, double range_energy, double dot, double domain_length) {
  const double energy = domain_length * domain_length;
  const int levels = contrast_levels(size);
  const double wanted = energy > 0 ? std::abs(dot) / energy * levels / kMostContrast
                                   : 0;  // A flat domain has no contrast.
  recipe.contrast =
      static_cast<int>(std::clamp<double>(wanted + 0.5, 1, levels)) * (dot < 0 ? -1 : 1);
  const double contrast = contrast_of(recipe, size);
  return {recipe,
          static_cast<float>(range_energy - 2 * contrast * dot + contrast * contrast * energy)};
}

}  // namespace

const Offer& Block::best(double price_of_bit) const {
  return *std::ranges::min_element(offers, {},
                                   [&](const Offer& offer) { return offer.cost(price_of_bit); });
}

PlaneSearch::PlaneSearch(cv::Mat1b plane, int largest, int smallest)
    : plane_(std::move(plane)),
      halved_(plane_.size() / 2),
      largest_(largest),
      smallest_(smallest),
      blocks_(width_for(largest) + 1) {
  for (int y = 0; y < halved_.rows; ++y) {
    for (int x = 0; x < halved_.cols; ++x) {
      halved_(y, x) =
          static_cast<std::int16_t>(plane_(2 * y, 2 * x) + plane_(2 * y, 2 * x + 1) +
                                    plane_(2 * y + 1, 2 * x) + plane_(2 * y + 1, 2 * x + 1));
    }
  }
  cv::integral(halved_, sums_, squares_, CV_64F, CV_64F);
  for (int size = smallest; size <= largest; size *= 2) {
    blocks_[width_for(size)].resize(plane_.total() / size / size);
    parallel_for(detail::divide_up(plane_.rows, size), [&](int row) {
      for (int x = 0; x < plane_.cols; x += size) search_near(x, row * size, size);
    });
  }
}

std::size_t PlaneSearch::index_of(int x, int y, int size) const {
  return static_cast<std::size_t>(y / size) * (plane_.cols / size) + x / size;
}

const Block& PlaneSearch::block(int x, int y, int size) const {
  return blocks_[width_for(size)][index_of(x, y, size)];
}

namespace {

double box_sum(const cv::Mat1d& integral, cv::Point corner, int size) {
  return integral(corner.y + size, corner.x + size) - integral(corner.y, corner.x + size) -
         integral(corner.y + size, corner.x) + integral(corner);
}

}  // namespace

double PlaneSearch::domain_length(cv::Point corner, int size) const {
  const double sum = box_sum(sums_, corner, size);
  return std::sqrt(std::max(0.0, box_sum(squares_, corner, size) - sum * sum / (size * size))) / 4;
}

/// `range` holds the block's pixels less any constant.
double PlaneSearch::dot_with_domain(const std::int16_t* range, cv::Point corner, int size) const {
  std::int32_t dot = 0;
  std::int32_t sum = 0;
  for (int y = 0; y < size; ++y, range += size) {
    const std::int16_t* row = &halved_(corner.y + y, corner.x);
    for (int x = 0; x < size; ++x) {
      dot += range[x] * row[x];
      sum += range[x];
    }
  }
  return (dot - sum * box_sum(sums_, corner, size) / (size * size)) / 4;
}

void PlaneSearch::search_near(int x, int y, int size) {
  std::vector<std::int16_t> pixels;
  pixels.reserve(static_cast<std::size_t>(size) * size);
  for (int row = y; row < y + size; ++row)
    pixels.insert(pixels.end(), &plane_(row, x), &plane_(row, x) + size);
  double sum = 0;
  double energy = 0;
  for (const int value : pixels) {
    sum += value;
    energy += value * value;
  }
  energy -= sum * sum / (size * size);
  Block& block = blocks_[width_for(size)][index_of(x, y, size)];
  block.mean = static_cast<int>(std::lround(16 * sum / (size * size)));
  block.offers[0] = {{}, static_cast<float>(energy), kFlatBits};
  const DomainPlaces places(plane_.size(), x, y, size);
  Offer& near = block.offers[1];
  for (int place = 0; place < kNearPlaces * kNearPlaces && energy > kNearBits; ++place) {
    const cv::Point corner = places.corner({Source::kNear, place});
    const Offer offer =
        offer_for({Source::kNear, place}, size, energy,
                  dot_with_domain(pixels.data(), corner, size), domain_length(corner, size));
    if (offer.error < near.error) near = {offer.recipe, offer.error, kNearBits};
  }
}

/// Each class of domain is one tier of liveliness, so a range's short list has a match from each.
/// The best correlation alone might belong to a domain too faint to use.
std::vector<PlaneSearch::Domain> PlaneSearch::load_domains(const DomainPlaces& places, int size,
                                                           MatchCall& batch) const {
  std::vector<Domain> ranked;
  for (int place = 0; place < places.far_count(); ++place)
    ranked.push_back({place, domain_length(places.corner({Source::kFar, place}), size)});
  std::ranges::stable_sort(ranked, std::ranges::greater(), &Domain::length);
  const int groups = detail::divide_up(std::max(static_cast<int>(kLivelyShare * places.far_count()),
                                                std::min(kLeastDomains, places.far_count())),
                                       kDomainsPerGroup);
  std::vector<Domain> domains(static_cast<std::size_t>(groups) * kDomainsPerGroup);
  batch.domains.resize(domains.size() * batch.samples);
  parallel_for(domains.size(), [&](std::size_t index) {
    const Domain domain = domains[index] = ranked[std::min(
        index % kDomainsPerGroup * groups + index / kDomainsPerGroup, ranked.size() - 1)];
    const cv::Point corner = places.corner({Source::kFar, domain.place});
    const double mean = box_sum(sums_, corner, size) / batch.samples;
    const double scale = domain.length > 0 ? detail::kDomainLength / (4 * domain.length) : 0;
    for (int y = 0; y < size; ++y) {
      for (int x = 0; x < size; ++x) {
        batch.domains[detail::domain_sample(index, y * size + x, batch.samples)] =
            cv::saturate_cast<std::int16_t>((halved_(corner.y + y, corner.x + x) - mean) * scale);
      }
    }
  });
  return domains;
}

/// Turning the range back is the same as turning every domain, and far cheaper.
void PlaneSearch::load_range(cv::Point corner, int size, std::int16_t* turned_copies) const {
  const int mean = block(corner.x, corner.y, size).mean / 16;
  for (int symmetry = 0; symmetry < kSymmetries; ++symmetry) {
    for (int y = 0; y < size; ++y) {
      for (int x = 0; x < size; ++x) {
        const cv::Point source = turned(symmetry, x, y, size - 1);
        turned_copies[(symmetry * size + source.y) * size + source.x] =
            static_cast<std::int16_t>(plane_(corner.y + y, corner.x + x) - mean);
      }
    }
  }
}

void PlaneSearch::search_tile(Backend& backend, double price_of_bit, cv::Rect tile, int size) {
  const DomainPlaces places(plane_.size(), tile.x, tile.y, size);
  const float bits = kFarBits + std::log2(static_cast<float>(places.far_count()));
  std::vector<cv::Point> corners;
  for (int y = tile.y; y < tile.br().y; y += size) {
    for (int x = tile.x; x < tile.br().x; x += size) {
      const Offer& best = block(x, y, size).best(price_of_bit);
      if (kBestFarGain * best.error > price_of_bit * (bits - best.bits)) corners.emplace_back(x, y);
    }
  }
  if (corners.empty()) return;
  MatchCall batch{size * size, {}, {}};
  const std::vector<Domain> domains = load_domains(places, size, batch);
  const std::size_t stride = std::size_t{kSymmetries} * batch.samples;
  constexpr std::size_t kListed = std::size_t{kSymmetries} * detail::kMatchesPerRange;
  for (std::size_t first = 0; first < corners.size(); first += kRangesPerBatch) {
    const std::size_t count = std::min(kRangesPerBatch, corners.size() - first);
    batch.ranges.resize(count * stride);
    parallel_for(count, [&](std::size_t at) {
      load_range(corners[first + at], size, &batch.ranges[at * stride]);
    });
    const std::vector<detail::DomainMatch> matches = backend.run(batch);
    parallel_for(count, [&](std::size_t at) {
      Block& own =
          blocks_[width_for(size)][index_of(corners[first + at].x, corners[first + at].y, size)];
      Offer best;
      for (std::size_t listed = 0; listed < kListed; ++listed) {
        const detail::DomainMatch match = matches[at * kListed + listed];
        const Domain& domain = domains[match.domain];
        const Offer offer = offer_for(
            {Source::kFar, domain.place, static_cast<int>(listed / detail::kMatchesPerRange)}, size,
            own.offers[0].error, match.strength * domain.length / detail::kDomainLength,
            domain.length);
        if (offer.error < best.error) best = offer;
      }
      // The kernel gives no sign, and its domains are rounded; the winner is worked out exactly.
      const cv::Point corner = places.corner(best.recipe);
      const std::int16_t* range =
          &batch.ranges[at * stride +
                        static_cast<std::size_t>(best.recipe.symmetry) * batch.samples];
      own.offers[2] = offer_for(best.recipe, size, own.offers[0].error,
                                dot_with_domain(range, corner, size), domain_length(corner, size));
      own.offers[2].bits = bits;
    });
  }
}

void PlaneSearch::search_far(Backend& backend, double price_of_bit,
                             const std::function<void(double)>& on_pixels_done) {
  for (int y = 0; y < plane_.rows; y += kTileSide) {
    for (int x = 0; x < plane_.cols; x += kTileSide) {
      const cv::Rect tile = cv::Rect(x, y, kTileSide, kTileSide) & cv::Rect({}, plane_.size());
      for (int size = smallest_; size <= largest_; size *= 2)
        search_tile(backend, price_of_bit, tile, size);
      on_pixels_done(tile.area());
    }
  }
}

}  // namespace ifsfit
