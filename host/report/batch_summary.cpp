#include "report/batch_summary.hpp"

#include <fmt/core.h>

#include <cmath>

#include "report/charts.hpp"
#include "report/markup.hpp"
#include "report/picture_ranking.hpp"
#include "report/variant_comparison.hpp"

namespace ifsfit {
namespace {

std::string runs_csv(const BatchRuns& batch) {
  std::string csv =
      "picture,variant,seed,exact,maps,iou,f_score,hamming,hausdorff,color_error,seconds,"
      "evaluations,ending,recovered,true_maps,map_error,verdict_right,folder,failure\n";
  for (const RunOutcome& run : batch.runs) {
    const Measures& m = run.measures;
    const std::string figures =
        run.error.empty()
            ? fmt::format("{:d},{},{:.6f},{:.6f},{:.6f},{:.3f},{:.6f},{:.3f},{},{}", run.exact,
                          run.maps, m.iou, m.f_score, m.hamming, m.hausdorff, m.color_error,
                          run.seconds, run.evaluations > 0 ? std::to_string(run.evaluations) : "",
                          run.ending)
            : ",,,,,,,,,";
    const std::optional<Recovery>& truth = run.recovery;
    const std::string recovery =
        truth ? fmt::format(
                    "{:d},{},{},{:d}", truth->is_recovered, run.true_maps,
                    std::isfinite(truth->map_error) ? fmt::format("{:.3f}", truth->map_error) : "",
                    truth->is_recovered == run.exact)
              : ",,,";
    csv += fmt::format("{},{},{},{},{},{},{}\n", csv_text(batch.pictures[run.picture]),
                       csv_text(batch.variants[run.variant].name), run.seed, figures, recovery,
                       csv_text(run.folder), run.error.empty() ? "" : csv_text(run.error));
  }
  return csv;
}

std::string errors_csv(const BatchRuns& batch) {
  std::string csv = "preset,seed,seconds,error,evaluations,solved,variant,picture\n";
  for (const RunOutcome& run : batch.runs) {
    const BatchRuns::Variant& variant = batch.variants[run.variant];
    for (const auto& [seconds, evaluations, error, is_solved] : run.checkpoints)
      csv += fmt::format("{},{},{:.3f},{:.5f},{},{:d},{},{}\n", variant.preset, run.seed, seconds,
                         error, evaluations, is_solved, csv_text(variant.name),
                         csv_text(batch.pictures[run.picture]));
  }
  return csv;
}

std::string plots_html(const FolderFiles& plots) {
  std::string figures;
  for (const auto& [name, drawing] : plots)
    figures += fmt::format(
        R"(<figure><img src="{0}" alt="The plot {0}"><figcaption><a href="{0}">{0}</a></figcaption></figure>)",
        name);
  return R"(<div class="three plots">)" + figures +
         "</div>\n<p class=\"quiet\">Lines of errors are medians, and their bands lie between the "
         "quartiles.</p>\n";
}

}  // namespace

std::vector<std::string> summary_names(bool is_study) {
  std::vector<std::string> names{"index.html", "summary.csv", "summary.md", "summary.tex",
                                 "runs.csv"};
  if (is_study)
    names.insert(names.end(),
                 {"errors.csv", "error-time.svg", "error-evaluations.svg", "solved-time.svg"});
  return names;
}

FolderFiles summary_files(const BatchRuns& batch) {
  FolderFiles files;
  std::string page;
  if (batch.is_study) {
    files = variant_plots(batch);
    const TextTable variants = variant_table(batch);
    const std::string caption = variant_caption(batch);
    page = "<h2>Variants</h2>\n" + html_table(variants) + "<p class=\"quiet\">" +
           html_text(caption) + "</p>\n" + plots_html(files) + "<h2>Pictures</h2>\n";
    files["summary.md"] = markdown_table(variants) + "\n" + markdown_text(caption) + "\n\n";
    files["summary.tex"] = "% " + latex_text(caption) + "\n" + latex_table(variants) + "\n";
    files["errors.csv"] = errors_csv(batch);
  }
  const TextTable pictures = picture_table(batch);
  files["summary.md"] += markdown_table(pictures);
  files["summary.tex"] += latex_table(pictures);
  files["summary.csv"] = picture_csv(batch);
  files["runs.csv"] = runs_csv(batch);
  files["index.html"] = plain_page(
      batch.is_study ? "Study" : "Batch",
      page +
          R"(<p class="quiet">Exact codes come first, and then the higher F. Each picture links to the report of its best run. )"
          R"(The same figures are in <a href="summary.csv">summary.csv</a>, and <a href="runs.csv">runs.csv</a> has every run.</p>)" +
          picture_html(batch));
  return files;
}

}  // namespace ifsfit
