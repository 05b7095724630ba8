#include "ifsfit/report.hpp"

#include <fmt/core.h>

#include "ifsfit/files.hpp"
#include "ifsfit/formats.hpp"
#include "imageio/decoders.hpp"
#include "model/figure_type.hpp"
#include "model/parallel.hpp"
#include "picture/comparison.hpp"
#include "report/records.hpp"
#include "report/summary.hpp"

namespace ifsfit {
namespace {

constexpr std::size_t kMostFrames = 60;
constexpr const char* kDraftName = "draft.json";

/// A mask that was given from the folder stays as it is.
std::vector<std::string> fit_names(const std::filesystem::path& folder) {
  std::vector<std::string> names{
      "result.json", "model.json", "model.ifs",          "model.flame", "model.l",    "history.csv",
      "report.html", kDraftName,   "reconstruction.png", "overlay.png", "collage.png"};
  if (!InputGuard::guards(folder / "mask.png")) names.emplace_back("mask.png");
  return names;
}

std::vector<std::string> frame_names() {
  std::vector<std::string> names;
  while (names.size() < kMostFrames) names.push_back(fmt::format("{:04}.png", names.size()));
  return names;
}

Picture side_by_side(const Picture& left, const Picture& right) {
  Picture both = blank_picture(2 * std::int64_t{left.width}, left.height);
  for (int y = 0; y < left.height; ++y) {
    std::copy_n(&left.at(0, y), left.width, &both.at(0, y));
    std::copy_n(&right.at(0, y), left.width, &both.at(left.width, y));
  }
  return both;
}

}  // namespace

void prepare_fit_folder(const std::filesystem::path& folder) {
  claim_files(folder, fit_names(folder));
}

void claim_fit_folder(const std::filesystem::path& folder, bool with_frames) {
  prepare_fit_folder(folder);
  if (with_frames) claim_files(folder / "frames", frame_names());
}

FolderFiles fit_files(const FitRecord& fit, const Warn& warn) {
  const FigureType& type = type_of(fit.result.model);
  FolderFiles files = type.model_files(fit.result, warn);
  const FolderFiles models = files;
  files["history.csv"] = history_csv(fit.history);
  in_parallel(
      [&, &file = files["report.html"]] { file = type.page(fit, models); },
      [&, &file = files["result.json"]] { file = result_json(fit); },
      [&, &file = files["reconstruction.png"]] {
        file = format_png(fit.photograph ? fit.photograph->reconstruction
                                         : fit.reconstruction.figure.picture);
      },
      [&, file = fit.result.model.maps.empty() ? nullptr : &files["collage.png"]] {
        if (file) *file = format_png(collage_of(fit));
      },
      [&, &file = files["overlay.png"]] { file = format_png(overlay_of(fit)); },
      [&, &file = files["mask.png"]] { file = format_png(mask_picture(fit.original.mask)); });
  return files;
}

void replace_fit_files(const std::filesystem::path& folder, FolderFiles files) {
  if (InputGuard::guards(folder / "mask.png")) files.erase("mask.png");
  replace_files(folder, files, fit_names(folder));
  remove_files(folder / "frames", frame_names());
}

void write_fit_folder(const std::filesystem::path& folder, const FitRecord& fit) {
  replace_fit_files(folder, fit_files(fit));
}

void write_frames(const std::filesystem::path& folder, const FitRecord& fit) {
  const std::vector<Milestone> milestones = thinned(fit.history, kMostFrames);
  const std::vector<std::string> names = frame_names();
  FolderFiles files;
  for (const std::string& name : std::span(names).first(milestones.size())) files[name];
  parallel_for(milestones.size(), [&](std::size_t index) {
    const Model& model = milestones[index].model;
    const Figure drawn = type_of(model).drawn_like(fit.original, model);
    files.at(names[index]) =
        format_png(side_by_side(drawn.picture, overlay_picture(fit.original.mask, drawn.mask)));
  });
  replace_files(folder / "frames", files, names);
}

void save_draft(const std::filesystem::path& folder, const Model& model) {
  replace_files(folder, {{kDraftName, format_model(model)}});
}

bool keep_fit(const std::filesystem::path& folder, const FitRecord& fit, bool with_frames,
              const Warn& warn) {
  if (fit.result.ending > Ending::kTimeLimit && finished_result(folder)) {
    save_draft(folder, fit.result.model);
    return false;
  }
  replace_fit_files(folder, fit_files(fit, warn));
  if (with_frames) write_frames(folder, fit);
  return true;
}

Picture overlay_of(const FitRecord& fit) {
  const Model& model = fit.result.model;
  const Figure& drawn = fit.reconstruction.figure;
  return model.tone ? shaded_overlay(fit.original, drawn, model.background)
                    : overlay_picture(fit.original.mask, drawn.mask);
}

}  // namespace ifsfit
