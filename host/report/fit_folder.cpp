#include "ifsfit/report.hpp"

#include <fmt/core.h>

#include "ifsfit/files.hpp"
#include "ifsfit/lsystem.hpp"
#include "imageio/decoders.hpp"
#include "model/parallel.hpp"
#include "picture/comparison.hpp"
#include "picture/reconstruction.hpp"
#include "report/summary.hpp"

namespace ifsfit {
namespace {

constexpr std::size_t kMostFrames = 60;
constexpr std::array kModelFiles{"model.json", "model.ifs", "model.flame"};
/// All but model.json. The first vouches for the others, so it is removed first and written last.
constexpr std::array kOtherFiles{"result.json", "model.ifs",   "model.flame",        "model.l",
                                 "history.csv", "report.html", "reconstruction.png", "overlay.png",
                                 "collage.png", "mask.png"};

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
  prepare_folder(folder);
  check_writable(folder / "model.json");
  for (const std::string_view name : kOtherFiles) {
    // A mask that was given from this folder stays as it is.
    if (name != "mask.png" || !InputGuard::guards(folder / name)) check_writable(folder / name);
  }
}

void forget_earlier_fit(const std::filesystem::path& folder) {
  for (const char* name : kOtherFiles) remove_output(folder / name);
}

void write_fit_folder(const std::filesystem::path& folder, const FitRecord& fit) {
  forget_earlier_fit(folder);
  for (const char* name : kModelFiles) save_model(fit.result.model, folder / name);
  if (const auto system = fit.result.exact_shape ? lsystem_of(fit.result.model) : std::nullopt)
    write_file(folder / "model.l", format_lsystem(*system));
  write_file(folder / "history.csv", history_csv(fit.history));
  const Figure& drawn = fit.reconstruction.figure;
  in_parallel([&] { write_file(folder / "report.html", report_page(fit)); },
              [&] { save_png(drawn.picture, folder / "reconstruction.png"); },
              [&] { save_png(collage_of(fit), folder / "collage.png"); },
              [&] { save_png(overlay_of(fit), folder / "overlay.png"); },
              [&] {
                if (!InputGuard::guards(folder / "mask.png"))
                  save_png(mask_picture(fit.original.mask), folder / "mask.png");
              });
  write_file(folder / "result.json", result_json(fit));
}

void write_frames(const std::filesystem::path& folder, const FitRecord& fit) {
  const std::vector<Milestone> milestones = thinned(fit.history, kMostFrames);
  const auto path_of = [&](std::size_t index) {
    return folder / "frames" / fmt::format("{:04}.png", index);
  };
  prepare_folder(folder / "frames");
  parallel_for(milestones.size(), [&](std::size_t index) {
    const Model& model = milestones[index].model;
    const Figure drawn = reconstruct(model, fit.original).figure;
    save_png(side_by_side(drawn.picture, overlay_picture(fit.original.mask, drawn.mask)),
             path_of(index));
  });
  for (std::size_t index = milestones.size(); index < kMostFrames; ++index)
    remove_output(path_of(index));
}

Picture overlay_of(const FitRecord& fit) {
  const Model& model = fit.result.model;
  const Figure& drawn = fit.reconstruction.figure;
  return model.tone ? shaded_overlay(fit.original, drawn, model.background)
                    : overlay_picture(fit.original.mask, drawn.mask);
}

}  // namespace ifsfit
