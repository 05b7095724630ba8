// The commands that take a model: render, compare and convert.
#include <fmt/core.h>

#include "commands.hpp"
#include "console.hpp"
#include "ifsfit/files.hpp"
#include "ifsfit/formats.hpp"
#include "ifsfit/lsystem.hpp"
#include "ifsfit/render.hpp"
#include "ifsfit/report.hpp"
#include "ifsfit/shading.hpp"

namespace ifsfit::cli {
namespace {

Figure load_figure(const Path& path, const InkOptions& options) {
  Picture picture = load_picture(path);
  return naming_file(path, [&] { return find_figure(std::move(picture), options); });
}

Measures compare_files(const Arguments& arguments) {
  const Path& path = arguments.second;
  if (!is_picture(read_file_start(path, kSignatureBytes))) {
    Picture picture = load_picture(arguments.input);
    const Model model = load_model_aloud(path, arguments.entry);
    return naming_file(arguments.input,
                       [&] { return compare(std::move(picture), model, arguments.fit.ink); });
  }
  const Figure original = load_figure(arguments.input, arguments.fit.ink);
  const Figure other = load_figure(path, {.crop = arguments.fit.ink.crop});
  return naming_file(path, [&] { return compare(original, other); });
}

Model model_to_draw(const Arguments& arguments) {
  Model model = load_model_aloud(arguments.input, arguments.entry);
  if (const auto view = arguments.view)
    model = zoomed(model, {(*view)[0], (*view)[1]}, {(*view)[2], (*view)[3]}, arguments.size);
  else if (const auto size = arguments.size)
    model.view = resized(model.view, (*size)[0], (*size)[1]);
  model = with_tone(model, arguments.fit.tone);
  const std::optional<Color>& background = arguments.fit.ink.background;
  return background ? with_background(model, *background) : model;
}

}  // namespace

Warn noting(const Path& path) {
  return [path](const std::string& warning) { note(path.string() + ": " + warning); };
}

Model load_model_aloud(const Path& path, const std::string& entry) {
  return load_model(path, entry, noting(path));
}

void check_png_output(const Path& path) {
  require(extension_of(path) == ".png", path.string() + ": the name must end in .png");
  check_writable(path);
}

int render_command(Arguments& arguments) {
  const std::optional<LSystem> system =
      load_lsystem(arguments.input, arguments.entry, noting(arguments.input));
  require(!system || !arguments.view,
          "--view needs maps; `ifsfit convert` makes them of an L-system where it can");
  const Model model = system ? Model() : model_to_draw(arguments);
  check_png_output(arguments.output);
  struct Interruption {};
  const std::atomic<bool>& is_interrupted = catch_interrupts();
  const auto follow = [&](double share) {
    if (is_interrupted) throw Interruption();
    show_progress(fmt::format("drawing: {:3.0f}%", 100 * share));
  };
  const Engine engine(arguments.fit.compute);
  const RenderOptions options{arguments.points, arguments.supersample, arguments.depth,
                              arguments.transparent, follow};
  const auto draw = [&] {
    if (!system)
      return format_png(render(engine, model, options),
                        arguments.depth ? at_depth(model, *arguments.depth) : model);
    const auto [width, height] =
        arguments.size.value_or(std::array{model.view.width, model.view.height});
    return format_png(render_lsystem(engine, *system, width, height, options,
                                     arguments.fit.ink.background.value_or(model.background)));
  };
  try {
    write_file(arguments.output, naming_file(arguments.input, draw));
  } catch (const Interruption&) {
    return kInterrupted;
  }
  return kDone;
}

int convert_command(Arguments& arguments) {
  const Path& input = arguments.input;
  const std::optional<LSystem> system = load_lsystem(input, arguments.entry, noting(input));
  const Model model = system ? Model() : load_model_aloud(input, arguments.entry);
  check_writable(arguments.output);
  const auto export_system = [&] {
    return export_lsystem(system.value_or(LSystem{}), arguments.output, arguments.depth);
  };
  std::ranges::for_each(system ? naming_file(input, export_system)
                               : export_model(model, arguments.output, arguments.depth),
                        noting(arguments.output));
  return kDone;
}

int compare_command(Arguments& arguments) {
  complete_fit_options(arguments);
  const Measures m = compare_files(arguments);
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
