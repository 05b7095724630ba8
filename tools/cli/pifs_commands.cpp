#include <fmt/core.h>

#include "commands.hpp"
#include "console.hpp"
#include "ifsfit/files.hpp"
#include "ifsfit/formats.hpp"
#include "ifsfit/output_folder.hpp"
#include "ifsfit/stopwatch.hpp"

namespace ifsfit::cli {

std::string numbered(const Path& path, std::string_view number) {
  return fmt::format("{}-{}{}", path.stem().string(), number, path.extension().string());
}

Path folder_of(const Path& path) { return path.has_parent_path() ? path.parent_path() : "."; }

int pifs_encode_command(Arguments& arguments) {
  const Picture picture = load_picture(arguments.input);
  check_writable(arguments.output);
  const Engine engine(arguments.fit.compute);

  const Stopwatch watch;
  const std::string file = encode_pifs(picture, arguments.pifs, engine, [](double share) {
    show_progress(fmt::format("matching {:.0f}%", 100 * share));
  });
  const double seconds = watch.seconds();
  announce(engine, arguments.fit.compute);
  write_file(arguments.output, file);
  const double quality = psnr(picture, decode_pifs(file));
  const double bits =
      8.0 * static_cast<double>(file.size()) / static_cast<double>(picture.pixels.size());
  clear_progress();
  fmt::print("{}",
             arguments.json
                 ? json_object({{"bytes", file.size()},
                                {"bpp", bits},
                                {"psnr", quality},
                                {"seconds", seconds},
                                {"backend", engine.name()}})
                 : fmt::format("{} bytes, {:.4f} bpp, PSNR {:.2f} dB, encoded in {:.2f} s on {}.\n",
                               file.size(), bits, quality, seconds, engine.name()));
  return kDone;
}

int pifs_decode_command(Arguments& arguments) {
  const std::string file = read_file(arguments.input, kMaxCodecFileBytes);
  check_png_output(arguments.output);
  PifsDecodeOptions& options = arguments.pifs_decode;
  if (arguments.start == "squares" || arguments.start == "stripes") {
    arguments.pattern.kind =
        arguments.start == "squares" ? Pattern::Kind::kSquares : Pattern::Kind::kStripes;
    options.start = [&](int width, int height) {
      return draw_pattern(arguments.pattern, width, height);
    };
  } else if (!arguments.start.empty()) {
    options.start = [start = load_picture(arguments.start)](int /*width*/, int /*height*/) {
      return start;
    };
  }
  FolderFiles frames;
  if (arguments.frames) {
    options.on_frame = [&](int iteration, const Picture& frame) {
      frames[numbered(arguments.output, fmt::format("{:02}", iteration))] = format_png(frame);
    };
  }
  const Picture decoded = naming_file(arguments.input, [&] { return decode_pifs(file, options); });
  if (arguments.frames) replace_files(folder_of(arguments.output), frames);
  save_png(decoded, arguments.output);
  return kDone;
}

}  // namespace ifsfit::cli
