// A batch's tables and its index.html. Runs and pictures rank by their verdict, and then by F.
#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <vector>

namespace ifsfit {

struct RunOutcome {
  std::string folder;  ///< Relative to the batch's own.
  std::uint64_t seed = 0;
  std::string error;  ///< Empty if the run gave a model.
  double iou = 0, seconds = 0;
  int maps = 0;
  bool exact = false;
  double f_score = 0;
  std::string dimension = {};
};

struct PictureOutcome {
  std::string picture;
  std::vector<RunOutcome> runs;
};

std::string summary_csv(std::span<const PictureOutcome> pictures);
std::string summary_markdown(std::span<const PictureOutcome> pictures);
std::string summary_latex(std::span<const PictureOutcome> pictures);
std::string index_page(std::span<const PictureOutcome> pictures);

struct Statistics {
  double mean = 0;
  double deviation = 0;  ///< Of the sample; 0 for one value.
};

Statistics statistics_of(std::span<const double> values);

}  // namespace ifsfit
