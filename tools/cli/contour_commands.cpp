#include <fmt/core.h>

#include "commands.hpp"
#include "console.hpp"
#include "ifsfit/files.hpp"
#include "ifsfit/formats.hpp"
#include "ifsfit/output_folder.hpp"
#include "ifsfit/stopwatch.hpp"

namespace ifsfit::cli {
namespace {

Picture black_on_white(Mask mask) {
  for (std::uint8_t& value : mask.values) value = value == 0 ? 1 : 0;
  return mask_picture(mask);
}

}  // namespace

int contour_encode_command(Arguments& arguments) {
  complete_fit_options(arguments);
  check_writable(arguments.output);
  std::vector<Mask> masks;
  for (const Path& path : arguments.inputs) {
    const Picture picture = load_picture(path);
    masks.push_back(naming_file(path, [&] { return find_shape(picture, arguments.fit.ink); }));
  }
  show_progress("matching segments");
  const Stopwatch watch;
  std::vector<Outline> outlines(masks.size());
  std::ranges::transform(masks, outlines.begin(), trace_outline);
  const EncodedContours encoded = encode_contours(outlines, arguments.contour);
  const double seconds = watch.seconds();
  write_file(arguments.output, encoded.file);

  const std::vector<Outline> decoded = decode_contours(encoded.file);
  double common = 0;
  double either = 0;
  std::size_t png_size = 0;
  for (std::size_t shape = 0; shape < masks.size(); ++shape) {
    const Mask filled = fill_outline(decoded[shape]);
    for (std::size_t at = 0; at < filled.values.size(); ++at) {
      common += filled.values[at] & masks[shape].values[at];
      either += filled.values[at] | masks[shape].values[at];
    }
    png_size += png_bytes(masks[shape]);
  }
  const double mse = contour_mse(outlines, decoded);
  const std::size_t chain_bytes = chain_code_bytes(outlines);
  clear_progress();
  fmt::print(
      "{}",
      arguments.json
          ? json_object({{"bytes", encoded.file.size()},
                         {"chain_code_bytes", chain_bytes},
                         {"png_bytes", png_size},
                         {"segments", encoded.segments},
                         {"lines", encoded.lines},
                         {"mse", mse},
                         {"iou", common / either},
                         {"seconds", seconds}})
          : fmt::format(
                "{} bytes (an exact chain code: {}; PNG: {}), {} segments of which {} are lines.\n"
                "Contour MSE {:.4f} px^2, filled IoU {:.4f}, encoded in {:.3f} s.\n",
                encoded.file.size(), chain_bytes, png_size, encoded.segments, encoded.lines, mse,
                common / either, seconds));
  return kDone;
}

int contour_decode_command(Arguments& arguments) {
  const std::string file = read_file(arguments.input, kMaxCodecFileBytes);
  const bool as_svg = extension_of(arguments.output) == ".svg";
  require(as_svg || extension_of(arguments.output) == ".png",
          arguments.output.string() + ": the name must end in .png or .svg");
  check_writable(arguments.output);
  const std::vector<Outline> outlines =
      naming_file(arguments.input, [&] { return decode_contours(file, arguments.contour_decode); });
  require(arguments.shape <= std::ssize(outlines),
          fmt::format("{}: it holds only {} shapes", arguments.input.string(), outlines.size()));
  const auto file_of = [&](const Outline& outline) {
    return as_svg ? outline_svg(outline) : format_png(black_on_white(fill_outline(outline)));
  };
  if (arguments.shape != 0 || outlines.size() == 1) {
    write_file(arguments.output, file_of(outlines[std::max(arguments.shape, 1) - 1]));
    return kDone;
  }
  FolderFiles files;
  for (const Outline& outline : outlines)
    files.emplace(numbered(arguments.output, std::to_string(files.size() + 1)), file_of(outline));
  replace_files(folder_of(arguments.output), files);
  return kDone;
}

}  // namespace ifsfit::cli
