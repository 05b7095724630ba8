#include "report/batch_summary.hpp"

#include <fmt/format.h>

#include <cmath>

#include <algorithm>
#include <filesystem>
#include "report/assets.hpp"
#include "report/markup.hpp"

namespace ifsfit {
namespace {

constexpr const char* kNotRun = "not run";

struct Digest {
  const PictureOutcome* picture = nullptr;
  const RunOutcome* best = nullptr;
  std::size_t runs = 0;
  int exact_runs = 0;
  Statistics iou;
  double seconds = 0;
  std::string error;
};

std::pair<bool, double> merit_of(const RunOutcome* run) {
  return run != nullptr ? std::pair(run->exact, run->f_score) : std::pair(false, -1.0);
}

Digest digest_of(const PictureOutcome& picture) {
  Digest digest{&picture};
  std::vector<double> ious;
  std::vector<double> times;
  for (const RunOutcome& run : picture.runs) {
    if (!run.error.empty()) {
      digest.error = run.error;
      continue;
    }
    if (merit_of(&run) > merit_of(digest.best)) digest.best = &run;
    digest.exact_runs += run.exact ? 1 : 0;
    ious.push_back(run.iou);
    times.push_back(run.seconds);
  }
  digest.runs = ious.size();
  digest.iou = statistics_of(ious);
  digest.seconds = statistics_of(times).mean;
  return digest;
}

std::vector<Digest> ranked(std::span<const PictureOutcome> pictures) {
  std::vector<Digest> digests(pictures.size());
  std::ranges::transform(pictures, digests.begin(), digest_of);
  std::ranges::stable_sort(digests, std::ranges::greater(),
                           [](const Digest& each) { return merit_of(each.best); });
  return digests;
}

const char* verdict_of(const RunOutcome& run) { return run.exact ? "exact" : "approximate"; }

/// The heading and the rows of a table for a paper. `escaped` makes a name safe in it.
std::vector<std::string> printed_rows(std::span<const PictureOutcome> pictures,
                                      std::string (*escaped)(std::string_view),
                                      std::string_view between) {
  std::vector<std::vector<std::string>> rows{
      {"Picture", "Verdict", "Maps", "F", "IoU", "Dimension", "Exact runs", "Seconds"}};
  for (const Digest& digest : ranked(pictures)) {
    const std::string name =
        escaped(std::filesystem::path(digest.picture->picture).filename().string());
    if (const RunOutcome* best = digest.best)
      rows.push_back({name, verdict_of(*best), std::to_string(best->maps),
                      fmt::format("{:.4f}", best->f_score), fmt::format("{:.4f}", best->iou),
                      best->dimension, fmt::format("{} of {}", digest.exact_runs, digest.runs),
                      fmt::format("{:.2f}", digest.seconds)});
    else
      rows.push_back({name, digest.error.empty() ? kNotRun : "failed", "", "", "", "", "", ""});
  }
  std::vector<std::string> lines(rows.size());
  std::ranges::transform(rows, lines.begin(), [&](const auto& row) {
    return fmt::format("{}", fmt::join(row, between));
  });
  return lines;
}

}  // namespace

std::string summary_markdown(std::span<const PictureOutcome> pictures) {
  std::vector<std::string> lines = printed_rows(pictures, markdown_text, " | ");
  lines.insert(lines.begin() + 1, "--- | --- | ---: | ---: | ---: | ---: | ---: | ---:");
  return fmt::format("| {} |\n", fmt::join(lines, " |\n| "));
}

std::string summary_latex(std::span<const PictureOutcome> pictures) {
  const std::vector<std::string> lines = printed_rows(pictures, latex_text, " & ");
  std::string text = "\\begin{tabular}{llrrrrrr}\n\\hline\n";
  for (const std::string& line : lines)
    text += line + (&line == lines.data() ? " \\\\\n\\hline\n" : " \\\\\n");
  return text + "\\hline\n\\end{tabular}\n";
}

Statistics statistics_of(std::span<const double> values) {
  const auto count = static_cast<double>(values.size());
  Statistics statistics;
  for (const double value : values) statistics.mean += value / count;
  double squares = 0;
  for (const double value : values)
    squares += (value - statistics.mean) * (value - statistics.mean);
  if (count > 1) statistics.deviation = std::sqrt(squares / (count - 1));
  return statistics;
}

std::string summary_csv(std::span<const PictureOutcome> pictures) {
  std::string csv =
      "picture,runs,exact_runs,best_iou,mean_iou,deviation_iou,best_maps,best_seed,mean_seconds,"
      "error,best_f,dimension,rank\n";
  const std::vector<Digest> ranking = ranked(pictures);
  for (const PictureOutcome& picture : pictures) {
    const Digest digest = digest_of(picture);
    const std::string figures =
        digest.best == nullptr ? ",,,,,"
                               : fmt::format("{:.6f},{:.6f},{:.6f},{},{},{:.3f}", digest.best->iou,
                                             digest.iou.mean, digest.iou.deviation,
                                             digest.best->maps, digest.best->seed, digest.seconds);
    csv +=
        fmt::format("{},{},{},{},{},{},{}\n", csv_text(picture.picture), digest.runs,
                    digest.exact_runs, figures, digest.error.empty() ? "" : csv_text(digest.error),
                    digest.best == nullptr
                        ? ","
                        : fmt::format("{:.6f},{}", digest.best->f_score, digest.best->dimension),
                    1 + (std::ranges::find(ranking, &picture, &Digest::picture) - ranking.begin()));
  }
  return csv;
}

std::string index_page(std::span<const PictureOutcome> pictures) {
  std::string rows;
  for (const Digest& digest : ranked(pictures)) {
    const PictureOutcome& picture = *digest.picture;
    if (digest.best == nullptr) {
      rows += fmt::format("<tr><td>{}<td colspan=\"11\" class=\"text\">{}\n",
                          html_text(picture.picture),
                          html_text(digest.error.empty() ? kNotRun : digest.error));
      continue;
    }
    rows += fmt::format(
        R"(<tr><td><a href="{0}/report.html">{1}</a><td><img src="{0}/reconstruction.png" alt="" loading="lazy">)"
        "<td>{9}<td>{10:.4f}<td>{11}<td>{2}<td>{3} of "
        "{4}<td>{5:.4f}<td>{6:.4f}<td>{7:.4f}<td>{8:.2f}<td>",
        url_path(digest.best->folder), html_text(picture.picture), digest.best->maps,
        digest.exact_runs, digest.runs, digest.best->iou, digest.iou.mean, digest.iou.deviation,
        digest.seconds, verdict_of(*digest.best), digest.best->f_score,
        html_text(digest.best->dimension));
    for (const RunOutcome& run : picture.runs) {
      if (run.error.empty())
        rows += fmt::format("<a href=\"{}/report.html\">{}</a> ", url_path(run.folder), run.seed);
    }
    rows += "\n";
  }
  return fill_template(kIndexPage, {{"style", kPageStyle}, {"rows", rows}});
}

}  // namespace ifsfit
