#include "codec_flags.hpp"

#include "common_flags.hpp"

namespace ifsfit::cli {

void add_pifs_encode(const Flags& flags, Arguments& a) {
  flags.path("picture", a.input, "A photograph, grey or in colour")->required();
  add_output(flags, a, "The file to write");
  flags.number<double>("--bpp", a.pifs.bits_per_pixel, 0.001, 24,
                       "The most bits for each pixel (default: a fixed quality)");
  flags.number<int>("--grid", a.pifs.grid, 2, 64,
                    "A uniform grid of ranges this large, in place of the quadtree");
  flags.flag("--grey,--gray", a.pifs.grey, "Drop the colour");
  add_compute(flags, a);
  add_json(flags, a);
}

void add_pifs_decode(const Flags& flags, Arguments& a) {
  flags.path("file", a.input, "What `pifs encode` wrote")->required();
  add_output(flags, a, "The PNG to write");
  flags.number<double>("--scale", a.pifs_decode.scale, 0.01, 64,
                       "The size, relative to the original");
  flags.number<int>("--iterations", a.pifs_decode.iterations, 0, 100,
                    "Few leave the start showing (default: until it settles)");
  flags.text("--start", "squares|stripes|PICTURE", a.start, "What the iteration starts from");
  flags.number<int>("--pattern-size", a.pattern.size, 1, 4096,
                    "A square's side or a stripe's width (default: 12)");
  flags.number<int>("--pattern-gap", a.pattern.gap, 0, 4096,
                    "The distance between them (default: 4)");
  flags.number<double>("--pattern-slope", a.pattern.slope, -360, 360,
                       "The stripes' angle in degrees (default: 45)");
  flags.number<double>("--pattern-intensity", a.pattern.intensity, 0, 1,
                       "The pattern's opacity on white (default: 1)");
  flags.parsed("--pattern-color", "COLOUR", "Its colour (default: black)",
               [&a](const std::string& text) { a.pattern.color = parse_color(text); });
  flags.flag("--frames", a.frames, "Also save every iteration, as OUT-NN.png");
  add_threads(flags, a);
}

void add_contour_encode(const Flags& flags, Arguments& a) {
  flags.paths("pictures", a.inputs, "Binary shapes");
  add_output(flags, a, "The file to write");
  flags.number<int>("--segment-length,-k", a.contour.segment_length, 2, 256,
                    "Points in a segment (default: 32)");
  flags.number<int>("--displacement,-d", a.contour.displacement, 1, 256,
                    "Points from one source to the next (default: 4)");
  flags.number<double>("--linearity,-t", a.contour.linearity, 0, 1e6,
                       "Segments that bend less are lines (default: 0.5)");
  flags.number<double>("--tolerance", a.contour.tolerance, 0.001, 1e6,
                       "Segments with a larger MSE are split (default: 0.1)");
  add_ink(flags, a);
  add_threads(flags, a);
  add_json(flags, a);
}

void add_contour_decode(const Flags& flags, Arguments& a) {
  flags.path("file", a.input, "What `contour encode` wrote")->required();
  add_output(flags, a, "The PNG or SVG to write; several shapes go to OUT-N");
  flags.number<int>("--iterations", a.contour_decode.iterations, 0, 100,
                    "Of the operator (default: 5)");
  flags.number<double>("--scale", a.contour_decode.scale, 0.01, 64,
                       "The size, relative to the original");
  flags.number<double>("--rotate", a.contour_decode.degrees, -3600, 3600,
                       "Degrees anticlockwise; the picture grows to fit");
  flags.parsed("--translate", "X,Y", "Pixels to the right and down", [&a](const std::string& text) {
    const auto by = parse_numbers(text, 2, -1e6, 1e6, false, "X,Y");
    a.contour_decode.shift = {by[0], by[1]};
  });
  flags.number<int>("--shape", a.shape, 1, 1e6, "Only this shape, counted from 1");
}

}  // namespace ifsfit::cli
