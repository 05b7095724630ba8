
#include "codec/options.hpp"
#include "codec/pifs/code.hpp"
#include "codec/pifs/planes.hpp"
#include "ifsfit/pifs.hpp"
#include "imageio/decoders.hpp"
#include "model/parallel.hpp"

namespace ifsfit {
namespace {

constexpr int kSettlingIterations = 10;
constexpr int kEffectIterations = 2;
/// The share of a step between two ranges that is smoothed away, and the largest step that counts
/// as an artefact, in units of a small range's mean step.
constexpr float kSmoothing = 0.8F;
constexpr float kLargestSeam = 2.5F;
constexpr int kLongestRamp = 8;

/// One plane of the code, at a whole multiple of its size.
class PlaneDecoder {
 public:
  PlaneDecoder(const PifsCode& code, std::size_t plane, int zoom)
      : ranges_(code.planes[plane].ranges),
        size_(code.planes[plane].size),
        zoom_(zoom),
        visible_({}, code.visible_size(plane) * zoom),
        largest_seam_(kLargestSeam * static_cast<float>(code.mean_step) / 16 / 4),
        pixels_(size_ * zoom),
        brightness_(ranges_.size()) {
    for (const Range& range : ranges_) pixels_(box_of(range)) = static_cast<float>(range.mean) / 16;
  }

  /// Each range takes the brightness that gives it its stored mean, which settles in a few steps.
  void settle() {
    for (int iteration = 0; iteration < kSettlingIterations; ++iteration) step(true);
  }

  /// The paper's operator: contrast times the domain, plus the brightness that settle() found.
  void iterate() { step(false); }

  void restart_from(const cv::Mat1b& start) {
    padded_to(stretched(start, visible_.size()), pixels_.size()).convertTo(pixels_, CV_32F);
  }

  cv::Mat1f visible() const { return pixels_(visible_); }

  cv::Mat1f smoothed() const {
    cv::Mat1f result = pixels_.clone();
    for (const bool across : {true, false}) {
      const cv::Mat1f before = result.clone();
      parallel_for(ranges_.size(), [&](std::size_t index) {
        smooth_seams(ranges_[index], across, before, result);
      });
    }
    return result(visible_);
  }

 private:
  cv::Rect box_of(const Range& range) const {
    return {range.x * zoom_, range.y * zoom_, range.size * zoom_, range.size * zoom_};
  }

  void step(bool keep_means) {
    const cv::Mat1f halved = stretched(pixels_, pixels_.size() / 2);
    parallel_for(ranges_.size(), [&](std::size_t index) {
      const Range& range = ranges_[index];
      const cv::Rect box = box_of(range);
      const cv::Point corner =
          DomainPlaces(size_, range.x, range.y, range.size).corner(range.recipe) * zoom_;
      const auto contrast = static_cast<float>(contrast_of(range.recipe, range.size));
      double sum = 0;
      for (int y = 0; keep_means && contrast != 0 && y < box.height; ++y) {
        for (int x = 0; x < box.width; ++x) sum += halved(corner.y + y, corner.x + x);
      }
      if (keep_means)
        brightness_[index] = static_cast<float>(range.mean / 16.0 - contrast * sum / box.area());
      for (int y = 0; y < box.height; ++y) {
        for (int x = 0; x < box.width; ++x) {
          const float value =
              contrast * halved(corner + turned(range.recipe.symmetry, x, y, box.width - 1)) +
              brightness_[index];
          pixels_(box.y + y, box.x + x) = std::clamp(value, 0.0F, 255.0F);
        }
      }
    });
  }

  /// Ramps the range's own half of each step on two opposite sides, so ranges write apart.
  void smooth_seams(const Range& range, bool across, const cv::Mat1f& before,
                    cv::Mat1f& result) const {
    const cv::Rect box = box_of(range);
    const cv::Point along = across ? cv::Point(0, 1) : cv::Point(1, 0);
    const cv::Point through(along.y, along.x);
    const int ramp = std::clamp(range.size * 3 / 8, 1, kLongestRamp) * zoom_;
    for (const auto& [first, inwards] :
         {std::pair(box.tl(), through),
          std::pair(box.tl() + through * (box.width - 1), -through)}) {
      if (!cv::Rect({}, before.size()).contains(first - 2 * inwards)) continue;
      for (int offset = 0; offset < box.width; ++offset) {
        const cv::Point edge = first + along * offset;
        // The step that is left when the slopes on both sides are allowed for.
        const float seam = (3 * (before(edge - inwards) - before(edge)) -
                            (before(edge - 2 * inwards) - before(edge + inwards))) /
                           2;
        const float share = kSmoothing * std::clamp(seam, -largest_seam_, largest_seam_) / 2;
        for (int depth = 0; depth < ramp; ++depth) {
          result(edge + inwards * depth) +=
              share * static_cast<float>(ramp - depth) /
              (static_cast<float>(ramp) + 0.5F * static_cast<float>(zoom_));
        }
      }
    }
  }

  const std::vector<Range>& ranges_;
  cv::Size size_;
  int zoom_;
  cv::Rect visible_;
  float largest_seam_;
  cv::Mat1f pixels_;
  std::vector<float> brightness_;
};

Picture picture_of(const std::vector<PlaneDecoder>& decoders, cv::Size size, bool smooth) {
  std::vector<cv::Mat1f> planes;
  planes.reserve(decoders.size());
  for (const PlaneDecoder& decoder : decoders)
    planes.push_back(smooth ? decoder.smoothed() : decoder.visible());
  return from_planes(planes, size);
}

/// A coloured start tints a grey picture: its chroma follows the same maps, towards no colour.
void add_chroma(PifsCode& code) {
  PlaneCode chroma = code.planes.front();
  for (Range& range : chroma.ranges) range.mean = 128 * 16;
  code.planes.resize(3, chroma);
  code.full_chroma = true;
}

}  // namespace

Picture decode_pifs(std::string_view file, const PifsDecodeOptions& options) {
  check_decoding(options.scale, options.iterations.value_or(0));
  PifsCode code = read_pifs(file);
  const auto scaled = [&](int side) {
    return std::max<std::int64_t>(1, std::llround(side * options.scale));
  };
  const auto zoom = static_cast<int>(std::ceil(options.scale));
  check_picture_size(std::int64_t{code.width} * zoom, std::int64_t{code.height} * zoom);
  const cv::Size size(static_cast<int>(scaled(code.width)), static_cast<int>(scaled(code.height)));
  const bool has_effect = options.start || options.iterations || options.on_frame;
  const Picture start =
      options.start ? options.start(size.width, size.height) : blank_picture(1, 1, {128, 128, 128});
  if (code.planes.size() == 1 && !is_grey(start)) add_chroma(code);

  std::vector<PlaneDecoder> decoders;
  for (std::size_t plane = 0; plane < code.planes.size(); ++plane)
    decoders.emplace_back(code, plane, zoom).settle();
  if (!has_effect) return picture_of(decoders, size, true);

  const std::vector<cv::Mat1b> first = to_planes(start, decoders.size() == 1);
  for (std::size_t plane = 0; plane < decoders.size(); ++plane)
    decoders[plane].restart_from(first[plane]);
  const int iterations =
      options.iterations.value_or(options.start ? kEffectIterations : 2 * kSettlingIterations);
  for (int iteration = 0; iteration <= iterations; ++iteration) {
    for (PlaneDecoder& decoder : decoders) {
      if (iteration > 0) decoder.iterate();
    }
    if (options.on_frame) options.on_frame(iteration, picture_of(decoders, size, false));
  }
  return picture_of(decoders, size, false);
}

}  // namespace ifsfit
