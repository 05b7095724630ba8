#include "render/tree.hpp"

#include <opencv2/imgproc.hpp>

#include "model/walk.hpp"

namespace ifsfit {
namespace {

/// The tree may reach a little past its box.
constexpr double kTreeMargin = 0.1;
constexpr double kTipGrowth = 1.5;
constexpr double kTwigPerPen = 0.25;
constexpr double kMostOverpaint = 100;        ///< Times the picture's pixels,
constexpr int kSmallPicturePixels = 250'000;  ///< or these.
/// A tip is drawn as dots of the attractor, one for every few pixels of its box.
constexpr double kTipPixelsPerDot = 4;
constexpr std::size_t kMostTipDots = 24;
constexpr int kStepsBetweenDots = 8;

std::vector<Point> tip_dots(const System& system, double tip_pixels) {
  const auto count = static_cast<std::size_t>(
      std::min<double>(1 + tip_pixels * tip_pixels / (4 * kTipPixelsPerDot), kMostTipDots));
  Random random(0);
  return Walker(system).points(count, random, kStepsBetweenDots);
}

}  // namespace

Tree::Tree(System system, const Affine& to_pixels, cv::Size size, std::size_t most_limbs,
           double tip_pixels)
    : system_(std::move(system)),
      to_pixels_(to_pixels),
      size_(size),
      bounds_(limb_box(system_)),
      tip_pixels_(tip_pixels) {
  if (system_.shape.is_joined) ends_ = line_ends(system_);
  const Point margin = kTreeMargin * bounds_.size();
  bounds_ = {bounds_.low - margin, bounds_.high + margin};
  for (const TrunkPart& part : system_.shape.parts) {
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
    Budget left{most_limbs, most_pixels};
    const bool fits = grow(left, nullptr);
    limbs_ = most_limbs - left.limbs;
    painted_ = most_pixels - left.pixels;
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
  const System::Shape& shape = system_.shape;
  return shape.pen *
         std::sqrt(std::abs(determinant(shape.pen_shrinks ? limb.to_pixels : to_pixels_)));
}

Color Tree::color_of(const Limb& limb) const {
  return ifsfit::color_of(limb.tint * system_.shape.tint, system_.palette);
}

Tree::Sight Tree::sight_of(const Limb& limb) const {
  const Affine& m = limb.to_pixels;
  const Point centre = m * bounds_.centre();
  const Point half = 0.5 * bounds_.size();
  const Point reach{std::abs(m.a) * half.x + std::abs(m.b) * half.y,
                    std::abs(m.c) * half.x + std::abs(m.d) * half.y};
  const double slack = 1 + pen_of(limb);
  const bool is_in_view =
      std::abs(centre.x - 0.5 * size_.width) < reach.x + 0.5 * size_.width + slack &&
      std::abs(centre.y - 0.5 * size_.height) < reach.y + 0.5 * size_.height + slack;
  if (!is_in_view) return Sight::kHidden;
  if (limb.level >= system_.depth) return Sight::kLast;
  // In an endless tree, twigs far smaller than the pen would only paint its last dot again.
  const bool is_endless = system_.depth == kAllLevels && tip_pixels_ > 0;
  const double tip = std::max(tip_pixels_, is_endless ? kTwigPerPen * pen_of(limb) : 0);
  return 2 * std::max(reach.x, reach.y) < tip ? Sight::kTip : Sight::kGrowing;
}

bool Tree::grow(Budget& left, const Visitor& visit) const {
  const System::Shape& shape = system_.shape;
  const auto mark = [&](const Mark& own, double pixels) {
    left.pixels -= pixels;
    if (visit) visit(own);
  };
  std::optional<Point> line_end;
  if (shape.is_closed)
    line_end = to_pixels_ * system_.maps.back().transform * ends_[System::kWhole].back()[1];
  const auto join = [&](LimbPath path) {
    const Limb& limb = path.back();
    auto [entry, exit] = ends_[limb.symbol][system_.depth - limb.level];
    if (limb.is_backwards) std::swap(entry, exit);
    entry = limb.to_pixels * entry;
    if (const std::optional<Point> from = std::exchange(line_end, limb.to_pixels * exit))
      mark({path, Mark::kJoin, *from, entry},
           (std::max(pen_of(limb), 1.0) + 1) *
               std::min<double>(length(entry - *from), size_.width + size_.height));
  };
  return expand(system_, Limb{to_pixels_}, [&](LimbPath path) {
    if (left.limbs == 0 || left.pixels < 0) return Growth::kEndAll;
    --left.limbs;
    const Sight sight = sight_of(path.back());
    const bool grows = sight == Sight::kGrowing;
    if (shape.is_joined && !grows) join(path);
    if (sight != Sight::kHidden && (!grows || shape.is_on_every_level))
      mark({path, sight == Sight::kTip ? Mark::kTip : Mark::kShape}, pixels_of(path.back()));
    return grows ? Growth::kBranch : Growth::kEnd;
  });
}

void Tree::for_each_mark(const Visitor& visit) const {
  Budget left{limbs_, Box::kFar};
  grow(left, visit);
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
  for (const Point dot : tip_dots(system_, tip_pixels_))
    first_of_trunk = add_part({PartKind::kStroke, {dot}});
  std::uint16_t end = first_of_trunk;
  const std::size_t corners_before_trunk = scene.corners.size();
  for (const TrunkPart& part : system_.shape.parts) end = add_part(part);
  const bool tips_have_trunks =
      system_.shape.is_on_every_level && tip_pixels_ > kSmallestTwigPixels;

  scene.limbs.reserve(limbs_);
  for_each_mark([&](const Mark& mark) {
    const Limb& limb = mark.limb();
    detail::PaintedLimb painted{field_map(limb.to_pixels), static_cast<float>(pen_of(limb)),
                                static_cast<std::uint16_t>(limb.level), first_of_trunk, end};
    if (mark.role == Mark::kJoin) {
      painted = {field_map(line_map(mark.from, mark.to)), painted.pen, painted.depth, 0, first_dot};
    } else if (mark.role == Mark::kTip) {
      painted.first_part = first_dot;
      painted.end_part = tips_have_trunks ? end : first_of_trunk;
    }
    scene.limbs.push_back(painted);
    scene.lines += mark.role == Mark::kJoin ? 1 : scene.corners.size() - corners_before_trunk;
    if (visit) visit(mark);
  });
  return scene;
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

TrunkPart hull_of(const Code& code, double tolerance) {
  std::vector<cv::Point2f> points;
  for (const Point point : attractor_sample(code)) points.emplace_back(point.x, point.y);
  std::vector<cv::Point2f> hull;
  cv::convexHull(points, hull);
  cv::approxPolyDP(std::vector(hull), hull, tolerance * cv::arcLength(hull, true), true);
  TrunkPart part{hull.size() > 2 ? PartKind::kPolygon : PartKind::kStroke, {}};
  for (const cv::Point2f corner : hull) part.points.push_back({corner.x, corner.y});
  return part;
}

}  // namespace ifsfit
