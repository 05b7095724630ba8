// The list of the types of figure, and the public functions that depend on the type.
#include "api/affine_figure.hpp"
#include "api/julia_figure.hpp"
#include "ifsfit/report.hpp"
#include "render/drawing.hpp"

namespace ifsfit {

const FigureType& type_of(const Model& model) { return model.julia ? kJuliaSet : kAffineFigure; }

std::string summary_text(const Model& model) { return type_of(model).summary(model); }

std::string code_table(const Model& model) { return type_of(model).table(model); }

std::string closeness_text(const FitResult& result) {
  return type_of(result.model).closeness(result);
}

Picture render(const Model& model, const RenderOptions& options) {
  return type_of(model).draw(host_backend(), model, options);
}

Picture render(const Engine& engine, const Model& model, const RenderOptions& options) {
  Picture picture;
  engine.execute([&](Backend& backend) { picture = type_of(model).draw(backend, model, options); });
  return picture;
}

Model with_background(Model model, Color background) {
  const FigureType& type = type_of(model);
  return type.with_background(std::move(model), background);
}

Measures compare(const Figure& original, const Model& model) {
  return type_of(model).compare(original, model);
}

std::string format_latex(const Model& model) { return type_of(model).latex(model); }

std::string format_script(const Model& model) { return type_of(model).script(model); }

std::vector<std::string> export_model(const Model& model, const std::filesystem::path& path,
                                      std::optional<int> depth) {
  return type_of(model).export_to(model, path, depth);
}

std::string report_page(const FitRecord& fit) {
  const FigureType& type = type_of(fit.result.model);
  return type.page(fit, type.model_files(fit.result, nullptr));
}

}  // namespace ifsfit
