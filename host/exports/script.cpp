// A model as a Python script that needs only Python's own library.
#include <fmt/format.h>

#include "ifsfit/book.hpp"
#include "ifsfit/description.hpp"
#include "ifsfit/text.hpp"
#include "model/checks.hpp"
#include "render/tree.hpp"

namespace ifsfit {
namespace {

/// Python draws these in some seconds.
constexpr std::size_t kMostScriptLimbs = 400'000;
constexpr std::int64_t kScriptPointsPerPixel = 6;

constexpr std::string_view kCanvas = R"(
rows = [bytearray(BACKGROUND * WIDTH) for _ in range(HEIGHT)]


def apply(m, point):
    a, b, c, d, e, f = m
    return a * point[0] + b * point[1] + e, c * point[0] + d * point[1] + f


def compose(outer, inner):
    (a, b, c, d), (p, q, r, s) = outer[:4], inner[:4]
    return a * p + b * r, a * q + b * s, c * p + d * r, c * q + d * s, *apply(outer, inner[4:])


def save(path):
    with open(path, "wb") as file:
        file.write(b"\x89PNG\r\n\x1a\n")
        header = b"IHDR" + struct.pack(">2I5B", WIDTH, HEIGHT, 8, 2, 0, 0, 0)
        for chunk in (header, b"IDAT" + zlib.compress(b"\0" + b"\0".join(rows)), b"IEND"):
            file.write(struct.pack(">I", len(chunk) - 4) + chunk)
            file.write(struct.pack(">I", zlib.crc32(chunk)))
)";

constexpr std::string_view kGame = R"(

def draw():
    """Keeps a point in each map's copy, since a rule may never lead from one copy to another."""
    pieces = range(len(MAPS))
    points = [(0.0, 0.0)] * len(MAPS)
    places = [compose(TO_PIXELS, placement) for placement in PLACEMENTS]
    settling = [piece for _ in range(500) for piece in pieces]
    for step, piece in enumerate(settling + random.choices(pieces, SHARES, k=POINTS)):
        (before,) = random.choices(pieces, BEFORE[piece]) if BEFORE else (0,)
        point = points[piece if BEFORE else 0] = apply(MAPS[piece], points[before])
        x, y = apply(places[step % len(places)], point)
        if step >= len(settling) and 0 <= x < WIDTH and 0 <= y < HEIGHT:
            rows[int(y)][3 * int(x) : 3 * int(x) + 3] = COLORS[piece]
)";

constexpr std::string_view kLimbs = R"(
coverage = [[0.0] * WIDTH for _ in range(HEIGHT)]


def paint(x, y, share, color):
    if share > 0 and share >= coverage[y][x]:
        coverage[y][x] = share
        rows[y][3 * x : 3 * x + 3] = (round(b + share * (c - b)) for b, c in zip(BACKGROUND, color))


def centres(low, high, count):
    """The pixels whose centres lie between two places."""
    return range(max(math.ceil(low - 0.5), 0), min(math.ceil(high - 0.5), count))


def line(start, end, pen, color):
    (x0, y0), (x1, y1), reach = start, end, (pen + 1) / 2
    dx, dy = x1 - x0, y1 - y0
    for y in centres(min(y0, y1) - reach, max(y0, y1) + reach, HEIGHT):
        for x in centres(min(x0, x1) - reach, max(x0, x1) + reach, WIDTH):
            u, v = x + 0.5 - x0, y + 0.5 - y0
            along = min(max((u * dx + v * dy) / (dx * dx + dy * dy or 1), 0), 1)
            paint(x, y, min(reach - math.hypot(u - along * dx, v - along * dy), 1), color)


def fill(sides, color):
    heights = [start[1] for start, _ in sides]
    for y in centres(min(heights), max(heights), HEIGHT):
        crossings = sorted(
            x0 + (x1 - x0) * (y + 0.5 - y0) / (y1 - y0)
            for (x0, y0), (x1, y1) in sides
            if (y0 <= y + 0.5) != (y1 <= y + 0.5)
        )
        for left, right in zip(crossings[::2], crossings[1::2]):
            for x in centres(left, right, WIDTH):
                paint(x, y, 1, color)


def limbs(m, depth, color, backwards):
    """Each copy of the shape in order, with its colour and direction, and whether it is a tip."""
    is_tip = depth < DEPTH and SIZE * max(abs(m[0]) + abs(m[1]), abs(m[2]) + abs(m[3])) < TIP
    if depth == DEPTH or is_tip or IS_TREE:
        yield m, color, backwards, is_tip
    for index in [] if depth == DEPTH or is_tip else range(len(MAPS))[:: -1 if backwards else 1]:
        own = color if depth else COLORS[index]
        turns = bool(BACKWARDS) and BACKWARDS[index]
        yield from limbs(compose(m, MAPS[index]), depth + 1, own, backwards != turns)


def draw():
    joints = []
    for placement in PLACEMENTS:
        for m, color, backwards, is_tip in limbs(compose(TO_PIXELS, placement), 0, COLOR, False):
            a, b, c, d = (m if PEN_SHRINKS else TO_PIXELS)[:4]
            pen = PEN * math.sqrt(abs(a * d - b * c))
            for kind, points in [("stroke", [TIP_DOT])] if is_tip else PARTS:
                corners = [apply(m, point) for point in points][:: -1 if backwards else 1]
                sides = list(zip(corners, corners[1:] + corners[:1]))
                if kind == "polygon":
                    fill(sides, color)
                for side in sides[:-1] if kind == "stroke" and len(sides) > 1 else sides:
                    line(*side, pen if kind == "polygon" else max(pen, 1), color)
            if BACKWARDS:
                joints.append((corners[0], corners[-1], max(pen, 1), color))
    for index in range(0 if IS_CLOSED else 1, len(joints)):
        line(joints[index - 1][1], joints[index][0], *joints[index][2:])
)";

const char* truth(bool value) { return value ? "True" : "False"; }
std::string bytes_text(Color color) {
  return fmt::format("bytes([{}, {}, {}])", color.r, color.g, color.b);
}
std::string tuple_of(const Affine& map) {
  return fmt::format("({})", fmt::join(coefficients(map), ", "));
}
std::string pair_of(Point point) { return fmt::format("({}, {})", point.x, point.y); }

template <class Items, class Text>
std::string list_of(const Items& items, const Text& text, bool is_long = false) {
  std::vector<std::string> texts;
  for (const auto& item : items) texts.emplace_back(text(item));
  return is_long ? fmt::format("[\n    {},\n]", fmt::join(texts, ",\n    "))
                 : fmt::format("[{}]", fmt::join(texts, ", "));
}

std::string game_numbers(const Model& model) {
  const auto row_text = [](std::vector<double> row) {
    if (std::ranges::max(row) == 0) std::ranges::fill(row, 1);
    return fmt::format("[{}]", fmt::join(row, ", "));
  };
  const Ancestry ancestry = ancestry_of(model.maps, model.rule);
  return fmt::format(
      "SHARES = {}  # Of the points, in each map's copy.\n"
      "BEFORE = {}  # Under a rule: for each map, the chances of the one before it.\nPOINTS = {}\n",
      row_text(ancestry.shares),
      model.rule.empty() ? "[]" : list_of(ancestry.before, row_text, true),
      kScriptPointsPerPixel * model.view.width * model.view.height);
}

std::string limb_numbers(Model model, Trunk trunk, int depth) {
  trunk.depth = depth;
  check_trunk(trunk, model.maps);
  model.trunk = trunk;
  const Tree tree(model, plane_to_pixels(model.view), {model.view.width, model.view.height},
                  kMostScriptLimbs);
  const Joining joining = trunk.joining.value_or(Joining{});
  const auto part_text = [](const TrunkPart& part) {
    return fmt::format(
        R"(("{}", {}))",
        std::array{"stroke", "outline", "polygon"}.at(static_cast<std::size_t>(part.kind)),
        list_of(part.points, pair_of));
  };
  return fmt::format(
      "PARTS = {}\nDEPTH, IS_TREE, COLOR = {}, {}, {}\nPEN, PEN_SHRINKS = {}, {}\n"
      "BACKWARDS, IS_CLOSED = {}, {}  # If a line joins the copies.\n"
      "SIZE, TIP, TIP_DOT = {}, {}, {}  # A copy of fewer than TIP pixels is a dot.\n",
      list_of(trunk.parts, part_text, true), depth, truth(!trunk.is_start_shape),
      bytes_text(trunk.color), trunk.pen, truth(trunk.pen_shrinks),
      list_of(joining.backwards, truth), truth(joining.is_closed),
      tree_box(model.maps, trunk).longer_side(), tree.tip_pixels(),
      pair_of(Orbit(model.maps).point()));
}

}  // namespace

std::string format_script(const Model& model) {
  return format_script_to(model, usual_depth(model));
}

std::string format_script_to(const Model& model, int depth) {
  check_view(model.view);
  check_model(model);
  const bool is_game = depth == kAllLevels && !model.is_tree();
  require(is_game || model.trunk, "the model has no trunk or start shape to draw to a depth");
  return fmt::format(
      "\"\"\"Draws {}. Run it as: python SCRIPT [OUT.png]\"\"\"\n\nimport {}\nimport "
      "struct\nimport sys\nimport zlib\n\n"
      "# x' = ax + by + e, y' = cx + dy + f\nMAPS = {}\nPLACEMENTS = {}\nTO_PIXELS = {}\nWIDTH, "
      "HEIGHT = {}, {}\n"
      "COLORS = {}\nBACKGROUND = {}\n{}{}{}\n\ndraw()\nsave(sys.argv[1] if len(sys.argv) > 1 else "
      "\"figure.png\")\n",
      summary_text(model), is_game ? "random" : "math",
      list_of(transforms_of(model.maps), tuple_of, true),
      list_of(placements_of(model), tuple_of, true), tuple_of(plane_to_pixels(model.view)),
      model.view.width, model.view.height,
      list_of(
          model.maps, [](const Map& map) { return bytes_text(map.color); }, true),
      bytes_text(model.background),
      is_game ? game_numbers(model) : limb_numbers(model, model.trunk.value_or(Trunk{}), depth),
      kCanvas, is_game ? kGame : kLimbs);
}

}  // namespace ifsfit
