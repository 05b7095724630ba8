#include "render/tree.hpp"

#include "ifsfit/text.hpp"
#include "model/blend.hpp"
#include "model/checks.hpp"
#include "model/extent.hpp"

namespace ifsfit {
namespace {

/// The tree may reach a little past its box.
constexpr double kTreeMargin = 0.1;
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

std::vector<Point> tip_dots(const Code& code, double tip_pixels) {
  const auto count = static_cast<std::size_t>(
      std::min<double>(1 + tip_pixels * tip_pixels / (4 * kTipPixelsPerDot), kMostTipDots));
  Code even = code;
  weigh_by_area(even);
  Orbit orbit(even);
  Random random(0);
  std::vector<Point> dots;
  for (std::size_t step = 1; dots.size() < count; ++step) {
    const Point point = orbit.next(random.bits());
    if (step % 8 == 0) dots.push_back(point);
  }
  return dots;
}

}  // namespace

Tree::Tree(const Model& model, const Affine& to_pixels, cv::Size size, std::size_t most_limbs,
           double tip_pixels)
    : code_(model.maps),
      trunk_(model.trunk.value_or(Trunk{})),
      placements_(placements_of(model)),
      ancestry_(model.rule.empty() ? Ancestry{} : ancestry_of(code_, model.rule)),
      to_pixels_(to_pixels),
      size_(size),
      bounds_(tree_box(code_, trunk_)),
      tip_pixels_(tip_pixels) {
  if (trunk_.joining) ends_ = line_ends(code_, trunk_);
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
  const double most_pixels = kMostOverpaint * std::max(size.area(), kSmallPicturePixels);
  for (;; tip_pixels_ = std::max(kTipGrowth * tip_pixels_, kSmallestTwigPixels)) {
    Growth trial{most_limbs, most_pixels, nullptr};
    const bool fits = grow_all(trial);
    limbs_ = most_limbs - trial.limbs_left;
    painted_ = most_pixels - trial.pixels_left;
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

void Tree::join(Growth& growth) const {
  const Limb& limb = growth.path.back();
  const std::array<Point, 2>& ends = ends_[trunk_.depth + 1 - growth.path.size()];
  const Point entry = limb.to_pixels * ends.at(limb.is_backwards ? 1 : 0);
  if (const std::optional<Point> from = growth.line_end) {
    growth.pixels_left -= (std::max(pen_of(limb), 1.0) + 1) *
                          std::min<double>(length(entry - *from), size_.width + size_.height);
    if (growth.visit) growth.visit({growth.path, Mark::kJoin, *from, entry});
  }
  growth.line_end = limb.to_pixels * ends.at(limb.is_backwards ? 0 : 1);
}

bool Tree::grow(Growth& growth) const {
  if (growth.limbs_left == 0 || growth.pixels_left < 0) return false;
  --growth.limbs_left;
  const std::vector<Limb>& path = growth.path;
  const Limb& limb = path.back();
  const Affine& m = limb.to_pixels;
  const Point centre = m * bounds_.centre();
  const Point half = 0.5 * bounds_.size();
  const Point reach{std::abs(m.a) * half.x + std::abs(m.b) * half.y,
                    std::abs(m.c) * half.x + std::abs(m.d) * half.y};
  const double slack = 1 + pen_of(limb);
  const bool is_in_view =
      std::abs(centre.x - 0.5 * size_.width) < reach.x + 0.5 * size_.width + slack &&
      std::abs(centre.y - 0.5 * size_.height) < reach.y + 0.5 * size_.height + slack;
  const bool is_last = std::ssize(path) > trunk_.depth;
  const bool is_tip = !is_last && 2 * std::max(reach.x, reach.y) < tip_pixels_;
  const bool grows = is_in_view && !is_last && !is_tip;
  if (trunk_.joining && !grows) join(growth);
  if (is_in_view && (!grows || !trunk_.is_start_shape)) {
    growth.pixels_left -= pixels_of(limb);
    if (growth.visit) growth.visit({path, is_tip ? Mark::kTip : Mark::kShape});
  }
  return !grows || grow_branches(growth);
}

bool Tree::grow_branches(Growth& growth) const {
  std::vector<Limb>& path = growth.path;
  const Limb limb = path.back();
  const auto count = static_cast<int>(code_.size());
  for (int step = 0; step < count; ++step) {
    const int map = limb.is_backwards ? count - 1 - step : step;
    if (!ancestry_.shares.empty() &&
        (limb.map < 0 ? ancestry_.shares : ancestry_.before[limb.map])[map] == 0)
      continue;
    const bool turns_round = trunk_.joining && trunk_.joining->backwards[map];
    path.push_back({limb.to_pixels * code_[map].transform, map, limb.placement,
                    limb.is_backwards != turns_round});
    if (!grow(growth)) return false;
    path.pop_back();
  }
  return true;
}

bool Tree::grow_all(Growth& growth) const {
  if (trunk_.joining && trunk_.joining->is_closed)
    growth.line_end = to_pixels_ * placements_.back() * ends_.back()[1];
  for (int placement = 0; placement < std::ssize(placements_); ++placement) {
    growth.path = {{to_pixels_ * placements_[placement], -1, placement}};
    if (!grow(growth)) return false;
  }
  return true;
}

void Tree::for_each_mark(const Visitor& visit) const {
  Growth growth{limbs_, Box::kFar, visit};
  grow_all(growth);
}

PaintScene Tree::scene(const Visitor& visit) const {
  PaintScene scene{.width = size_.width, .height = size_.height, .painted = painted_};
  // Returns the number of parts so far.
  const auto add_part = [&](const TrunkPart& part) {
    scene.parts.push_back({static_cast<int>(scene.corners.size()),
                           static_cast<int>(part.points.size()), static_cast<int>(lines_of(part)),
                           part.kind == PartKind::kPolygon ? 1 : 0});
    std::ranges::transform(part.points, std::back_inserter(scene.corners), field_point);
    return static_cast<std::uint16_t>(scene.parts.size());
  };
  const std::uint16_t first_dot = add_part({PartKind::kStroke, {{0, 0}, {1, 0}}});
  std::uint16_t first_of_trunk = first_dot;
  for (const Point dot : tip_dots(code_, tip_pixels_))
    first_of_trunk = add_part({PartKind::kStroke, {dot}});
  std::uint16_t end = first_of_trunk;
  for (const TrunkPart& part : trunk_.parts) end = add_part(part);
  const bool tips_have_trunks = !trunk_.is_start_shape && tip_pixels_ > kSmallestTwigPixels;

  scene.limbs.reserve(limbs_);
  for_each_mark([&](const Mark& mark) {
    const Limb& limb = mark.path.back();
    detail::PaintedLimb painted{field_map(limb.to_pixels), static_cast<float>(pen_of(limb)),
                                static_cast<std::uint16_t>(mark.path.size() - 1), first_of_trunk,
                                end};
    if (mark.role == Mark::kJoin) {
      painted = {field_map(line_map(mark.from, mark.to)), painted.pen, painted.depth, 0, first_dot};
    } else if (mark.role == Mark::kTip) {
      painted.first_part = first_dot;
      painted.end_part = tips_have_trunks ? end : first_of_trunk;
    }
    scene.limbs.push_back(painted);
    scene.lines += mark.role == Mark::kJoin
                       ? 1
                       : scene.corners.size() - scene.parts[first_of_trunk].first_corner;
    if (visit) visit(mark);
  });
  return scene;
}

Tree::Drawing Tree::draw(Backend& backend, const Painter& painter, const Watch& watch) const {
  std::vector<std::uint16_t> owners;
  std::vector<Color> colors;
  const PaintCall call{
      scene([&](const Mark& mark) {
        const std::span<const Limb> path = mark.path;
        owners.push_back(static_cast<std::uint16_t>(path.size() > 1 ? 1 + path[1].map : 0));
        if (painter) colors.push_back(painter(path));
      }),
      detail::PaintForm::kLimbs, watch};
  return drawing_of(backend.run(call), size_, owners, colors);
}

cv::Mat1b Tree::ink(Backend& backend) const {
  const PaintCall::Result bits = backend.run(PaintCall{scene(), detail::PaintForm::kInk});
  cv::Mat1b ink(size_);
  for (int at = 0; at < size_.area(); ++at) ink.data[at] = test_bit(bits, at) ? UINT8_MAX : 0;
  return ink;
}

cv::Mat1b Tree::depths(Backend& backend) const {
  const PaintCall::Result words = backend.run(PaintCall{scene(), detail::PaintForm::kDepths});
  cv::Mat1b depths(size_);
  for (int at = 0; at < size_.area(); ++at) depths.data[at] = words[at / 4] >> (at % 4 * 8);
  return depths;
}

Tree::Drawing drawing_of(std::span<const std::uint32_t> words, cv::Size size,
                         std::span<const std::uint16_t> owners, std::span<const Color> colors) {
  Tree::Drawing drawing{cv::Mat1f::zeros(size), cv::Mat1w::zeros(size)};
  if (!colors.empty() || owners.empty()) drawing.colors = cv::Mat3b::zeros(size);
  for (int at = 0; at < size.area(); ++at) {
    const std::uint32_t word = words[at];
    if (word == 0) continue;
    const std::uint32_t limb = word % (1U << detail::kLimbBits);
    drawing.coverage(at) = static_cast<float>(word >> detail::kLimbBits) / detail::kFullCoverage;
    if (!owners.empty()) drawing.owners(at) = owners[limb];
    if (!colors.empty()) drawing.colors(at) = {colors[limb].r, colors[limb].g, colors[limb].b};
  }
  return drawing;
}

Tree::Painter painter_of(const Model& model) {
  const std::vector<Color> steps = palette_steps(model.blend.value_or(Blend{}).palette);
  const Color own = model.trunk ? model.trunk->color : Color{};
  const Tint start = steps.empty() ? Tint{1.0 * own.r, 1.0 * own.g, 1.0 * own.b} : Tint{};
  return [steps, start, tints = tint_maps(model)](std::span<const Limb> path) {
    TintMap all;
    for (std::size_t level = 1; level < path.size() && all.keep != 0; ++level)
      all = all * tints[path[level].map];
    return color_of(all * start, steps);
  };
}

Tree tree_in_view(const Model& model, int depth) {
  Model grown = model;
  if (!grown.trunk) throw InputError("the model has no trunk or start shape to draw to a depth");
  grown.trunk->depth = depth;
  check_trunk(*grown.trunk, model.maps);
  const cv::Size size(model.view.width, model.view.height);
  return {grown, plane_to_pixels(model.view), size,
          std::clamp(kLimbsPerPixel * size.area(), kLeastLimbBudget, kMostLimbBudget)};
}

Tree::Drawing draw_tree(Backend& backend, const Model& model, int depth, const Watch& watch) {
  return tree_in_view(model, depth).draw(backend, painter_of(model), watch);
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
