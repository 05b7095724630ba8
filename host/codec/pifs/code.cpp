#include "codec/pifs/code.hpp"

#include <numeric>

#include "codec/container.hpp"
#include "codec/range_coder.hpp"
#include "ifsfit/detail/portable.hpp"
#include "imageio/decoders.hpp"
#include "model/formats/formats.hpp"

namespace ifsfit {
namespace {

constexpr int kMostMean = 255 * 16;
constexpr int kMostMeanStep = 1 << 16;

/// Each size of range has its own statistics.
struct Models {
  std::array<BitModel, 3> split;   ///< By how many of the two neighbours are smaller.
  std::array<BitModel, 3> copied;  ///< By how many of them are copies.
  BitModel far;
  std::array<NumberModel, 4> mean;
  std::array<SymbolModel, 2> domain, contrast;
  std::array<BitModel, 2> inverted;
  SymbolModel symmetry;
};

/// The range last coded in a column or a row of the smallest blocks.
struct Neighbour {
  int mean = kMostMean / 2;
  int size = kLargestRange;
  bool copied = false;
};

template <class Coder>
class PlaneCoder {
 public:
  static constexpr bool kReads = std::is_same_v<Coder, RangeReader>;

  PlaneCoder(Coder& coder, const PifsCode& header, PlaneCode& plane)
      : coder_(coder), header_(header), plane_(plane), models_(width_for(kLargestRange) + 1) {}

  void code() {
    for (int y = 0; y < plane_.size.height; y += header_.largest) {
      left_.assign(header_.largest / header_.smallest, {});
      for (int x = 0; x < plane_.size.width; x += header_.largest) {
        // Grown as the data proves to be there, since the header alone may claim any width.
        above_.resize(
            std::max<std::size_t>(above_.size(), (x + header_.largest) / header_.smallest));
        code_block(x, y, header_.largest);
      }
    }
  }

 private:
  void code_block(int x, int y, int size) {
    const std::size_t units = size / header_.smallest;
    const auto above = std::span(above_).subspan(x / header_.smallest, units);
    const auto left = std::span(left_).subspan(y % header_.largest / header_.smallest, units);
    Models& models = models_[width_for(size)];
    bool split = !kReads && plane_.ranges[next_].size < size;
    if (size > header_.smallest)
      coder_.bit(models.split[(above[0].size < size ? 1 : 0) + (left[0].size < size ? 1 : 0)],
                 split);
    if (split) {
      for (int quarter = 0; quarter < 4; ++quarter)
        code_block(x + quarter % 2 * size / 2, y + quarter / 2 * size / 2, size / 2);
      return;
    }
    Range& range =
        kReads ? plane_.ranges.emplace_back(Range{x, y, size, {}}) : plane_.ranges[next_++];
    bool copied = range.recipe.source != Source::kFlat;
    coder_.bit(models.copied[(above[0].copied ? 1 : 0) + (left[0].copied ? 1 : 0)], copied);
    if (copied) code_recipe(range, models);
    code_mean(range, models, mean_of(y > 0 ? above : left), mean_of(x > 0 ? left : above));
    std::ranges::fill(above, Neighbour{range.mean, size, copied});
    std::ranges::fill(left, above[0]);
  }

  static int mean_of(std::span<const Neighbour> side) {
    int sum = 0;
    for (const Neighbour& neighbour : side) sum += neighbour.mean;
    return sum / static_cast<int>(side.size());
  }

  void code_recipe(Range& range, Models& models) {
    Recipe& recipe = range.recipe;
    bool far = recipe.source == Source::kFar;
    coder_.bit(models.far, far);
    recipe.source = far ? Source::kFar : Source::kNear;
    const int kind = far ? 1 : 0;
    const int domains = far ? DomainPlaces(plane_.size, range.x, range.y, range.size).far_count()
                            : kNearPlaces * kNearPlaces;
    models.domain[kind].code(coder_, recipe.domain, width_for(domains));
    if (far) models.symmetry.code(coder_, recipe.symmetry, width_for(kSymmetries));
    bool inverted = recipe.contrast < 0;
    int level = std::abs(recipe.contrast) - 1;
    coder_.bit(models.inverted[kind], inverted);
    models.contrast[kind].code(coder_, level, width_for(contrast_levels(range.size)));
    if (recipe.domain >= domains || level >= contrast_levels(range.size))
      refuse_damaged("a domain or a contrast is out of range");
    recipe.contrast = inverted ? -level - 1 : level + 1;
  }

  void code_mean(Range& range, Models& models, int above, int left) {
    const int step = std::max(header_.mean_step / range.size, 4);
    const int predicted = (above + left) / 2;
    const bool busy = std::abs(above - left) > 2 * step;
    auto steps = static_cast<int>(std::lround(static_cast<double>(range.mean - predicted) / step));
    models.mean[(busy ? 1 : 0) + (range.recipe.source == Source::kFlat ? 0 : 2)].code_signed(coder_,
                                                                                             steps);
    range.mean = static_cast<int>(
        std::clamp<std::int64_t>(predicted + std::int64_t{steps} * step, 0, kMostMean));
  }

  Coder& coder_;
  const PifsCode& header_;
  PlaneCode& plane_;
  std::size_t next_ = 0;
  std::vector<Models> models_;
  std::vector<Neighbour> above_, left_;
};

template <class Coder>
void code_file(Coder& coder, PifsCode& code) {
  NumberModel header;
  auto planes = static_cast<int>(code.planes.size());
  for (int* field :
       {&code.width, &code.height, &planes, &code.largest, &code.smallest, &code.mean_step})
    header.code(coder, *field);

  const auto is_side = [](int side) {
    return side >= 2 && side <= kLargestRange && std::has_single_bit(static_cast<unsigned>(side));
  };
  if ((planes != 1 && planes != 3) || !is_side(code.largest) || !is_side(code.smallest) ||
      code.smallest > code.largest || code.mean_step > kMostMeanStep) {
    refuse_damaged("its header is out of range");
  }
  code.check_size();
  code.planes.resize(planes);
  for (std::size_t plane = 0; plane < code.planes.size(); ++plane) {
    code.planes[plane].size = code.padded_size(plane);
    PlaneCoder<Coder>(coder, code, code.planes[plane]).code();
  }
}

}  // namespace

void PifsCode::check_size() const {
  check_picture_size(width, height);
  if (std::int64_t{padded_size(0).width} * padded_size(0).height > 2 * kMaxPixels)
    throw InputError("the picture is too long and thin");
}

cv::Size PifsCode::visible_size(std::size_t plane) const {
  return plane == 0 || full_chroma ? cv::Size(width, height)
                                   : cv::Size((width + 1) / 2, (height + 1) / 2);
}

cv::Size PifsCode::padded_size(std::size_t plane) const {
  const auto padded = [&](int side) {
    return std::max(detail::divide_up(side, largest), 2) * largest;
  };
  return {padded(visible_size(plane).width), padded(visible_size(plane).height)};
}

int contrast_levels(int size) { return size <= 4 ? 5 : (size == 8 ? 10 : 16); }

DomainPlaces::DomainPlaces(cv::Size plane, int x, int y, int size)
    : last_(plane.width / 2 - size, plane.height / 2 - size),
      centred_((2 * x - size) / 4, (2 * y - size) / 4),
      near_step_(std::max(1, size / 8)),
      far_step_(std::max(2, size / 4)) {
  const cv::Size tile(std::min(plane.width, kTileSide), std::min(plane.height, kTileSide));
  first_far_ = {std::min(x / kTileSide * kTileSide, plane.width - tile.width) / 2,
                std::min(y / kTileSide * kTileSide, plane.height - tile.height) / 2};
  columns_ = (tile.width / 2 - size) / far_step_ + 1;
  rows_ = (tile.height / 2 - size) / far_step_ + 1;
}

cv::Point DomainPlaces::corner(const Recipe& recipe) const {
  if (recipe.source == Source::kFar) {
    // Places run in bands of eight rows, so the first bits of a number name a compact region,
    // whose popularity the coder can learn.
    const int band = recipe.domain / (8 * columns_);
    const int rows = std::min(8, rows_ - 8 * band);
    const int within = recipe.domain - band * 8 * columns_;
    return first_far_ + far_step_ * cv::Point(within / rows, 8 * band + within % rows);
  }
  const cv::Point place =
      centred_ + near_step_ * cv::Point(recipe.domain % kNearPlaces - kNearPlaces / 2,
                                        recipe.domain / kNearPlaces - kNearPlaces / 2);
  return {std::clamp(place.x, 0, last_.x), std::clamp(place.y, 0, last_.y)};
}

std::string write_pifs(PifsCode& code) {
  RangeWriter writer;
  code_file(writer, code);
  return wrap(kPifsFile, std::move(writer).finish());
}

PifsCode read_pifs(std::string_view file) {
  RangeReader reader(unwrap(kPifsFile, file));
  PifsCode code;
  code_file(reader, code);
  reader.finish();
  return code;
}

}  // namespace ifsfit
