// The commands that take a model: render, compare and convert.
#include <fmt/core.h>

#include "commands.hpp"
#include "ifsfit/files.hpp"
#include "ifsfit/formats.hpp"
#include "ifsfit/render.hpp"
#include "ifsfit/report.hpp"

namespace ifsfit::cli {
namespace {

/// Enough of a file to tell a picture by.
constexpr std::size_t kSignatureBytes = 16;

/// Widens the view along one axis, so that its pixels keep their shape at another size.
View resized(View view, int width, int height) {
  const double across = static_cast<double>(width) / view.width;
  const double down = static_cast<double>(height) / view.height;
  const double extra_x = (view.x1 - view.x0) * (across / std::min(across, down) - 1) / 2;
  const double extra_y = (view.y1 - view.y0) * (down / std::min(across, down) - 1) / 2;
  return {
      view.x0 - extra_x, view.y0 - extra_y, view.x1 + extra_x, view.y1 + extra_y, width, height};
}

Figure load_figure(const Path& path, const InkOptions& options) {
  Picture picture = load_picture(path);
  return naming_file(path, [&] { return find_figure(std::move(picture), options); });
}

Measures compare_with_file(const Figure& original, const Arguments& arguments) {
  const Path& path = arguments.second;
  if (!is_picture(read_file_start(path, kSignatureBytes)))
    return compare(original, load_model(path, arguments.entry));
  const Figure other = load_figure(path, {.crop = arguments.fit.ink.crop});
  return naming_file(path, [&] { return compare(original, other); });
}

}  // namespace

void check_png_output(const Path& path) {
  require(extension_of(path) == ".png", path.string() + ": the name must end in .png");
  check_writable(path);
}

int render_command(Arguments& arguments) {
  Model model = load_model(arguments.input, arguments.entry);
  View& view = model.view;
  if (arguments.size) view = resized(view, (*arguments.size)[0], (*arguments.size)[1]);
  if (const auto corners = arguments.view)
    view = {(*corners)[0], (*corners)[1], (*corners)[2], (*corners)[3], view.width, view.height};
  check_png_output(arguments.output);
  save_png(render(model, arguments.points), arguments.output);
  return kDone;
}

int convert_command(Arguments& arguments) {
  const Model model = load_model(arguments.input, arguments.entry);
  check_writable(arguments.output);
  save_model(model, arguments.output);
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
