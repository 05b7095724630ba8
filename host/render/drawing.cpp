#include "render/drawing.hpp"

#include <cstring>

#include "cpu/host_backends.hpp"
#include "ifsfit/text.hpp"
#include "model/checks.hpp"
#include "model/tone.hpp"
#include "render/scenes.hpp"

namespace ifsfit {
namespace {

constexpr std::int64_t kPointsPerPixel = 12;
constexpr std::int64_t kLeastDefaultPoints = 1'000'000;
constexpr std::int64_t kShadedPointsPerPixel = 60;
constexpr std::int64_t kMostShadedPoints = 400'000'000;
constexpr std::int64_t kMostPoints = 1'000'000'000'000;
constexpr double kLargestPlainSide = 1500, kDotsPerSide = 1000, kWidestDot = 8;
/// Overlapping branches multiply without end, so a picture gets no more limbs than this.
constexpr std::size_t kLeastLimbBudget = 2'000'000;
constexpr std::size_t kMostLimbBudget = 8'000'000;
constexpr std::size_t kLimbsPerPixel = 2;

/// A thin figure covers ever less of a picture as the pixels get smaller, and so would fade.
double dot_of(const View& view) {
  const double side = std::sqrt(static_cast<double>(view.width) * view.height);
  return side > kLargestPlainSide ? std::min(side / kDotsPerSide, kWidestDot) : 1;
}

Drawing draw_game(Backend& backend, const Model& model, const RenderOptions& options) {
  if (model.tone) check_tone(*model.tone);
  require(options.supersample >= 0 && options.supersample <= kMostSupersample,
          "--supersample must be from 1 to 4");
  require(options.points <= kMostPoints, "there may be at most a million million points");
  const double dot = options.points > 0 ? 1 : dot_of(model.view);
  const std::vector<std::uint32_t> words = backend.run(RenderCall{
      picture_scene(
          model, options.points > 0 ? options.points : enough_points(model), options.supersample,
          options.transparent ? detail::Print::kTransparent : detail::Print::kOnPaper, dot),
      options.on_progress});
  Picture picture{model.view.width, model.view.height, std::vector<Pixel>(words.size())};
  std::ranges::transform(words, picture.pixels.begin(), [](std::uint32_t word) {
    const auto byte = [word](int index) { return static_cast<std::uint8_t>(word >> 8 * index); };
    return Pixel{byte(0), byte(1), byte(2), byte(3)};
  });
  return {std::move(picture)};
}

Drawing draw_limbs(Backend& backend, const Model& model, const RenderOptions& options) {
  require(!model.tone, "a tree has no density of points, so it cannot be shaded");
  const Tree tree = tree_in_view(model);
  std::vector<LimbInk> inks;
  PaintScene scene = tree.scene([&](const Mark& mark) {
    inks.push_back({tree.color_of(mark.limb()), static_cast<std::uint16_t>(mark.limb().owner)});
  });
  return paint(backend, std::move(scene), inks, model.background, options);
}

}  // namespace

std::int64_t enough_points(const Model& model) {
  const auto pixels =
      static_cast<std::int64_t>(1.0 * model.view.width * model.view.height / dot_of(model.view));
  return model.tone ? std::min(kShadedPointsPerPixel * pixels, kMostShadedPoints)
                    : std::max(kPointsPerPixel * pixels, kLeastDefaultPoints);
}

Backend& host_backend() {
  static const std::unique_ptr<Backend> kBackend = make_cpu_backend();
  return *kBackend;
}

Drawing draw(Backend& backend, const Model& model, const RenderOptions& options) {
  const Model grown = options.depth ? at_depth(model, *options.depth) : model;
  check_view(grown.view);
  check_model(grown);
  return (lower(grown).is_game() ? draw_game : draw_limbs)(backend, grown, options);
}

Drawing paint(Backend& backend, PaintScene scene, std::span<const LimbInk> inks, Color background,
              const RenderOptions& options) {
  const cv::Size size(scene.width, scene.height);
  const std::vector<std::uint32_t> words =
      backend.run(PaintCall{std::move(scene), detail::PaintForm::kLimbs, options.on_progress});
  const Pixel blank =
      options.transparent ? Pixel{0, 0, 0, 0} : Pixel{background.r, background.g, background.b};
  Drawing drawing{{size.width, size.height, std::vector(size.area(), blank)},
                  cv::Mat1f::zeros(size),
                  cv::Mat1w::zeros(size)};
  const cv::Vec3f paper(background.r, background.g, background.b);
  for (int at = 0; at < size.area(); ++at) {
    if (words[at] == 0) continue;
    const auto [color, owner] = inks[words[at] % (1U << detail::kLimbBits)];
    const float coverage =
        static_cast<float>(words[at] >> detail::kLimbBits) / detail::kFullCoverage;
    drawing.coverage(at) = coverage;
    drawing.owners(at) = owner;
    const cv::Vec3b mixed = paper + coverage * (cv::Vec3f(color.r, color.g, color.b) - paper);
    drawing.picture.pixels[at] =
        options.transparent
            ? Pixel{color.r, color.g, color.b, cv::saturate_cast<std::uint8_t>(255 * coverage)}
            : Pixel{mixed[0], mixed[1], mixed[2]};
  }
  return drawing;
}

Tree tree_in_view(const Model& model) {
  const cv::Size size(model.view.width, model.view.height);
  return {lower(model), plane_to_pixels(model.view), size,
          std::clamp(kLimbsPerPixel * size.area(), kLeastLimbBudget, kMostLimbBudget)};
}

std::vector<std::uint32_t> draw_marks(Backend& backend, const Model& model, std::int64_t points) {
  return backend.run(RenderCall{bare_scene(model, points, detail::Gathering::kMarks)});
}

cv::Mat1f draw_density(Backend& backend, const Model& model, std::int64_t points) {
  const auto words = backend.run(RenderCall{bare_scene(model, points, detail::Gathering::kCounts)});
  cv::Mat1f shares(model.view.height, model.view.width);
  std::memcpy(shares.data, words.data(), words.size() * sizeof(float));
  return shares;
}

}  // namespace ifsfit
