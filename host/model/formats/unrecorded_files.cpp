#include "model/formats/unrecorded_files.hpp"

#include <algorithm>
#include <chrono>

#include "ifsfit/files.hpp"

namespace ifsfit {
namespace {

namespace fs = std::filesystem;

constexpr std::size_t kMostWitnessBytes = std::size_t{1} << 20;
/// A copy of a folder gives its files new times, in any order.
constexpr std::chrono::seconds kCopyingTime{1};

/// If `witness` holds `mark`, a command wrote the `files`, and ended by writing `last`.
struct Testimony {
  std::string witness, mark, last;
  std::vector<std::string> files;
};

const std::vector<Testimony>& testimonies() {
  static const std::vector<Testimony> kAll{
      {"result.json",
       R"("picture_checksum": )",
       "result.json",
       {"result.json", "model.json", "model.ifs", "model.flame", "history.csv", "report.html",
        "reconstruction.png", "overlay.png", "mask.png"}},
      {"result.json", R"("needed_agreement": )", "result.json", {"collage.png"}},
      {"result.json", R"("lsystem": "Axiom)", "result.json", {"model.l"}},
      {"result.json",
       R"("nser": )",
       "result.json",
       {"result.json", "model.json", "reconstruction.png", "overlay.png"}},
      {"index.html", "<title>ifsfit batch<", "index.html", {"index.html", "summary.csv"}},
      {"summary.csv", ",best_f,dimension,rank", "index.html", {"summary.md", "summary.tex"}},
      {"runs.csv",
       ",verdict_right,folder,failure",
       "runs.csv",
       {"index.html", "runs.csv", "summary.csv", "summary.md", "summary.tex"}},
      {"errors.csv",
       ",solved,variant,picture",
       "errors.csv",
       {"errors.csv", "error-time.svg", "error-evaluations.svg", "solved-time.svg"}},
      {"errors.csv",
       "preset,seed,seconds,error",
       "report.html",
       {"table.md", "errors.csv", "chart.svg", "report.html"}},
      {"check-gpu.html", " GPU check<", "check-gpu.html", {"check-gpu.json", "check-gpu.html"}}};
  return kAll;
}

bool is_file(const fs::path& path) {
  std::error_code absent;
  return fs::is_regular_file(path, absent);
}

}  // namespace

std::vector<std::string> unrecorded_files(const fs::path& folder) {
  std::vector<std::string> names;
  for (const auto& [witness, mark, last, files] : testimonies()) {
    if (!is_file(folder / witness) || !is_file(folder / last) ||
        read_file_start(folder / witness, kMostWitnessBytes).find(mark) == std::string::npos)
      continue;
    const auto end = fs::last_write_time(folder / last) + kCopyingTime;
    std::ranges::copy_if(files, std::back_inserter(names), [&](const std::string& name) {
      return is_file(folder / name) && fs::last_write_time(folder / name) <= end;
    });
  }
  // A batch that was killed left the best model so far alone in its run's folder.
  if (folder.filename().string().starts_with("seed-") && is_file(folder / "model.json") &&
      std::distance(fs::directory_iterator(folder), {}) == 1)
    names.emplace_back("model.json");
  return names;
}

}  // namespace ifsfit
