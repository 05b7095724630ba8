// A model for a paper, a script or a drawing program. None of these is read back.
#include <fmt/format.h>

#include <opencv2/imgproc.hpp>

#include "book/numbers.hpp"
#include "ifsfit/book.hpp"
#include "ifsfit/description.hpp"
#include "ifsfit/files.hpp"
#include "ifsfit/formats.hpp"
#include "ifsfit/text.hpp"
#include "model/checks.hpp"
#include "model/rule.hpp"

namespace ifsfit {
namespace {

constexpr double kLatexError = 1e-4;
constexpr double kMostSvgPieces = 20'000;
constexpr int kMostSvgDepth = 24;

std::string latex_of(double value) { return number_text(value, kLatexError, Notation::kLatex); }

std::string rgb_text(Color color) {
  return fmt::format("#{:02x}{:02x}{:02x}", color.r, color.g, color.b);
}

std::string matrix_text(const Affine& m) {
  return fmt::format("matrix({} {} {} {} {} {})", m.a, m.c, m.b, m.d, m.e, m.f);
}

/// An attractor's stages are drawn from its convex hull.
Trunk hull_of(const Code& code) {
  std::vector<cv::Point2f> points;
  for (const Point point : attractor_sample(code)) points.emplace_back(point.x, point.y);
  std::vector<cv::Point2f> hull;
  cv::convexHull(points, hull);
  cv::approxPolyDP(std::vector(hull), hull, cv::arcLength(hull, true) / 500, true);
  TrunkPart part{PartKind::kPolygon, {}};
  for (const cv::Point2f corner : hull) part.points.push_back({corner.x, corner.y});
  const double maps = std::max(2.0, static_cast<double>(code.size()));
  return {.parts = {part},
          .depth = static_cast<int>(std::log(kMostSvgPieces) / std::log(maps)),
          .is_start_shape = true};
}

std::string shape_element(const Trunk& trunk, double pixels_per_unit) {
  std::string text = R"(<g id="shape">)";
  for (const TrunkPart& part : trunk.parts) {
    std::vector<std::string> points;
    for (const Point point : part.points)
      points.push_back(fmt::format("{:.7g},{:.7g}", point.x, point.y));
    const bool is_filled = part.kind == PartKind::kPolygon && part.points.size() > 2;
    const double pixels =
        is_filled ? trunk.pen * pixels_per_unit : std::max(trunk.pen * pixels_per_unit, 1.0);
    text += fmt::format(
        R"(<{} points="{}" fill="{}" stroke="currentColor" {}/>)",
        part.kind == PartKind::kStroke ? "polyline" : "polygon", fmt::join(points, " "),
        is_filled ? "currentColor" : "none",
        trunk.pen_shrinks || pixels < 0.5
            ? fmt::format(R"(stroke-width="{:.7g}")", trunk.pen)
            : fmt::format(R"(stroke-width="{:.4g}" vector-effect="non-scaling-stroke")", pixels));
  }
  return text + "</g>\n";
}

constexpr std::string_view kScriptBody = R"(

def points(count):
    """Places, each with its last map."""
    x = y = last = 0
    left = 0
    for step in range(count):
        if TRUNK and left == 0:
            filled, corners = random.choice(TRUNK)
            at = random.randrange(len(corners) - 1)
            shares = [random.expovariate(1) for _ in range(3 if filled else 2)]
            ends = (corners[at], corners[at + 1], corners[0])
            x, y = (sum(s * p[k] for s, p in zip(shares, ends)) / sum(shares) for k in (0, 1))
            left = DEPTH
        else:
            last = random.choices(range(len(MAPS)), CHANCES[last % len(CHANCES)])[0]
            a, b, c, d, e, f = MAPS[last]
            x, y, left = a * x + b * y + e, c * x + d * y + f, left - 1
        if step > 100:
            yield x, y, last


rows = [bytearray(bytes.fromhex(BACKGROUND) * WIDTH) for _ in range(HEIGHT)]
for x, y, last in points(3 * WIDTH * HEIGHT):
    column, row = (x - X0) / (X1 - X0) * WIDTH, (Y1 - y) / (Y1 - Y0) * HEIGHT
    if 0 <= column < WIDTH and 0 <= row < HEIGHT:
        rows[int(row)][3 * int(column) : 3 * int(column) + 3] = bytes.fromhex(COLORS[last])

with open(sys.argv[1] if len(sys.argv) > 1 else "figure.png", "wb") as file:
    file.write(b"\x89PNG\r\n\x1a\n")
    header = b"IHDR" + struct.pack(">2I5B", WIDTH, HEIGHT, 8, 2, 0, 0, 0)
    for chunk in (header, b"IDAT" + zlib.compress(b"\0" + b"\0".join(rows)), b"IEND"):
        file.write(struct.pack(">I", len(chunk) - 4) + chunk + struct.pack(">I", zlib.crc32(chunk)))
)";

/// Under a rule, what a map acts on depends on the map.
std::string name_of_level(const Model& model, int level, std::size_t outer) {
  if (level == 0) return "shape";
  return fmt::format("level{}{}", level, model.rule.empty() ? "" : fmt::format("-{}", outer + 1));
}

}  // namespace

std::string format_latex(const Model& model) {
  const Model own = book_form(model).model;
  std::vector<std::string> lines;
  for (const Map& map : own.maps) {
    const Affine& m = map.transform;
    lines.push_back(fmt::format(
        R"(  f_{{{}}}(\mathbf{{x}}) &= \begin{{pmatrix}} {} & {} \\ {} & {} \end{{pmatrix}} \mathbf{{x}} + \begin{{pmatrix}} {} \\ {} \end{{pmatrix}})",
        lines.size() + 1, latex_of(m.a), latex_of(m.b), latex_of(m.c), latex_of(m.d), latex_of(m.e),
        latex_of(m.f)));
  }
  std::vector<std::string> rows;
  for (const std::vector<double>& row : own.rule) {
    std::vector<std::string> cells(row.size());
    std::ranges::transform(row, cells.begin(), latex_of);
    rows.push_back(fmt::format("{}", fmt::join(cells, " & ")));
  }
  if (!rows.empty())
    lines.push_back(fmt::format(R"(  R &= \left(\begin{{array}}{{{}}} {} \end{{array}}\right))",
                                std::string(rows.size(), 'c'), fmt::join(rows, R"( \\ )")));
  for (const TrunkPart& part : own.trunk.value_or(Trunk{}).parts) {
    std::vector<std::string> corners;
    for (const Point point : part.points)
      corners.push_back(fmt::format("({}, {})", latex_of(point.x), latex_of(point.y)));
    lines.push_back(fmt::format(
        R"(  T &\supseteq \operatorname{{{}}}\bigl({}\bigr))",
        std::array{"path", "outline", "polygon"}.at(static_cast<std::size_t>(part.kind)),
        fmt::join(corners, ", ")));
  }
  return fmt::format("% {}. Needs amsmath.\n\\begin{{align*}}\n{}\n\\end{{align*}}\n",
                     summary_text(model), fmt::join(lines, " \\\\\n"));
}

std::string format_script(const Model& model) {
  check_model(model);
  std::string maps;
  std::vector<std::string> colors;
  for (const Map& map : model.maps) {
    maps += fmt::format("    ({}),\n", fmt::join(coefficients(map.transform), ", "));
    colors.push_back(fmt::format(R"("{}")", rgb_text(map.color).substr(1)));
  }
  std::vector<std::string> chances;
  for (std::vector<double> row :
       model.rule.empty() ? Rule{std::vector(model.maps.size(), 1.0)} : model.rule) {
    for (std::size_t map = 0; map < row.size(); ++map) row[map] *= model.maps[map].probability;
    if (std::ranges::max(row) == 0) std::ranges::fill(row, 1);
    chances.push_back(fmt::format("[{}]", fmt::join(row, ", ")));
  }
  const Trunk trunk = model.is_tree() ? model.trunk.value_or(Trunk{}) : Trunk{};
  std::vector<std::string> parts;
  for (TrunkPart part : trunk.parts) {
    if (part.kind == PartKind::kOutline) part.points.push_back(part.points.front());
    std::vector<std::string> corners;
    for (const Point point : part.points)
      corners.push_back(fmt::format("({}, {})", point.x, point.y));
    parts.push_back(fmt::format("({}, [{}])", part.kind == PartKind::kPolygon ? "True" : "False",
                                fmt::join(corners, ", ")));
  }
  const View& view = model.view;
  return fmt::format(
      "\"\"\"Draws {}. Run it as: python SCRIPT [OUT.png]\"\"\"\n\nimport random\nimport "
      "struct\nimport sys\nimport zlib\n\n"
      "MAPS = [  # x' = ax + by + e, y' = cx + dy + f\n{}]\nCHANCES = [{}]  # A row for each last "
      "map, or one for all.\n"
      "COLORS, BACKGROUND = [{}], \"{}\"\nTRUNK, DEPTH = [{}], {}  # Each part: whether it is "
      "filled, and its corners.\n"
      "X0, Y0, X1, Y1, WIDTH, HEIGHT = {}, {}, {}, {}, {}, {}\n{}",
      summary_text(model), maps, fmt::join(chances, ", "), fmt::join(colors, ", "),
      rgb_text(model.background).substr(1), fmt::join(parts, ", "),
      std::min(trunk.depth, kMostSvgDepth), view.x0, view.y0, view.x1, view.y1, view.width,
      view.height, kScriptBody);
}

std::string format_svg(const Model& model, std::optional<int> depth) {
  check_view(model.view);
  check_model(model);
  const Trunk usual = hull_of(model.maps);
  const Trunk trunk = model.trunk.value_or(usual);
  int levels = depth.value_or(trunk.depth);
  if (levels == kAllLevels) levels = usual.depth;
  require(levels >= 0 && levels <= kMostSvgDepth, "an SVG can be from 0 to 24 levels deep");
  const Affine to_pixels = plane_to_pixels(model.view);
  const std::size_t count = model.maps.size();
  const auto copy_of = [&](int level, std::size_t map, bool has_color) {
    return fmt::format(
        R"(<use href="#{}" transform="{}"{}/>)", name_of_level(model, level, map),
        matrix_text(model.maps[map].transform),
        has_color ? fmt::format(R"( color="{}")", rgb_text(model.maps[map].color)) : "");
  };
  const auto copies_within = [&](int level, std::size_t outer) {
    std::string copies;
    for (std::size_t map = 0; map < count; ++map) {
      if (model.rule.empty() || model.rule[map][outer] > 0)
        copies += copy_of(level - 1, map, false);
    }
    return copies;
  };
  const std::string own_trunk = trunk.is_start_shape ? "" : R"(<use href="#shape"/>)";
  std::string groups = shape_element(trunk, std::sqrt(std::abs(determinant(to_pixels))));
  for (int level = 1; level < levels; ++level) {
    for (std::size_t outer = 0; outer < (model.rule.empty() ? 1 : count); ++outer) {
      groups += fmt::format(R"(<g id="{}">{})", name_of_level(model, level, outer), own_trunk);
      groups += copies_within(level, outer) + "</g>\n";
    }
  }
  std::string figure = levels == 0 ? R"(<use href="#shape"/>)" : own_trunk;
  for (std::size_t map = 0; map < count && levels > 0; ++map)
    figure.append(1, '\n').append(copy_of(levels - 1, map, true));
  return fmt::format(
      R"(<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {0} {1}" width="{0}" height="{1}">{6}<defs>{6}{2}</defs>{6})"
      R"(<rect width="{0}" height="{1}" fill="{3}"/>{6}<g transform="{4}" color="{7}" stroke-linecap="round" stroke-linejoin="round">{5}</g>{6}</svg>{6})",
      model.view.width, model.view.height, groups, rgb_text(model.background),
      matrix_text(to_pixels), figure, "\n", rgb_text(trunk.color));
}

std::vector<std::string> export_model(const Model& model, const std::filesystem::path& path,
                                      std::optional<int> depth) {
  const std::string extension = extension_of(path);
  require(!depth || extension == ".svg", path.string() + ": only an .svg is drawn to a depth");
  if (extension != ".tex" && extension != ".py" && extension != ".svg") {
    save_model(model, path);
    return format_warnings(model, model_format_of(path));
  }
  write_file(path, extension == ".tex"
                       ? format_latex(model)
                       : (extension == ".py" ? format_script(model) : format_svg(model, depth)));
  if (extension == ".tex" || !(model.tone || model.blend)) return {};
  return {"this format has one flat colour for each map"};
}

}  // namespace ifsfit
