// A fit in words, tables and files; docs/formats.md specifies the files.
#pragma once

#include <filesystem>
#include <span>
#include <string>

#include "ifsfit/record.hpp"

namespace ifsfit {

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

/// Makes the folder, and proves that each of a fit's files could be written there.
void prepare_fit_folder(const std::filesystem::path& folder);

/// Removes an earlier fit's files but for its model.json, so that none can pass for the new fit's.
void forget_earlier_fit(const std::filesystem::path& folder);

/// Writes all that `ifsfit fit` does. result.json goes last, so it vouches for the rest.
void write_fit_folder(const std::filesystem::path& folder, const FitRecord& fit);

/// frames/NNNN.png: each milestone's attractor beside its overlay. Removes an earlier run's.
void write_frames(const std::filesystem::path& folder, const FitRecord& fit);

/// The model on white, with each map's copy in a colour that can be told from the others.
Picture collage_of(const FitRecord& fit);

/// Grey where both have ink, blue for the input alone and red for the model alone; in shades, if
/// the model has a tone.
Picture overlay_of(const FitRecord& fit);

}  // namespace ifsfit
