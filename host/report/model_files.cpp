#include "report/model_files.hpp"

#include <fmt/core.h>

#include "exports/read_back.hpp"

namespace ifsfit {

FolderFiles model_files(const FitResult& result, const Warn& warn) {
  const Model& model = result.model;
  std::vector<std::string> names{"model.json", "model.ifs", "model.flame"};
  if (result.exact_shape && lsystem_of(model)) names.emplace_back("model.l");
  FolderFiles files;
  for (const std::string& name : names) {
    const ModelFormat format = model_format_of(name);
    std::string text = format_model(model, format);
    const Loss loss = loss_in(text, format, model);
    // Fractint's formats are for the figure alone, but a flame is for its colours too.
    if (!loss.is_of_figure && (loss.what.empty() || format != ModelFormat::kFlame))
      files[name] = std::move(text);
    else if (warn)
      warn(fmt::format("{} is left out: {}", name, loss.what));
  }
  return files;
}

}  // namespace ifsfit
