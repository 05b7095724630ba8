#include "render/shaded.hpp"

#include <tbb/enumerable_thread_specific.h>
#include <tbb/parallel_for.h>

#include <opencv2/imgproc.hpp>

#include "ifsfit/shading.hpp"
#include "ifsfit/text.hpp"
#include "model/formats/formats.hpp"
#include "model/tone.hpp"
#include "render/copies.hpp"

namespace ifsfit {
namespace {

constexpr std::int64_t kShadedPointsPerPixel = 60;
constexpr std::int64_t kMostDefaultPoints = 400'000'000;
/// Each task has a seed of its own, and counts are whole numbers, so threads do not show.
constexpr std::int64_t kPointsPerTask = 1 << 18;
constexpr int kOrbitsPerTask = 4;
/// Above this many samples, threads share one histogram in place of having one each.
constexpr std::size_t kMostOwnSamples = 6'000'000;
constexpr std::int64_t kMostSamples = 40'000'000;
constexpr int kMostSupersample = 4;
/// Automatic exposure leaves this share of the drawn samples below white.
constexpr double kExposedShare = 0.998;
constexpr std::size_t kExposureSamples = 200'000;
constexpr double kMostBlurPixels = 200;
constexpr int kRampStops = 33;
constexpr int kLevelSteps = 4096;

/// For each sample a count, and with `channels` of 4 the sums of its points' colours too.
class Histogram {
 public:
  Histogram(const Model& model, int channels)
      : model_(model), channels_(channels), source_(model) {}

  cv::Mat draw(std::int64_t points) const {
    const View& view = model_.view;
    std::vector<std::uint64_t> sums(static_cast<std::size_t>(view.width) * view.height * channels_);
    const double visible = source_.visible_share();
    const std::int64_t tasks = visible == 0 ? 0 : (points + kPointsPerTask - 1) / kPointsPerTask;
    tbb::enumerable_thread_specific<std::vector<std::uint64_t>> own(sums.size());
    tbb::parallel_for(std::int64_t{0}, tasks, [&](std::int64_t task) {
      const std::int64_t count = std::min(kPointsPerTask, points - task * kPointsPerTask);
      if (sums.size() > kMostOwnSamples) {
        play(task, count, [&](std::size_t at, int value) {
          std::atomic_ref(sums[at]).fetch_add(value, std::memory_order_relaxed);
        });
      } else {
        play(task, count,
             [local = own.local().data()](std::size_t at, int value) { local[at] += value; });
      }
    });
    for (const auto& part : own) std::ranges::transform(sums, part, sums.begin(), std::plus());
    cv::Mat shares(view.height, view.width, CV_32FC(channels_));
    std::ranges::transform(sums, shares.ptr<float>(),
                           [scale = visible / static_cast<double>(points)](std::uint64_t sum) {
                             return static_cast<float>(static_cast<double>(sum) * scale);
                           });
    return shares;
  }

 private:
  template <class Add>
  void play(std::int64_t task, std::int64_t count, const Add& add) const {
    PointSource::Walkers walkers = source_.walkers(task + 1, kOrbitsPerTask);
    const int width = model_.view.width;
    const int height = model_.view.height;
    for (std::int64_t point = 0; point < count; ++point) {
      const auto [pixel, owner] = walkers.next();
      if (!(pixel.x >= 0 && pixel.x < width && pixel.y >= 0 && pixel.y < height)) continue;
      const std::size_t at =
          (static_cast<std::size_t>(pixel.y) * width + static_cast<int>(pixel.x)) * channels_;
      add(at, 1);
      if (channels_ == 1) continue;
      const Color color = model_.maps[owner - 1].color;
      add(at + 1, color.r);
      add(at + 2, color.g);
      add(at + 3, color.b);
    }
  }

  const Model& model_;
  int channels_;
  PointSource source_;
};

double automatic_white(const cv::Mat& shares) {
  std::vector<float> drawn;
  const std::size_t spacing = (shares.total() / kExposureSamples) | 1;
  for (std::size_t at = 0; at < shares.total(); at += spacing) {
    if (const float share = shares.ptr<float>()[at * shares.channels()]; share > 0)
      drawn.push_back(share);
  }
  if (drawn.empty()) return 1;
  const auto place =
      drawn.begin() + std::lround(kExposedShare * static_cast<double>(drawn.size() - 1));
  std::ranges::nth_element(drawn, place);
  return *place;
}

cv::Vec3f vector_of(Color color) {
  return {static_cast<float>(color.r), static_cast<float>(color.g), static_cast<float>(color.b)};
}

/// Turns the samples of one pixel of a histogram into a colour.
class Shader {
 public:
  Shader(const Tone& tone, Color background, double white)
      : background_(vector_of(background)), per_white_(static_cast<float>(1 / white)) {
    for (const Color color : tone.ramp) ramp_.push_back(vector_of(color));
    // By the density's square root, since the curves are steep at 0.
    for (int step = 0; step <= kLevelSteps; ++step)
      levels_.push_back(static_cast<float>(Curve{tone.curve, tone.parameter}.level_of(
          std::pow(static_cast<double>(step) / kLevelSteps, 2))));
  }

  /// Each sample goes through the curve before they are averaged, or one dense point would fill its
  /// pixel. The ramp comes last, so that every pixel lies on it.
  cv::Vec3f operator()(const cv::Mat& shares, const cv::Rect& samples) const {
    float level = 0;
    cv::Vec3f tint;
    for (int y = samples.y; y < samples.y + samples.height; ++y) {
      for (int x = samples.x; x < samples.x + samples.width; ++x) {
        const auto* sample = shares.ptr<float>(y, x);
        const float own = levels_[cvRound(
            std::sqrt(std::clamp(sample[0] * per_white_, 0.0F, 1.0F)) * kLevelSteps)];
        level += own;
        if (ramp_.empty() && own > 0)
          tint += own * (cv::Vec3f(sample[1], sample[2], sample[3]) / sample[0] - background_);
      }
    }
    if (ramp_.empty()) return background_ + tint / samples.area();
    const float place =
        level / static_cast<float>(samples.area()) * static_cast<float>(ramp_.size() - 1);
    const std::size_t stop = std::min(static_cast<std::size_t>(place), ramp_.size() - 2);
    return ramp_[stop] + (place - static_cast<float>(stop)) * (ramp_[stop + 1] - ramp_[stop]);
  }

 private:
  cv::Vec3f background_;
  float per_white_;
  std::vector<cv::Vec3f> ramp_;
  std::vector<float> levels_;
};

std::vector<Color> ramp_of(cv::ColormapTypes kind) {
  cv::Mat1b levels(1, kRampStops);
  for (int stop = 0; stop < kRampStops; ++stop)
    levels(stop) = cv::saturate_cast<std::uint8_t>(255.0 * stop / (kRampStops - 1));
  cv::Mat3b colors;
  cv::applyColorMap(levels, colors, kind);
  std::vector<Color> ramp;
  for (const cv::Vec3b& color : colors) ramp.push_back({color[2], color[1], color[0]});
  return ramp;
}

}  // namespace

cv::Mat1f draw_density(const Model& model, std::int64_t points) {
  return Histogram(model, 1).draw(points);
}

Picture render_shaded(const Model& model, const ShadingOptions& options) {
  check_view(model.view);
  check_model(model);
  require(!model.is_tree(), "a tree has no density of points, so it cannot be shaded");
  const Tone tone = model.tone.value_or(usual_tone());
  check_tone(tone);
  require(options.supersample >= 0 && options.supersample <= kMostSupersample,
          "--supersample must be from 1 to 4");
  const View& view = model.view;
  const std::int64_t pixels = std::int64_t{view.width} * view.height;
  int side = options.supersample > 0 ? options.supersample : 2;
  while (side > 1 && pixels * side * side > kMostSamples) --side;

  Model finer = model;
  finer.view.width *= side;
  finer.view.height *= side;
  cv::Mat shares =
      Histogram(finer, tone.ramp.empty() ? 4 : 1)
          .draw(options.points > 0 ? options.points
                                   : std::min(kShadedPointsPerPixel * pixels, kMostDefaultPoints));
  const Affine to_samples = plane_to_pixels(finer.view);
  if (tone.blur > 0) {
    const auto deviation = [&](double scale) {
      return std::min(tone.blur * std::abs(scale), kMostBlurPixels);
    };
    cv::GaussianBlur(shares, shares, {}, deviation(to_samples.a), deviation(to_samples.d),
                     cv::BORDER_CONSTANT);
  }

  const Shader shade(
      tone, model.background,
      tone.white > 0 ? tone.white / std::abs(determinant(to_samples)) : automatic_white(shares));
  Picture picture{view.width, view.height, std::vector<Pixel>(pixels)};
  tbb::parallel_for(0, view.height, [&](int y) {
    for (int x = 0; x < view.width; ++x) {
      const cv::Vec3b mean = shade(shares, {x * side, y * side, side, side});
      picture.at(x, y) = {mean[0], mean[1], mean[2]};
    }
  });
  return picture;
}

const std::map<std::string, std::vector<Color>>& named_ramps() {
  static const std::map<std::string, std::vector<Color>> kRamps{
      {"grey", {{0, 0, 0}, {255, 255, 255}}},     {"ink", {{255, 255, 255}, {0, 0, 0}}},
      {"viridis", ramp_of(cv::COLORMAP_VIRIDIS)}, {"inferno", ramp_of(cv::COLORMAP_INFERNO)},
      {"magma", ramp_of(cv::COLORMAP_MAGMA)},     {"plasma", ramp_of(cv::COLORMAP_PLASMA)},
      {"cividis", ramp_of(cv::COLORMAP_CIVIDIS)}, {"hot", ramp_of(cv::COLORMAP_HOT)},
      {"turbo", ramp_of(cv::COLORMAP_TURBO)},     {"jet", ramp_of(cv::COLORMAP_JET)}};
  return kRamps;
}

}  // namespace ifsfit
