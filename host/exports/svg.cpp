// A model as plain paths, which every viewer draws alike. Nested copies would be shorter, but they
// scale their pens, and viewers differ on the attribute that prevents that.
#include <fmt/format.h>

#include <unordered_set>

#include "ifsfit/book.hpp"
#include "ifsfit/render.hpp"
#include "ifsfit/text.hpp"
#include "model/checks.hpp"
#include "render/tree.hpp"

namespace ifsfit {
namespace {

constexpr std::size_t kMostSvgLimbs = 3'000'000;
constexpr std::size_t kLongestPath = 100'000;  ///< In bytes; XML readers limit an attribute.
constexpr double kTipPen = 1.3;  ///< In pixels. It stands for those that a point touches.
constexpr std::size_t kStrayingDots = 500'000;

std::string rgb_text(Color color) {
  return fmt::format("#{:02x}{:02x}{:02x}", color.r, color.g, color.b);
}

/// Gathers shapes into one path for each colour and pen.
class Paths {
 public:
  void add(const TrunkPart& part, const Affine& to_pixels, Color color, double pen) {
    std::vector<Point> points;
    double twice_area = 0;
    for (const Point point : part.points) {
      const Point own = 100 * (to_pixels * point);
      points.push_back({std::round(own.x) / 100, std::round(own.y) / 100});
    }
    for (std::size_t at = 2; at < points.size(); ++at)
      twice_area += cross_product(points[at - 1] - points[0], points[at] - points[0]);
    const bool is_filled = part.kind == PartKind::kPolygon;
    // Polygons that run opposite ways round would cancel where they overlap.
    if (is_filled && twice_area < 0) std::ranges::reverse(points);
    const std::string style = fmt::format(R"(fill="{}" stroke="{}" stroke-width="{:.3g}")",
                                          is_filled ? rgb_text(color) : "none", rgb_text(color),
                                          is_filled ? pen : std::max(pen, 1.0));
    std::string& data = open_[style];
    const std::size_t before = data.size();
    data += fmt::format("M{:.9g} {:.9g}l", points.front().x, points.front().y);
    for (std::size_t at = 1; at < points.size(); ++at) {
      const Point step = points[at] - points[at - 1];
      data += fmt::format("{}{:.6g} {:.6g}", at > 1 ? " " : "", std::round(100 * step.x) / 100,
                          std::round(100 * step.y) / 100);
    }
    data += points.size() == 1 ? ".01 0" : (part.kind == PartKind::kStroke ? "" : "z");
    bytes_ += data.size() - before + (before == 0 ? style.size() + 16 : 0);
    if (bytes_ > kMaxSvgBytes) refuse_size();
    if (data.size() > kLongestPath) close(style, data);
  }

  /// Tells whether nothing so small has been drawn in this pixel yet.
  bool claims(Point at) {
    return taken_.insert(std::llround(at.x) * (std::int64_t{1} << 32) + std::llround(at.y)).second;
  }

  std::string text() && {
    for (auto& [style, data] : open_) close(style, data);
    return std::move(text_);
  }

  [[noreturn]] static void refuse_size() {
    throw InputError(fmt::format("the SVG would be larger than {} MB; give a smaller --depth",
                                 kMaxSvgBytes / 1'000'000));
  }

 private:
  void close(const std::string& style, std::string& data) {
    if (!data.empty())
      text_ += fmt::format("<path {} d=\"{}\"/>\n", style, std::exchange(data, {}));
  }

  std::map<std::string, std::string> open_;
  std::string text_;
  std::size_t bytes_ = 0;
  std::unordered_set<std::int64_t> taken_;
};

/// The copies of maps that do not all shrink never get small, so its points are drawn.
void add_dots(Paths& paths, const Model& model) {
  const Affine to_pixels = plane_to_pixels(model.view);
  for (const Point point : sample_points(model, kStrayingDots)) {
    const Point at = to_pixels * point;
    if (at.x >= 0 && at.y >= 0 && at.x < model.view.width && at.y < model.view.height &&
        paths.claims(at))
      paths.add({PartKind::kStroke, {point}}, to_pixels, model.maps.front().color, 1.2);
  }
}

void add_limbs(Paths& paths, const Model& model, std::optional<int> depth) {
  const bool is_exact = depth && *depth != kAllLevels;
  System system = lower(model);
  if (system.shape.parts.empty()) system.shape.parts = {hull_of(model.maps, 0.002)};
  system.depth = depth.value_or(system.depth);
  require(system.depth >= 0 && system.depth <= kAllLevels, "the depth must be from 0 to 1000");
  const Tree tree(system, plane_to_pixels(model.view), {model.view.width, model.view.height},
                  kMostSvgLimbs, is_exact ? 0 : Tree::kSmallestTwigPixels);
  if (is_exact && tree.tip_pixels() > 0) Paths::refuse_size();
  const TrunkPart tip = hull_of(model.maps, 0.04);
  tree.for_each_mark([&](const Mark& mark) {
    const Affine& own = mark.limb().to_pixels;
    const double pen = tree.pen_of(mark.limb());
    const Color color = tree.color_of(mark.limb());
    if (mark.role == Mark::kJoin)
      paths.add({PartKind::kStroke, {mark.from, mark.to}}, {}, color, pen);
    if (mark.role == Mark::kTip && paths.claims(own * tip.points.front()))
      paths.add(tip, own, color, std::max(pen, kTipPen));
    if (mark.role != Mark::kShape) return;
    for (const TrunkPart& part : system.shape.parts) paths.add(part, own, color, pen);
  });
}

}  // namespace

std::string format_svg(const Model& model, std::optional<int> depth) {
  check_view(model.view);
  check_model(model);
  Paths paths;
  if (may_stray(model.maps))
    add_dots(paths, model);
  else
    add_limbs(paths, model, depth);
  return fmt::format(
      R"(<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {0} {1}" width="{0}" height="{1}">{4})"
      R"(<rect width="{0}" height="{1}" fill="{2}"/>{4}<g stroke-linecap="round" stroke-linejoin="round">{4}{3}</g>{4}</svg>{4})",
      model.view.width, model.view.height, rgb_text(model.background), std::move(paths).text(),
      "\n");
}

}  // namespace ifsfit
