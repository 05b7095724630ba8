#include "render/drawing.hpp"

#include <cstring>

#include "cpu/host_backends.hpp"
#include "ifsfit/shading.hpp"
#include "ifsfit/text.hpp"
#include "model/checks.hpp"
#include "model/extent.hpp"
#include "model/tone.hpp"
#include "render/scenes.hpp"
#include "render/tree.hpp"

namespace ifsfit {
namespace {

constexpr std::int64_t kPointsPerPixel = 12;
constexpr std::int64_t kLeastDefaultPoints = 1'000'000;
constexpr std::int64_t kShadedPointsPerPixel = 60;
constexpr std::int64_t kMostShadedPoints = 400'000'000;
constexpr std::int64_t kMostPoints = 1'000'000'000'000;
constexpr double kLargestPlainSide = 1500, kDotsPerSide = 1000, kWidestDot = 8;

/// A thin figure covers ever less of a picture as the pixels get smaller, and so would fade.
double dot_of(const View& view) {
  const double side = std::sqrt(static_cast<double>(view.width) * view.height);
  return side > kLargestPlainSide ? std::min(side / kDotsPerSide, kWidestDot) : 1;
}

std::int64_t enough_points(const Model& model, double dot) {
  const auto pixels = static_cast<std::int64_t>(1.0 * model.view.width * model.view.height / dot);
  return model.tone ? std::min(kShadedPointsPerPixel * pixels, kMostShadedPoints)
                    : std::max(kPointsPerPixel * pixels, kLeastDefaultPoints);
}

Picture developed(Backend& backend, const RenderCall& call) {
  const std::vector<std::uint32_t> words = backend.run(call);
  Picture picture{call.scene.film.width, call.scene.film.height, std::vector<Pixel>(words.size())};
  std::ranges::transform(words, picture.pixels.begin(), [](std::uint32_t word) {
    const auto byte = [word](int index) { return static_cast<std::uint8_t>(word >> 8 * index); };
    return Pixel{byte(0), byte(1), byte(2), byte(3)};
  });
  return picture;
}

}  // namespace

Backend& host_backend() {
  static const std::unique_ptr<Backend> kBackend = make_cpu_backend();
  return *kBackend;
}

Picture render_with(Backend& backend, const Model& model, const RenderOptions& options) {
  check_view(model.view);
  check_model(model);
  const int depth = options.depth.value_or(usual_depth(model));
  require(!model.is_tree() || !model.tone,
          "a tree has no density of points, so it cannot be shaded");
  if (model.is_tree() || depth != kAllLevels)
    return tree_picture(model, draw_tree(backend, model, depth, options.on_progress),
                        options.transparent);
  if (model.tone) check_tone(*model.tone);
  require(options.supersample >= 0 && options.supersample <= kMostSupersample,
          "--supersample must be from 1 to 4");
  require(options.points <= kMostPoints, "there may be at most a million million points");
  const double dot = options.points > 0 ? 1 : dot_of(model.view);
  return developed(
      backend,
      {picture_scene(model, options.points > 0 ? options.points : enough_points(model, dot),
                     options.supersample,
                     options.transparent ? detail::Print::kTransparent : detail::Print::kOnPaper,
                     dot),
       options.on_progress});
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

Picture render_on(const Engine& engine, const Model& model, const RenderOptions& options) {
  Picture picture;
  engine.execute([&](Backend& backend) { picture = render_with(backend, model, options); });
  return picture;
}

Picture render(const Model& model, std::int64_t points) {
  return render_with(host_backend(), model, {points});
}

Picture render_levels(const Model& model, int depth) {
  return render_with(host_backend(), model, {.depth = depth});
}

Picture render_shaded(const Model& model, const ShadingOptions& options) {
  require(!model.is_tree(), "a tree has no density of points, so it cannot be shaded");
  Model shaded = model;
  shaded.tone = model.tone.value_or(usual_tone());
  return render_with(host_backend(), shaded, {options.points, options.supersample});
}

}  // namespace ifsfit
