#include "render/tree.hpp"

#include "ifsfit/text.hpp"
#include "model/blend.hpp"
#include "model/checks.hpp"
#include "model/extent.hpp"
#include "render/brush.hpp"

namespace ifsfit {
namespace {

/// The tree may reach a little past its box.
constexpr double kTreeMargin = 0.1;
constexpr double kSmallestTwigPixels = 2;
constexpr double kTipGrowth = 1.5;
/// Overlapping branches multiply without end, so a picture gets no more limbs than this.
constexpr std::size_t kLeastLimbBudget = 2'000'000;
constexpr std::size_t kLimbsPerPixel = 2;
/// A tip is drawn as dots of the attractor, one for every few pixels of its box.
constexpr double kTipPixelsPerDot = 4;
constexpr std::size_t kMostTipDots = 24;
constexpr std::size_t kLimbsPerWatch = 4096;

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

/// Paints one limb into a drawing.
struct LimbPaint {
  Tree::Drawing& drawing;
  std::uint16_t owner, level;
  std::optional<Color> color;

  void operator()(int x, int y, float coverage) const {
    ++drawing.painted;
    if (coverage >= 0.5) drawing.levels(y, x) = std::min(drawing.levels(y, x), level);
    if (coverage < drawing.coverage(y, x)) return;
    drawing.coverage(y, x) = coverage;
    drawing.owners(y, x) = owner;
    if (color) drawing.colors(y, x) = {color->r, color->g, color->b};
  }
};

/// It keeps its buffers from one limb to the next.
class TrunkPainter {
 public:
  void paint(const Trunk& trunk, const Affine& to_pixels, double pen, const LimbPaint& paint) {
    const cv::Size size = paint.drawing.coverage.size();
    for (const TrunkPart& part : trunk.parts) {
      corners_.clear();
      for (const Point point : part.points) corners_.push_back(to_pixels * point);
      const bool is_filled = part.kind == PartKind::kPolygon;
      if (is_filled) paint_inside(corners_, size, crossings_, paint);
      for (std::size_t line = 0; line < lines_of(part); ++line)
        paint_line(corners_[line], corners_[(line + 1) % corners_.size()],
                   is_filled ? pen : std::max(pen, 1.0), size, paint);
    }
  }

 private:
  std::vector<Point> corners_;
  std::vector<double> crossings_;
};

}  // namespace

Tree::Tree(Code code, Trunk trunk, const Affine& to_pixels, cv::Size size, std::size_t most_limbs)
    : code_(std::move(code)),
      trunk_(std::move(trunk)),
      to_pixels_(to_pixels),
      size_(size),
      bounds_(tree_box(code_, trunk_)),
      tip_pixels_(kSmallestTwigPixels) {
  const Point margin = kTreeMargin * bounds_.size();
  bounds_ = {bounds_.low - margin, bounds_.high + margin};
  for (;; tip_pixels_ *= kTipGrowth) {
    std::vector<Limb> path{{to_pixels_}};
    std::size_t budget = most_limbs;
    const bool fits = grow(path, budget, nullptr);
    limbs_ = most_limbs - budget;
    if (fits) return;
  }
}

double Tree::pen_of(const Limb& limb) const {
  return trunk_.pen *
         std::sqrt(std::abs(determinant(trunk_.pen_shrinks ? limb.to_pixels : to_pixels_)));
}

bool Tree::grow(std::vector<Limb>& path, std::size_t& budget, const Visitor& visit) const {
  if (budget == 0) return false;
  --budget;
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
  if (visit && (is_last || is_tip || !trunk_.is_start_shape)) visit(path, is_tip);
  for (int map = 0; map < std::ssize(code_) && !is_last && !is_tip; ++map) {
    path.push_back({m * code_[map].transform, map});
    if (!grow(path, budget, visit)) return false;
    path.pop_back();
  }
  return true;
}

void Tree::for_each_limb(const Visitor& visit) const {
  std::vector<Limb> path{{to_pixels_}};
  std::size_t budget = limbs_;
  grow(path, budget, visit);
}

Tree::Drawing Tree::draw(const Painter& painter, const Watch& watch) const {
  Drawing drawing{cv::Mat1f::zeros(size_), cv::Mat1w::zeros(size_), cv::Mat1w(size_, UINT16_MAX)};
  std::vector<Point> dots;
  TrunkPainter trunk_painter;
  if (painter) drawing.colors = cv::Mat3b::zeros(size_);
  std::size_t done = 0;
  for_each_limb([&](std::span<const Limb> path, bool is_tip) {
    if (watch && done++ % kLimbsPerWatch == 0)
      watch(static_cast<double>(done) / static_cast<double>(limbs_));
    const LimbPaint paint{drawing,
                          static_cast<std::uint16_t>(path.size() > 1 ? 1 + path[1].map : 0),
                          static_cast<std::uint16_t>(path.size() - 1),
                          painter ? std::optional(painter(path)) : std::nullopt};
    const Affine& to_pixels = path.back().to_pixels;
    const double pen = pen_of(path.back());
    if (is_tip) {
      if (dots.empty()) dots = tip_dots(code_);
      const double wanted = 1 + tip_pixels_ * tip_pixels_ / (4 * kTipPixelsPerDot);
      for (const Point dot :
           std::span(dots).first(static_cast<std::size_t>(std::min<double>(wanted, kMostTipDots))))
        paint_line(to_pixels * dot, to_pixels * dot, std::max(pen, 1.0), size_, paint);
      if (trunk_.is_start_shape || tip_pixels_ == kSmallestTwigPixels) return;
    }
    trunk_painter.paint(trunk_, to_pixels, pen, paint);
  });
  return drawing;
}

Tree::Drawing draw_tree(const Model& model, int depth, const Watch& watch) {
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
  return Tree(model.maps, trunk, plane_to_pixels(model.view), size,
              std::max(kLeastLimbBudget, kLimbsPerPixel * size.area()))
      .draw(painter, watch);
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
