// A model as a Python script that needs only Python's own library.
#include <fmt/format.h>

#include "exports/exports.hpp"
#include "exports/system_record.hpp"
#include "ifsfit/book.hpp"
#include "ifsfit/description.hpp"
#include "model/checks.hpp"
#include "model/walk.hpp"
#include "render/tree.hpp"

namespace ifsfit {
namespace {

/// Python draws these in some seconds.
constexpr std::size_t kMostScriptLimbs = 400'000;
constexpr std::int64_t kScriptPointsPerPixel = 6;

constexpr std::string_view kCanvas = R"(
ROOT, WHOLE = 0, 1
rows = [bytearray(BACKGROUND * WIDTH) for _ in range(HEIGHT)]


def apply(m, point):
    a, b, c, d, e, f = m
    return a * point[0] + b * point[1] + e, c * point[0] + d * point[1] + f


def compose(outer, inner):
    (a, b, c, d), (p, q, r, s) = outer[:4], inner[:4]
    return a * p + b * r, a * q + b * s, c * p + d * r, c * q + d * s, *apply(outer, inner[4:])


def tinted(m, tint):
    return [m[0] * own + added for own, added in zip(tint, m[1:])]


def color_of(tint):
    return PALETTE[min(int(tint[0]), 255)] if PALETTE else [round(own) for own in tint]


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
    """Keeps a point of each symbol, since a rule may never lead from one to another."""
    points = [((0, 0), (0, 0, 0))] * len(SYMBOLS)
    limits = [list(itertools.accumulate(chance for _, chance in edges)) for edges in SYMBOLS]

    def renewed(symbol, levels):
        if SYMBOLS[symbol]:
            at = bisect.bisect(limits[symbol], random.random(), hi=len(limits[symbol]) - 1)
            own = MAPS[SYMBOLS[symbol][at][0]]
            inner = own["symbol"]
            point, tint = renewed(inner, levels - 1) if levels and inner != symbol else points[inner]
            points[symbol] = apply(own["m"], point), tinted(own["tint"], tint)
        return points[symbol]

    for step in range(500 * len(MAPS)):
        renewed(step % len(SYMBOLS), 0)
    for _ in range(POINTS):
        point, tint = renewed(ROOT, 2)
        x, y = apply(TO_PIXELS, point)
        if 0 <= x < WIDTH and 0 <= y < HEIGHT:
            rows[int(y)][3 * int(x) : 3 * int(x) + 3] = color_of(tint)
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


def limbs(m, symbol, depth, tint, backwards):
    """Each copy of the shape in order, with its colour and direction, and whether it is a tip."""
    reach = SIZE * max(abs(m[0]) + abs(m[1]), abs(m[2]) + abs(m[3]))
    is_tip = symbol != ROOT and depth < DEPTH and reach < TIP
    if symbol != ROOT and (depth == DEPTH or is_tip or SHAPE["every_level"]):
        yield m, color_of(tinted(tint, SHAPE["tint"])), backwards, is_tip
    for index, _ in [] if depth == DEPTH or is_tip else SYMBOLS[symbol][:: -1 if backwards else 1]:
        own = MAPS[index]
        both = [tint[0] * own["tint"][0], *tinted(tint, own["tint"][1:])]
        turned = backwards != own["backwards"]
        yield from limbs(compose(m, own["m"]), own["symbol"], depth + 1, both, turned)


def draw():
    joints = []
    for m, color, backwards, is_tip in limbs(TO_PIXELS, ROOT, -1, [1, 0, 0, 0], False):
        a, b, c, d = (m if SHAPE["pen_shrinks"] else TO_PIXELS)[:4]
        pen = SHAPE["pen"] * math.sqrt(abs(a * d - b * c))
        for part in [{"points": [TIP_DOT], "closed": 0, "filled": 0}] if is_tip else PARTS:
            corners = [apply(m, point) for point in part["points"]][:: -1 if backwards else 1]
            sides = list(zip(corners, corners[1:] + corners[:1]))
            if part["filled"]:
                fill(sides, color)
            for side in sides if part["closed"] or len(sides) == 1 else sides[:-1]:
                line(*side, pen if part["filled"] else max(pen, 1), color)
        if SHAPE["joined"]:
            joints.append((corners[0], corners[-1], max(pen, 1), color))
    for index in range(0 if SHAPE["closed"] else 1, len(joints)):
        line(joints[index - 1][1], joints[index][0], *joints[index][2:])
)";

constexpr std::string_view kSystemLegend =
    R"(# Each symbol stands for a figure, and lists the maps whose copies make it up, with their chances.
# The first symbol is the picture. A map copies the figure of its own symbol by x' = ax + by + e,
# y' = cx + dy + f. It multiplies a colour by the first number of its tint, and adds the rest.
)";

/// A constant for each member, with a line for each item of a list.
std::string system_constants(const System& system) {
  std::string text(kSystemLegend);
  const nlohmann::ordered_json record = system_record(system);
  for (const auto& member : record.items()) {
    const nlohmann::ordered_json& value = member.value();
    for (const char letter : member.key()) text += static_cast<char>(std::toupper(letter));
    if (!value.is_array() || value.empty()) {
      text += fmt::format(" = {}\n", value.dump());
      continue;
    }
    text += " = [\n";
    for (const auto& item : value) text += fmt::format("    {},\n", item.dump());
    text += "]\n";
  }
  return text;
}

std::string tip_constants(const System& system, const View& view) {
  const Tree tree(system, plane_to_pixels(view), {view.width, view.height}, kMostScriptLimbs);
  Random random(0);
  const Point dot = Walker(system).next(random).point;
  return fmt::format(
      "SIZE, TIP, TIP_DOT = {}, {}, ({}, {})  # A copy of fewer than TIP pixels is a dot.\n",
      limb_box(system).longer_side(), tree.tip_pixels(), dot.x, dot.y);
}

}  // namespace

std::string maps_script(const Model& model) {
  check_view(model.view);
  check_model(model);
  const System system = lower(model);
  const View& view = model.view;
  const bool is_game = system.is_game();
  return fmt::format(
      R"("""Draws {}. Run it as: python SCRIPT [OUT.png]"""

import {}
import struct
import sys
import zlib

{}TO_PIXELS = ({})
WIDTH, HEIGHT = {}, {}
BACKGROUND = bytes([{}, {}, {}])
{}{}{}

draw()
save(sys.argv[1] if len(sys.argv) > 1 else "figure.png")
)",
      summary_text(model), is_game ? "bisect\nimport itertools\nimport random" : "math",
      system_constants(system), fmt::join(coefficients(plane_to_pixels(view)), ", "), view.width,
      view.height, model.background.r, model.background.g, model.background.b,
      is_game ? fmt::format("POINTS = {}\n", kScriptPointsPerPixel * view.width * view.height)
              : tip_constants(system, view),
      kCanvas, is_game ? kGame : kLimbs);
}

}  // namespace ifsfit
