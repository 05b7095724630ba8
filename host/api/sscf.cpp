#include "ifsfit/sscf.hpp"

#include <fmt/core.h>

#include "picture/reconstruction.hpp"
#include "report/markup.hpp"
#include "report/records.hpp"
#include "search/published/sscf.hpp"
#include "study/statistics.hpp"

namespace ifsfit {

SscfResult fit_sscf(Picture picture, FitOptions options, int runs,
                    const std::function<void(int, int)>& on_run) {
  require(runs > 0, "--runs must be at least 1");
  options.preset = Preset::kCuckoo;
  FitInput input = examine(std::move(picture), options);
  require(input.clusters.dominant.size() > 1,
          "sscf takes each map's copy from its colour, but colours do not tell copies apart here; "
          "`ifsfit fit` needs none");
  const Target target = make_target(input.clusters, input.ink.background);
  const Engine engine(options.compute);
  std::vector<SscfMap> found;
  engine.execute([&](Backend& backend) {
    SearchContext context(backend, target, input.parameters, input.log, options.seed);
    int done = 0;
    found = find_sscf(context, input.clusters.labels, runs, [&] {
      if (on_run) on_run(++done, runs * target.clusters());
    });
  });

  SscfResult result{.model = target.to_model(code_of(found, target)),
                    .original = {std::move(input.picture), std::move(input.ink.mask)},
                    .options = options,
                    .backend = engine.name()};
  for (const Map& map : result.model.maps)
    result.errors.push_back(
        found[std::ranges::find(target.colors, map.color) - target.colors.begin()].errors);
  result.reconstruction = reconstruct(result.model, result.original).figure;
  result.measures = measure(result.original, result.reconstruction);
  result.seconds = input.log.seconds();
  return result;
}

std::string sscf_table(const SscfResult& result) {
  std::string table = "map  colour   best NSER  mean NSER  deviation\n";
  for (std::size_t map = 0; map < result.errors.size(); ++map) {
    const Statistics statistics = statistics_of(result.errors[map]);
    table += fmt::format(
        "{:3}  {}{:11.4f}{:11.4f}{:11.4f}\n", map + 1, hex_color(result.model.maps[map].color),
        std::ranges::min(result.errors[map]), statistics.mean, statistics.deviation);
  }
  return table;
}

std::string sscf_json(const SscfResult& result) {
  Record errors = Record::array();
  for (const std::vector<double>& runs : result.errors) {
    const Statistics statistics = statistics_of(runs);
    errors.push_back({{"color", hex_color(result.model.maps[errors.size()].color)},
                      {"best", std::ranges::min(runs)},
                      {"mean", statistics.mean},
                      {"deviation", statistics.deviation},
                      {"runs", runs}});
  }
  return record_text({{"format_version", kResultFormatVersion},
                      {"picture", result.picture_name},
                      {"nser", errors},
                      {"maps", maps_record(result.model)},
                      {"scores", measures_record(result.measures)},
                      {"seed", result.options.seed},
                      {"settings", settings_record(result.options)},
                      {"backend", result.backend},
                      {"seconds", result.seconds}});
}

}  // namespace ifsfit
