#include "api/julia_figure.hpp"

#include <fmt/core.h>

#include "ifsfit/files.hpp"
#include "ifsfit/formats.hpp"
#include "ifsfit/text.hpp"
#include "julia/drawing.hpp"
#include "julia/exports.hpp"
#include "model/checks.hpp"
#include "model/julia.hpp"
#include "picture/comparison.hpp"
#include "render/drawing.hpp"
#include "report/assets.hpp"
#include "report/markup.hpp"
#include "report/report_page.hpp"

namespace ifsfit {
namespace {

/// Throws an InputError unless the model is a sound Julia set and nothing more.
const Julia& set_in(const Model& model) {
  if (!model.julia ||
      model != Model{.view = model.view, .background = model.background, .julia = model.julia})
    throw InputError("a Julia set has no maps, tone or depth");
  check_view(model.view);
  check_julia(*model.julia);
  return *model.julia;
}

std::string summary_of(const Model& model) { return julia_summary(set_in(model)); }
std::string table_of(const Model& model) { return julia_text(set_in(model), model.view); }
std::string latex_of(const Model& model) { return julia_latex(set_in(model)); }
std::string script_of(const Model& model) { return julia_script(set_in(model), model.view); }

std::string closeness_of(const FitResult& result) {
  return fmt::format("Agreement {:.2f}, colour error {:.4f}", result.agreement,
                     result.measures.color_error);
}

Picture picture_of_set(Backend& backend, const Model& model, const RenderOptions& options) {
  require(!options.depth, "a Julia set has no depth");
  return draw_julia(backend, set_in(model), model.view, model.background, options);
}

Model with_palette_on(Model model, Color background) {
  if (model.julia) std::ranges::replace(model.julia->palette, model.background, background);
  model.background = background;
  return model;
}

Figure all_of(Picture picture, Color background) {
  const Rectangle whole{0, 0, picture.width, picture.height};
  return figure_against(std::move(picture), background, whole);
}

Figure set_drawn_like(const Figure& original, const Model& model) {
  Model sized = model;
  sized.view.width = original.mask.width;
  sized.view.height = original.mask.height;
  return all_of(picture_of_set(host_backend(), sized, {}), model.background);
}

Measures compare_in_view(const Figure& original, const Model& model) {
  return measure(all_of(original.picture, model.background), set_drawn_like(original, model));
}

Recovery recovery_of_constant(const Model& found, const Model& truth) {
  constexpr double kMostConstantError = 0.002;
  const Julia& own = set_in(found);
  const Julia& wanted = set_in(truth);
  const double error = std::hypot(own.real - wanted.real, own.imaginary - wanted.imaginary);
  return {own.power == wanted.power && error <= kMostConstantError,
          error * truth.view.width / (truth.view.x1 - truth.view.x0)};
}

std::vector<std::string> export_set(const Model& model, const std::filesystem::path& path,
                                    std::optional<int> depth) {
  const std::string extension = extension_of(path);
  const bool is_flame = extension == ".flame" || extension == ".flam3";
  write_file(path, naming_file(path, [&] {
               require(!depth, "a Julia set has no depth");
               if (is_flame) return julia_flame(set_in(model), model.view);
               if (extension == ".tex") return latex_of(model);
               if (extension == ".py") return script_of(model);
               require(extension == ".json",
                       "a Julia set can be written only as .json, .flame, .tex or .py");
               return format_model(model);
             }));
  if (is_flame) return {"a flame draws the set's edge in white, and not its colours"};
  return {};
}

FolderFiles files_of(const FitResult& result, const Warn& /*warn*/) {
  return {{"model.json", format_model(result.model)}};
}

std::string page_of(const FitRecord& fit, const FolderFiles& models) {
  std::map<std::string, std::string> values = common_page_values(fit, models);
  values["parts"] = html_text(table_of(fit.result.model));
  values["data"] = format_model(fit.result.model);
  return fill_template(kJuliaPage, values);
}

}  // namespace

const FigureType kJuliaSet{.summary = summary_of,
                           .table = table_of,
                           .closeness = closeness_of,
                           .draw = picture_of_set,
                           .with_background = with_palette_on,
                           .compare = compare_in_view,
                           .drawn_like = set_drawn_like,
                           .recovery = recovery_of_constant,
                           .latex = latex_of,
                           .script = script_of,
                           .export_to = export_set,
                           .model_files = files_of,
                           .page = page_of};

}  // namespace ifsfit
