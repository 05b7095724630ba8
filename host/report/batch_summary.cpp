#include "report/batch_summary.hpp"

#include <fmt/core.h>

#include <cmath>

#include "report/assets.hpp"
#include "report/markup.hpp"

namespace ifsfit {
namespace {

struct Digest {
  const RunOutcome* best = nullptr;
  std::size_t runs = 0;
  int exact_runs = 0;
  Statistics iou;
  double seconds = 0;
  std::string error;
};

Digest digest_of(const PictureOutcome& picture) {
  Digest digest;
  std::vector<double> ious;
  std::vector<double> times;
  for (const RunOutcome& run : picture.runs) {
    if (!run.error.empty()) {
      digest.error = run.error;
      continue;
    }
    if (digest.best == nullptr || run.iou > digest.best->iou) digest.best = &run;
    digest.exact_runs += run.exact ? 1 : 0;
    ious.push_back(run.iou);
    times.push_back(run.seconds);
  }
  digest.runs = ious.size();
  digest.iou = statistics_of(ious);
  digest.seconds = statistics_of(times).mean;
  return digest;
}

}  // namespace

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
      "error\n";
  for (const PictureOutcome& picture : pictures) {
    const Digest digest = digest_of(picture);
    const std::string figures =
        digest.best == nullptr ? ",,,,,"
                               : fmt::format("{:.6f},{:.6f},{:.6f},{},{},{:.3f}", digest.best->iou,
                                             digest.iou.mean, digest.iou.deviation,
                                             digest.best->maps, digest.best->seed, digest.seconds);
    csv +=
        fmt::format("{},{},{},{},{}\n", csv_text(picture.picture), digest.runs, digest.exact_runs,
                    figures, digest.error.empty() ? "" : csv_text(digest.error));
  }
  return csv;
}

std::string index_page(std::span<const PictureOutcome> pictures) {
  std::string rows;
  for (const PictureOutcome& picture : pictures) {
    const Digest digest = digest_of(picture);
    if (digest.best == nullptr) {
      rows += fmt::format("<tr><td>{}<td colspan=\"8\" class=\"text\">{}\n",
                          html_text(picture.picture), html_text(digest.error));
      continue;
    }
    rows += fmt::format(
        R"(<tr><td><a href="{0}/report.html">{1}</a><td><img src="{0}/reconstruction.png" alt="" loading="lazy">)"
        "<td>{2}<td>{3} of {4}<td>{5:.4f}<td>{6:.4f}<td>{7:.4f}<td>{8:.2f}<td>",
        url_path(digest.best->folder), html_text(picture.picture), digest.best->maps,
        digest.exact_runs, digest.runs, digest.best->iou, digest.iou.mean, digest.iou.deviation,
        digest.seconds);
    for (const RunOutcome& run : picture.runs) {
      if (run.error.empty())
        rows += fmt::format("<a href=\"{}/report.html\">{}</a> ", url_path(run.folder), run.seed);
    }
    rows += "\n";
  }
  return fill_template(kIndexPage, {{"style", kPageStyle}, {"rows", rows}});
}

}  // namespace ifsfit
