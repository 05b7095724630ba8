#include "report/picture_ranking.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "report/markup.hpp"
#include "study/statistics.hpp"

namespace ifsfit {
namespace {

constexpr const char* kNotRun = "not run";

struct Digest {
  std::size_t place = 0;  ///< In the order given.
  std::string picture, variant;
  std::vector<const RunOutcome*> runs;  ///< Those that gave a model.
  const RunOutcome* best = nullptr;
  int exact_runs = 0;
  Statistics iou;
  double seconds = 0;
  std::string error;

  std::string named(const std::string& name) const {
    return variant.empty() ? name : fmt::format("{} ({})", name, variant);
  }
};

std::pair<bool, double> merit_of(const RunOutcome* run) {
  return run != nullptr ? std::pair(run->exact, run->measures.f_score) : std::pair(false, -1.0);
}

void sum_up(Digest& digest) {
  std::vector<double> ious;
  std::vector<double> times;
  for (const RunOutcome* run : digest.runs) {
    if (merit_of(run) > merit_of(digest.best)) digest.best = run;
    digest.exact_runs += run->exact ? 1 : 0;
    ious.push_back(run->measures.iou);
    times.push_back(run->seconds);
  }
  digest.iou = statistics_of(ious);
  digest.seconds = statistics_of(times).mean;
}

std::vector<Digest> ranked(const BatchRuns& batch) {
  std::vector<Digest> digests;
  for (const std::string& picture : batch.pictures) {
    for (const BatchRuns::Variant& variant : batch.variants)
      digests.push_back({digests.size(), picture, batch.is_study ? variant.name : ""});
  }
  for (const RunOutcome& run : batch.runs) {
    Digest& digest = digests[run.picture * batch.variants.size() + run.variant];
    if (run.error.empty())
      digest.runs.push_back(&run);
    else
      digest.error = run.error;
  }
  std::ranges::for_each(digests, sum_up);
  std::ranges::stable_sort(digests, std::ranges::greater(),
                           [](const Digest& each) { return merit_of(each.best); });
  return digests;
}

const char* verdict_of(const RunOutcome& run) { return run.exact ? "exact" : "approximate"; }

}  // namespace

TextTable picture_table(const BatchRuns& batch) {
  TextTable rows{{"Picture", "Verdict", "Maps", "F", "IoU", "Dimension", "Exact runs", "Seconds"}};
  for (const Digest& digest : ranked(batch)) {
    const std::string name =
        digest.named(std::filesystem::path(digest.picture).filename().string());
    if (const RunOutcome* best = digest.best)
      rows.push_back({name, verdict_of(*best), std::to_string(best->maps),
                      fmt::format("{:.4f}", best->measures.f_score),
                      fmt::format("{:.4f}", best->measures.iou), best->dimension,
                      fmt::format("{} of {}", digest.exact_runs, digest.runs.size()),
                      fmt::format("{:.2f}", digest.seconds)});
    else
      rows.push_back({name, digest.error.empty() ? kNotRun : "failed", "", "", "", "", "", ""});
  }
  return rows;
}

std::string picture_csv(const BatchRuns& batch) {
  const std::vector<Digest> ranking = ranked(batch);
  std::vector<std::string> rows(ranking.size());
  for (std::size_t rank = 0; rank < ranking.size(); ++rank) {
    const Digest& digest = ranking[rank];
    const RunOutcome* best = digest.best;
    const std::string figures =
        best == nullptr
            ? ",,,,,"
            : fmt::format("{:.6f},{:.6f},{:.6f},{},{},{:.3f}", best->measures.iou, digest.iou.mean,
                          digest.iou.deviation, best->maps, best->seed, digest.seconds);
    rows[digest.place] = fmt::format(
        "{},{},{},{},{},{},{}{}\n", csv_text(digest.picture), digest.runs.size(), digest.exact_runs,
        figures, digest.error.empty() ? "" : csv_text(digest.error),
        best == nullptr ? "," : fmt::format("{:.6f},{}", best->measures.f_score, best->dimension),
        batch.is_study ? csv_text(digest.variant) + "," : "", rank + 1);
  }
  std::string csv = fmt::format(
      "picture,runs,exact_runs,best_iou,mean_iou,deviation_iou,best_maps,best_seed,mean_seconds,"
      "error,best_f,dimension,{}rank\n",
      batch.is_study ? "variant," : "");
  for (const std::string& row : rows) csv += row;
  return csv;
}

std::string picture_html(const BatchRuns& batch) {
  std::string rows =
      "<tr><th>Picture<th>Best run<th>Verdict<th>F<th>Dimension<th>Maps<th>Exact runs<th>Best "
      "IoU<th>Mean<th>Deviation<th>Seconds a run<th>Seeds\n";
  for (const Digest& digest : ranked(batch)) {
    const std::string name = html_text(digest.named(digest.picture));
    const RunOutcome* best = digest.best;
    if (best == nullptr) {
      rows += fmt::format("<tr><td>{}<td colspan=\"11\" class=\"text\">{}\n", name,
                          html_text(digest.error.empty() ? kNotRun : digest.error));
      continue;
    }
    rows += fmt::format(
        R"(<tr><td><a href="{0}/report.html">{1}</a><td><img src="{0}/reconstruction.png" alt="" loading="lazy">)"
        "<td>{2}<td>{3:.4f}<td>{4}<td>{5}<td>{6} of "
        "{7}<td>{8:.4f}<td>{9:.4f}<td>{10:.4f}<td>{11:.2f}<td>",
        url_path(best->folder), name, verdict_of(*best), best->measures.f_score,
        html_text(best->dimension), best->maps, digest.exact_runs, digest.runs.size(),
        best->measures.iou, digest.iou.mean, digest.iou.deviation, digest.seconds);
    for (const RunOutcome* run : digest.runs)
      rows += fmt::format("<a href=\"{}/report.html\">{}</a> ", url_path(run->folder), run->seed);
    rows += "\n";
  }
  return "<div class=\"scroll\"><table>\n" + rows + "</table></div>\n";
}

}  // namespace ifsfit
