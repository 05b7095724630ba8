// Chooses the quadtree and the recipes that minimise error plus a price for each bit, and finds the
// price that meets a size.
#include <fmt/core.h>

#include <bit>

#include "backend/backend.hpp"
#include "codec/options.hpp"
#include "codec/pifs/planes.hpp"
#include "codec/pifs/search.hpp"
#include "ifsfit/error.hpp"
#include "ifsfit/pifs.hpp"

namespace ifsfit {
namespace {

constexpr int kLargestQuad = 32;
constexpr int kSmallestQuad = 4;
/// Above this rate, blocks of two pay. They take thrice the memory and a large photograph has
/// little detail so fine, so it gets them only at a rate that blocks of four cannot fill.
constexpr double kFineBitsPerPixel = 0.3;
constexpr double kFineBitsPerPixelIfLarge = 1.2;
constexpr std::size_t kLargePixels = 4'000'000;
/// Prices are in squared grey levels for a bit.
constexpr double kUsualPrice = 80;
constexpr double kLeastPrice = 0.25;
constexpr double kMostPrice = 1e6;
constexpr int kRoughBisections = 6;
constexpr int kFineBisections = 14;
/// Far domains make bits go further, so the final price is lower than without them.
constexpr double kPriceWithFar = 0.8;
/// A mean's own bits, and its rounding error expressed in bits.
constexpr double kMeanBits = 4.4;
constexpr double kSplitBits = 0.6;
/// The step that balances a uniform quantiser's error against its bits is sqrt(6 price / ln 2).
constexpr double kMeanStepFactor = 2.9;

/// Appends the block's best ranges, and returns their cost.
double choose_ranges(const PlaneSearch& search, Range whole, int smallest, double price,
                     std::vector<Range>& ranges) {
  const Block& block = search.block(whole.x, whole.y, whole.size);
  const Offer& offer = block.best(price);
  const double cost = offer.cost(price) + price * kMeanBits;
  if (whole.size > smallest && cost > 4 * price * kMeanBits) {
    const std::size_t before = ranges.size();
    const int half = whole.size / 2;
    double split_cost = price * kSplitBits;
    for (int quarter = 0; quarter < 4; ++quarter) {
      split_cost += choose_ranges(
          search, {whole.x + quarter % 2 * half, whole.y + quarter / 2 * half, half, {}}, smallest,
          price, ranges);
    }
    if (split_cost < cost) return split_cost;
    ranges.erase(ranges.begin() + static_cast<std::ptrdiff_t>(before), ranges.end());
  }
  ranges.push_back({whole.x, whole.y, whole.size, offer.recipe, block.mean});
  return cost;
}

std::string file_at_price(PifsCode code, const std::vector<PlaneSearch>& searches, double price) {
  code.mean_step = static_cast<int>(16 * kMeanStepFactor * std::sqrt(price));
  for (const PlaneSearch& search : searches) {
    PlaneCode& plane = code.planes.emplace_back();
    for (int y = 0; y < search.size().height; y += code.largest) {
      for (int x = 0; x < search.size().width; x += code.largest)
        choose_ranges(search, {x, y, code.largest, {}}, code.smallest, price, plane.ranges);
    }
  }
  return write_pifs(code);
}

/// The lowest price found whose file fits; the highest if none does.
double price_for(std::size_t bytes, int bisections, const PifsCode& header,
                 const std::vector<PlaneSearch>& searches) {
  double low = kLeastPrice;
  double high = kMostPrice;
  for (int round = 0; round < bisections; ++round) {
    const double price = std::sqrt(low * high);
    (file_at_price(header, searches, price).size() <= bytes ? high : low) = price;
  }
  return high;
}

}  // namespace

std::string encode_pifs(const Picture& picture, const PifsOptions& options, const Engine& engine,
                        const std::function<void(double)>& on_progress) {
  if (options.grid != 0 && (options.grid < 2 || options.grid > kLargestRange ||
                            !std::has_single_bit(static_cast<unsigned>(options.grid)))) {
    throw InputError("--grid must be 2, 4, 8, 16, 32 or 64");
  }
  require(options.bits_per_pixel.value_or(1) > 0, "--bpp must be above 0");
  const double fine_rate =
      picture.pixels.size() > kLargePixels ? kFineBitsPerPixelIfLarge : kFineBitsPerPixel;
  const int smallest =
      options.bits_per_pixel.value_or(0) > fine_rate ? kSmallestQuad / 2 : kSmallestQuad;
  const PifsCode header{picture.width, picture.height,
                        options.grid != 0 ? options.grid : kLargestQuad,
                        options.grid != 0 ? options.grid : smallest};
  header.check_size();
  std::vector<PlaneSearch> searches;
  double pixels = 0;
  for (const cv::Mat1b& plane : to_planes(picture, options.grey || is_grey(picture))) {
    searches.emplace_back(padded_to(plane, header.padded_size(searches.size())), header.largest,
                          header.smallest);
    pixels += searches.back().size().area();
  }
  const auto bytes = static_cast<std::size_t>(options.bits_per_pixel.value_or(0) *
                                              static_cast<double>(picture.pixels.size()) / 8);
  if (const std::size_t least =
          options.bits_per_pixel ? file_at_price(header, searches, kMostPrice).size() : 0;
      least > bytes) {
    throw InputError(
        fmt::format("--bpp allows {} bytes, but this picture needs at least {}", bytes, least));
  }

  const double rough_price =
      options.bits_per_pixel ? kPriceWithFar * price_for(bytes, kRoughBisections, header, searches)
                             : kUsualPrice;
  double done = 0;
  for (PlaneSearch& search : searches) {
    engine.execute([&](Backend& backend) {
      search.search_far(backend, rough_price, [&](double more) {
        if (on_progress) on_progress((done += more) / pixels);
      });
    });
  }
  return file_at_price(
      header, searches,
      options.bits_per_pixel ? price_for(bytes, kFineBisections, header, searches) : kUsualPrice);
}

}  // namespace ifsfit
