#include <fmt/core.h>

#include "commands.hpp"
#include "console.hpp"
#include "model/files.hpp"
#include "report/batch_summary.hpp"
#include "report/markup.hpp"
#include "report/records.hpp"
#include "report/summary.hpp"
#include "search/sscf.hpp"

namespace ifsfit::cli {

int sscf_command(Arguments& arguments) {
  FitOptions& options = arguments.fit;
  options.preset = Preset::kCuckoo;
  complete_fit_options(arguments);
  Picture picture = load_picture(arguments.input);
  FitInput input =
      naming_file(arguments.input, [&] { return examine(std::move(picture), options); });
  require(input.clusters.dominant.size() > 1,
          arguments.input.string() +
              ": sscf takes each map's copy from its colour, but colours do not mark copies here; "
              "`ifsfit fit` needs none");
  prepare_folder(arguments.output);

  const auto backend = announce_backend(options.compute);
  const Target target = make_target(input.clusters, input.background);
  Workshop workshop(*backend, target, input.parameters, input.journal, options.seed);
  int done = 0;
  const std::vector<SscfMap> found =
      find_sscf(workshop, input.clusters.labels, arguments.runs, [&] {
        show_progress(fmt::format("{} of {} runs", ++done, arguments.runs * target.clusters()));
      });

  Code code;
  for (const SscfMap& map : found) code.push_back({map.best, 0, target.colors[code.size()]});
  weigh_by_area(code);
  const Model model = target.to_model(code);
  Record errors = Record::array();
  std::string table = "map  colour   best NSER  mean NSER  deviation\n";
  for (const Map& map : model.maps) {
    const Vector& runs =
        found[std::ranges::find(target.colors, map.color) - target.colors.begin()].errors;
    const double best = std::ranges::min(runs);
    const Statistics statistics = statistics_of(runs);
    errors.push_back({{"color", hex_color(map.color)},
                      {"best", best},
                      {"mean", statistics.mean},
                      {"deviation", statistics.deviation},
                      {"runs", runs}});
    table += fmt::format("{:3}  {}{:11.4f}{:11.4f}{:11.4f}\n", errors.size(), hex_color(map.color),
                         best, statistics.mean, statistics.deviation);
  }
  const Figure drawn = reconstruct(model, input.original.mask).figure;
  const Record result{{"format_version", kResultFormatVersion},
                      {"picture", arguments.input.string()},
                      {"nser", errors},
                      {"maps", maps_record(model)},
                      {"scores", measures_record(measure(input.original, drawn))},
                      {"seed", options.seed},
                      {"settings", settings_record(options)},
                      {"backend", backend->name()},
                      {"seconds", input.journal.seconds()}};
  save_model(model, arguments.output / "model.json");
  save_png(drawn.picture, arguments.output / "reconstruction.png");
  save_png(overlay_picture(input.original.mask, drawn.mask), arguments.output / "overlay.png");
  write_file(arguments.output / "result.json", record_text(result));
  clear_progress();
  fmt::print("{}", arguments.json ? record_text(result) : code_table(model) + "\n" + table);
  return kDone;
}

}  // namespace ifsfit::cli
