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

/// Widens the view along one axis, so that its pixels keep their shape at another size.
View resized(View view, int width, int height) {
  const double across = static_cast<double>(width) / view.width;
  const double down = static_cast<double>(height) / view.height;
  const double extra_x = (view.x1 - view.x0) * (across / std::min(across, down) - 1) / 2;
  const double extra_y = (view.y1 - view.y0) * (down / std::min(across, down) - 1) / 2;
  return {
      view.x0 - extra_x, view.y0 - extra_y, view.x1 + extra_x, view.y1 + extra_y, width, height};
}

/// A model without a tone stays flat unless a flag asks for shading.
void apply_tone_flags(const ToneOptions& asked, Model& model) {
  if (asked.shaded == false) return model.tone.reset();
  if (!model.tone && !asked.shaded && !asked.curve && !asked.parameter && !asked.blur &&
      asked.ramp.empty())
    return;
  Tone tone = model.tone.value_or(usual_tone());
  if (asked.curve)
    tone = {*asked.curve, usual_tone(*asked.curve).parameter, 0, tone.blur, tone.ramp};
  tone.parameter = asked.parameter.value_or(tone.parameter);
  if (asked.blur) tone.blur = *asked.blur * (model.view.x1 - model.view.x0) / model.view.width;
  if (!asked.ramp.empty()) tone.ramp = asked.ramp;
  model.tone = tone;
}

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
  View& view = model.view;
  if (arguments.size) view = resized(view, (*arguments.size)[0], (*arguments.size)[1]);
  if (const auto corners = arguments.view)
    view = {(*corners)[0], (*corners)[1], (*corners)[2], (*corners)[3], view.width, view.height};
  check_png_output(arguments.output);
  apply_tone_flags(arguments.fit.tone, model);
  // A density grows without bound as one looks closer, so a zoom is exposed anew.
  if (model.tone && arguments.view) model.tone->white = 0;
  save_png(model.tone ? render_shaded(model, {arguments.points, arguments.supersample})
                      : render(model, arguments.points),
           arguments.output);
  return kDone;
}

int convert_command(Arguments& arguments) {
  const Model model = load_model_aloud(arguments.input, arguments.entry);
  check_writable(arguments.output);
  save_model(model, arguments.output);
  for (const std::string& warning : format_warnings(model, model_format_of(arguments.output)))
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
