#include "render/tree.hpp"

#include "ifsfit/text.hpp"
#include "model/blend.hpp"
#include "model/checks.hpp"
#include "model/extent.hpp"

namespace ifsfit {
namespace {

/// The tree may reach a little past its box.
constexpr double kTreeMargin = 0.1;
constexpr double kSmallestTwigPixels = 2;
constexpr double kTipGrowth = 1.5;
/// Overlapping branches multiply without end, so a picture gets no more limbs than this.
constexpr std::size_t kLeastLimbBudget = 2'000'000;
constexpr std::size_t kMostLimbBudget = 8'000'000;
constexpr std::size_t kLimbsPerPixel = 2;
constexpr double kMostOverpaint = 100;        ///< Times the picture's pixels,
constexpr int kSmallPicturePixels = 250'000;  ///< or these.
/// A tip is drawn as dots of the attractor, one for every few pixels of its box.
constexpr double kTipPixelsPerDot = 4;
constexpr std::size_t kMostTipDots = 24;

std::vector<Point> tip_dots(const Code& code) {
  Code even = code;
  weigh_by_area(even);
  Orbit orbit(even);
  Random random(0);
  std::vector<Point> dots;
  for (std::size_t step = 1; dots.size() < kMostTipDots; ++step) {
    const Point point = orbit.next(random.bits());
    if (step % 8 == 0) dots.push_back(point);
  }
  return dots;
}

}  // namespace

Tree::Tree(const Model& model, const Affine& to_pixels, cv::Size size, std::size_t most_limbs)
    : code_(model.maps),
      trunk_(model.trunk.value_or(Trunk{})),
      to_pixels_(to_pixels),
      size_(size),
      bounds_(tree_box(code_, trunk_)),
      tip_pixels_(kSmallestTwigPixels) {
  const Point margin = kTreeMargin * bounds_.size();
  bounds_ = {bounds_.low - margin, bounds_.high + margin};
  for (const TrunkPart& part : trunk_.parts) {
    double twice_area = 0;
    for (std::size_t line = 0; line < lines_of(part); ++line, ++lines_) {
      const Point from = part.points[line];
      const Point to = part.points[(line + 1) % part.points.size()];
      perimeter_ += length(to - from);
      twice_area += from.x * to.y - from.y * to.x;
    }
    area_ += part.kind == PartKind::kPolygon ? std::abs(twice_area) / 2 : 0;
  }
  const Budget all{most_limbs, kMostOverpaint * std::max(size.area(), kSmallPicturePixels)};
  for (;; tip_pixels_ *= kTipGrowth) {
    std::vector<Limb> path{{to_pixels_}};
    Budget left = all;
    const bool fits = grow(path, left, nullptr);
    limbs_ = all.limbs - left.limbs;
    painted_ = all.pixels - left.pixels;
    if (fits) return;
  }
}

double Tree::pixels_of(const Limb& limb) const {
  const double area = std::abs(determinant(limb.to_pixels));
  const double width = std::max(pen_of(limb), 1.0) + 1;
  return std::min<double>(size_.area(),
                          area * area_ + width * (std::sqrt(area) * perimeter_ + width * lines_));
}

double Tree::pen_of(const Limb& limb) const {
  return trunk_.pen *
         std::sqrt(std::abs(determinant(trunk_.pen_shrinks ? limb.to_pixels : to_pixels_)));
}

bool Tree::grow(std::vector<Limb>& path, Budget& budget, const Visitor& visit) const {
  if (budget.limbs == 0 || budget.pixels < 0) return false;
  --budget.limbs;
  const Limb limb = path.back();
  const Affine& m = limb.to_pixels;
  const Point centre = m * bounds_.centre();
  const Point half = 0.5 * bounds_.size();
  const Point reach{std::abs(m.a) * half.x + std::abs(m.b) * half.y,
                    std::abs(m.c) * half.x + std::abs(m.d) * half.y};
  const double slack = 1 + pen_of(limb);
  if (!(std::abs(centre.x - 0.5 * size_.width) < reach.x + 0.5 * size_.width + slack &&
        std::abs(centre.y - 0.5 * size_.height) < reach.y + 0.5 * size_.height + slack))
    return true;
  const bool is_last = std::ssize(path) > trunk_.depth;
  const bool is_tip = !is_last && 2 * std::max(reach.x, reach.y) <= tip_pixels_;
  if (is_last || is_tip || !trunk_.is_start_shape) {
    budget.pixels -= pixels_of(limb);
    if (visit) visit(path, is_tip);
  }
  for (int map = 0; map < std::ssize(code_) && !is_last && !is_tip; ++map) {
    path.push_back({m * code_[map].transform, map});
    if (!grow(path, budget, visit)) return false;
    path.pop_back();
  }
  return true;
}

void Tree::for_each_limb(const Visitor& visit) const {
  std::vector<Limb> path{{to_pixels_}};
  Budget budget{limbs_, Box::kFar};
  grow(path, budget, visit);
}

PaintScene Tree::scene(const Visitor& visit) const {
  PaintScene scene{.width = size_.width, .height = size_.height, .painted = painted_};
  bool has_tips = false;
  scene.limbs.reserve(limbs_);
  for_each_limb([&](std::span<const Limb> path, bool is_tip) {
    const bool has_trunk = !is_tip || (!trunk_.is_start_shape && tip_pixels_ > kSmallestTwigPixels);
    scene.limbs.push_back(
        {field_map(path.back().to_pixels), static_cast<float>(pen_of(path.back())),
         static_cast<std::uint16_t>(path.size() - 1), static_cast<std::uint8_t>(is_tip),
         static_cast<std::uint8_t>(has_trunk)});
    has_tips |= is_tip;
    if (visit) visit(path, is_tip);
  });
  const auto add_part = [&](std::span<const Point> points, std::size_t lines, bool is_filled) {
    scene.parts.push_back({static_cast<int>(scene.corners.size()), static_cast<int>(points.size()),
                           static_cast<int>(lines), is_filled ? 1 : 0});
    std::ranges::transform(points, std::back_inserter(scene.corners), field_point);
  };
  if (has_tips) {
    scene.dots = static_cast<int>(
        std::min<double>(1 + tip_pixels_ * tip_pixels_ / (4 * kTipPixelsPerDot), kMostTipDots));
    const std::vector<Point> dots = tip_dots(code_);
    for (int dot = 0; dot < scene.dots; ++dot) add_part({&dots[dot], 1}, 1, false);
  }
  for (const TrunkPart& part : trunk_.parts)
    add_part(part.points, lines_of(part), part.kind == PartKind::kPolygon);
  return scene;
}

Tree::Drawing Tree::draw(const Brush& brush, const Painter& painter) const {
  std::vector<std::uint16_t> owners;
  std::vector<Color> colors;
  const std::vector<std::uint32_t> words =
      brush(scene([&](std::span<const Limb> path, bool /*is_tip*/) {
        owners.push_back(static_cast<std::uint16_t>(path.size() > 1 ? 1 + path[1].map : 0));
        if (painter) colors.push_back(painter(path));
      }));
  Drawing drawing{cv::Mat1f::zeros(size_), cv::Mat1w::zeros(size_),
                  cv::Mat1w(size_, detail::kNoDepth)};
  if (painter) drawing.colors = cv::Mat3b::zeros(size_);
  for (int at = 0; at < size_.area(); ++at) {
    const std::uint32_t word = words[2 * at];
    if (word == 0) continue;
    const std::uint32_t limb = word % (1U << detail::kLimbBits);
    drawing.coverage(at) = static_cast<float>(word >> detail::kLimbBits) / detail::kFullCoverage;
    drawing.owners(at) = owners[limb];
    drawing.depths(at) = detail::kNoDepth - words[2 * at + 1];
    if (painter) drawing.colors(at) = {colors[limb].r, colors[limb].g, colors[limb].b};
  }
  return drawing;
}

Tree::Drawing draw_tree(Backend& backend, const Model& model, int depth, const Watch& watch) {
  require(model.trunk.has_value(), "the model has no trunk or start shape to draw to a depth");
  Trunk trunk = model.trunk.value_or(Trunk{});
  trunk.depth = depth;
  check_trunk(trunk, model.maps);
  const cv::Size size(model.view.width, model.view.height);
  const std::vector<TintMap> tints = tint_maps(model);
  const std::vector<Color> steps = palette_steps(model.blend.value_or(Blend{}).palette);
  const Tint start =
      steps.empty() ? Tint{1.0 * trunk.color.r, 1.0 * trunk.color.g, 1.0 * trunk.color.b} : Tint{};
  const auto painter = [&](std::span<const Limb> path) {
    TintMap all;
    for (std::size_t level = 1; level < path.size() && all.keep != 0; ++level)
      all = all * tints[path[level].map];
    return color_of(all * start, steps);
  };
  return Tree({.maps = model.maps, .trunk = trunk}, plane_to_pixels(model.view), size,
              std::clamp(kLimbsPerPixel * size.area(), kLeastLimbBudget, kMostLimbBudget))
      .draw([&](const PaintScene& scene) { return backend.paint(scene, watch); }, painter);
}

Picture tree_picture(const Model& model, const Tree::Drawing& drawing, bool is_transparent) {
  const cv::Vec3f paper(model.background.r, model.background.g, model.background.b);
  Picture picture{model.view.width, model.view.height, {}};
  picture.pixels.reserve(drawing.coverage.total());
  for (int at = 0; at < static_cast<int>(drawing.coverage.total()); ++at) {
    const float coverage = drawing.coverage(at);
    const cv::Vec3b color =
        is_transparent ? drawing.colors(at)
                       : cv::Vec3b(paper + coverage * (cv::Vec3f(drawing.colors(at)) - paper));
    picture.pixels.push_back(
        {color[0], color[1], color[2],
         cv::saturate_cast<std::uint8_t>(is_transparent ? 255 * coverage : 255)});
  }
  return picture;
}

}  // namespace ifsfit
