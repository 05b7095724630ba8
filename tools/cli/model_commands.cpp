// The commands that take a model: render, compare and convert.
#include <fmt/core.h>

#include "commands.hpp"
#include "console.hpp"
#include "ifsfit/files.hpp"
#include "ifsfit/formats.hpp"
#include "ifsfit/render.hpp"
#include "ifsfit/report.hpp"
#include "ifsfit/shading.hpp"

namespace ifsfit::cli {
namespace {

Figure load_figure(const Path& path, const InkOptions& options) {
  Picture picture = load_picture(path);
  return naming_file(path, [&] { return find_figure(std::move(picture), options); });
}

Measures compare_with_file(const Figure& original, const Arguments& arguments) {
  const Path& path = arguments.second;
  if (!is_picture(read_file_start(path, kSignatureBytes)))
    return compare(original, load_model_aloud(path, arguments.entry));
  const Figure other = load_figure(path, {.crop = arguments.fit.ink.crop});
  return naming_file(path, [&] { return compare(original, other); });
}

}  // namespace

Model load_model_aloud(const Path& path, const std::string& entry) {
  const ModelFile file = load_model_file(path, entry);
  for (const std::string& warning : file.warnings) note(path.string() + ": " + warning);
  return file.model;
}

void check_png_output(const Path& path) {
  require(extension_of(path) == ".png", path.string() + ": the name must end in .png");
  check_writable(path);
}

int render_command(Arguments& arguments) {
  Model model = load_model_aloud(arguments.input, arguments.entry);
  if (arguments.size) model.view = resized(model.view, (*arguments.size)[0], (*arguments.size)[1]);
  if (const auto view = arguments.view)
    model = zoomed(model, {(*view)[0], (*view)[1]}, {(*view)[2], (*view)[3]});
  check_png_output(arguments.output);
  model = with_tone(model, arguments.fit.tone);
  struct Interruption {};
  const std::atomic<bool>& is_interrupted = catch_interrupts();
  const auto follow = [&](double share) {
    if (is_interrupted) throw Interruption();
    show_progress(fmt::format("drawing: {:3.0f}%", 100 * share));
  };
  const Engine engine(arguments.fit.compute);
  try {
    const Picture picture = naming_file(arguments.input, [&] {
      return render_on(engine, model,
                       {arguments.points, arguments.supersample, arguments.depth,
                        arguments.transparent, follow});
    });
    clear_progress();
    if (model.trunk && arguments.depth && model.is_tree()) model.trunk->depth = *arguments.depth;
    write_file(arguments.output, format_png_with(picture, model));
  } catch (const Interruption&) {
    clear_progress();
    return kInterrupted;
  }
  return kDone;
}

int convert_command(Arguments& arguments) {
  const Model model = load_model_aloud(arguments.input, arguments.entry);
  check_writable(arguments.output);
  for (const std::string& warning : export_model(model, arguments.output, arguments.depth))
    note(arguments.output.string() + ": " + warning);
  return kDone;
}

int compare_command(Arguments& arguments) {
  complete_fit_options(arguments);
  const Figure original = load_figure(arguments.input, arguments.fit.ink);
  const Measures m = compare_with_file(original, arguments);
  if (arguments.json) {
    fmt::print("{}", measures_json(m));
    return kDone;
  }
  const auto of_active = [&](std::int64_t count) {
    return 100.0 * static_cast<double>(count) / static_cast<double>(m.active);
  };
  fmt::print(
      "Active pixels       {}\nMismatches          {} ({:.2f}% of the active)\nIntersection        "
      "{} ({:.2f}% of the active)\n"
      "Union               {}\nIoU                 {:.4f}\nHamming error       {:.6f}\nF within a "
      "pixel    {:.4f}\n"
      "Colour error        {:.4f}\nHausdorff distance  {:.2f} pixels\n",
      m.active, m.mismatches, of_active(m.mismatches), m.intersection, of_active(m.intersection),
      m.union_size, m.iou, m.hamming, m.f_score, m.color_error, m.hausdorff);
  return kDone;
}

}  // namespace ifsfit::cli
