// A fit in words, tables and files; docs/formats.md specifies the files.
#pragma once

#include <filesystem>
#include <span>
#include <string>

#include "ifsfit/output_folder.hpp"
#include "ifsfit/record.hpp"

namespace ifsfit {

/// The terminal and the report list no more than these.
inline constexpr std::size_t kMostListedMaps = 64;

/// Says whether the code is exact, and whether the search was cut short.
std::string verdict_text(const FitResult& result);

std::string measures_text(const Measures& measures);
/// The same, but led by what means most for this figure.
std::string closeness_text(const FitResult& result);
std::string measures_json(const Measures& measures);
std::string code_table(const Model& model);

/// The columns of the GA-PSO paper's Table 4, then the stage and the time.
std::string history_csv(std::span<const Milestone> history);

std::string result_json(const FitRecord& fit);

/// report.html: one page that needs no other file.
std::string report_page(const FitRecord& fit);

/// Makes the folder. Refuses it if a file that no earlier run wrote is in the way of a fit's.
void prepare_fit_folder(const std::filesystem::path& folder);
/// The same for all that `keep_fit` will write.
void claim_fit_folder(const std::filesystem::path& folder, bool with_frames);

/// All that `ifsfit fit` writes, but for the frames. A format that would draw another figure is
/// left out, and `warn` is told why.
FolderFiles fit_files(const FitRecord& fit, const Warn& warn = nullptr);

/// Puts the files in the place of an earlier fit's, which stay until all of these are written.
void replace_fit_files(const std::filesystem::path& folder, FolderFiles files);

/// Both of those.
void write_fit_folder(const std::filesystem::path& folder, const FitRecord& fit);

/// frames/NNNN.png: each milestone's attractor beside its overlay. Removes an earlier run's.
void write_frames(const std::filesystem::path& folder, const FitRecord& fit);

/// Saves the best model of an unfinished fit as draft.json, beside any finished result.
void save_draft(const std::filesystem::path& folder, const Model& model);

/// Writes the fit's folder, unless the fit was broken off and the folder holds a finished one. It
/// then saves only a draft, and returns false.
bool keep_fit(const std::filesystem::path& folder, const FitRecord& fit, bool with_frames,
              const Warn& warn = nullptr);

/// The model on white, with each map's copy in a colour that can be told from the others.
Picture collage_of(const FitRecord& fit);

/// Grey where both have ink, blue for the input alone and red for the model alone; in shades, if
/// the model has a tone.
Picture overlay_of(const FitRecord& fit);

}  // namespace ifsfit
