#include "julia/exports.hpp"

#include <fmt/format.h>

#include "ifsfit/text.hpp"

namespace ifsfit {
namespace {

constexpr std::string_view kJuliaLatex =
    R"(% A Julia set, and the inverse maps whose attractor it is. Needs amsmath.
\begin{{align*}}
  f(z) &= z^{{{power}}} + c, \qquad c = {real} {imaginary:+}i \\
  f_k(z) &= e^{{2\pi i k/{power}}} \, (z - c)^{{1/{power}}}, \qquad 0 \le k < {power}
\end{{align*}}
)";

constexpr std::string_view kJuliaScript =
    R"py("""Draw a Julia set. Usage: python THIS.py [PICTURE.png]"""

import math
import struct
import sys
import zlib

C, POWER, STEPS, RADIUS = complex({real}, {imaginary}), {power}, {steps}, {radius}
X0, Y0, X1, Y1, WIDTH, HEIGHT = {x0}, {y0}, {x1}, {y1}, {width}, {height}
INSIDE = {inside}
PALETTE = [{palette}]


def color(z):
    stretch = (X1 - X0) / WIDTH  # What has become of a pixel's side.
    for step in range(STEPS):
        if abs(z) > RADIUS:
            level = min({level}, len(PALETTE) - 1)
            low, high = PALETTE[math.floor(level)], PALETTE[math.ceil(level)]
            return [round(a + level % 1 * (b - a)) for a, b in zip(low, high)]
        z, stretch = z**POWER + C, stretch * POWER * abs(z) ** (POWER - 1)
    return INSIDE


def chunk(name, data):
    return struct.pack(">I", len(data)) + name + data + struct.pack(">I", zlib.crc32(name + data))


rows = bytearray()
for row in range(HEIGHT):
    rows.append(0)
    for column in range(WIDTH):
        x, y = X0 + (X1 - X0) * (column + 0.5) / WIDTH, Y1 - (Y1 - Y0) * (row + 0.5) / HEIGHT
        rows.extend(color(complex(x, y)))
with open(sys.argv[1] if len(sys.argv) > 1 else "julia.png", "wb") as file:
    header = chunk(b"IHDR", struct.pack(">IIBBBBB", WIDTH, HEIGHT, 8, 2, 0, 0, 0))
    file.write(b"\x89PNG\r\n\x1a\n" + header + chunk(b"IDAT", zlib.compress(rows)) + chunk(b"IEND", b""))
)py";

constexpr std::array kScriptLevels{"step", "max(0, step + 1 - math.log(math.log(abs(z)), POWER))",
                                   "4 * abs(z) * math.log(abs(z)) / max(stretch, 1e-300)"};

// The variation takes the root of y + ix, and flam3's y points down.
constexpr std::string_view kJuliaFlame =
    R"(<flame name="julia" size="{width} {height}" center="{x} {y}" scale="{scale}" quality="200" brightness="4" gamma="4" background="0 0 0">
  <xform weight="1" color="0" julia="1" coefs="0 1 1 0 {imaginary} {minus_real}"/>
{colors}</flame>
)";

}  // namespace

std::string julia_latex(const Julia& julia) {
  return fmt::format(fmt::runtime(kJuliaLatex), fmt::arg("power", julia.power),
                     fmt::arg("real", julia.real), fmt::arg("imaginary", julia.imaginary));
}

std::string julia_script(const Julia& julia, const View& view) {
  using fmt::arg;
  const auto tuple = [](Color color) {
    return fmt::format("({}, {}, {})", color.r, color.g, color.b);
  };
  std::vector<std::string> palette;
  for (const Color color : julia.palette) palette.push_back(tuple(color));
  return fmt::format(fmt::runtime(kJuliaScript), arg("real", julia.real),
                     arg("imaginary", julia.imaginary), arg("power", julia.power),
                     arg("steps", julia.steps), arg("radius", julia.radius), arg("x0", view.x0),
                     arg("y0", view.y0), arg("x1", view.x1), arg("y1", view.y1),
                     arg("width", view.width), arg("height", view.height),
                     arg("inside", tuple(julia.inside)), arg("palette", fmt::join(palette, ", ")),
                     arg("level", kScriptLevels.at(static_cast<std::size_t>(julia.style))));
}

std::string julia_flame(const Julia& julia, const View& view) {
  using fmt::arg;
  require(julia.power == 2, "a flame holds only the Julia sets of z² + c");
  std::string colors;
  for (int index = 0; index < 256; ++index)
    colors += fmt::format("  <color index=\"{}\" rgb=\"255 255 255\"/>\n", index);
  const double scale = view.width / (view.x1 - view.x0);
  return fmt::format(fmt::runtime(kJuliaFlame), arg("width", view.width),
                     arg("height", std::max(1L, std::lround(scale * (view.y1 - view.y0)))),
                     arg("x", (view.x0 + view.x1) / 2), arg("y", -(view.y0 + view.y1) / 2),
                     arg("scale", scale), arg("imaginary", julia.imaginary),
                     arg("minus_real", -julia.real), arg("colors", colors));
}

}  // namespace ifsfit
