#include "report/records.hpp"

#include <fmt/core.h>
#include <zlib.h>

#include "ifsfit/description.hpp"
#include "ifsfit/files.hpp"
#include "ifsfit/lsystem.hpp"
#include "ifsfit/report.hpp"
#include "ifsfit/text.hpp"
#include "model/formats/formats.hpp"
#include "model/tone.hpp"
#include "report/markup.hpp"

namespace ifsfit {
namespace {

constexpr std::size_t kMaxResultBytes = std::size_t{16} << 20;
constexpr std::array kEndingNames{"finished", "evaluation_limit", "time_limit", "interrupted",
                                  "device_failed"};
constexpr std::array kShadesNames{"flat", "decorative", "approximate", "exact", "blended"};

std::uint32_t crc_of(std::span<const std::byte> bytes) {
  return crc32_z(0, reinterpret_cast<const Bytef*>(bytes.data()), bytes.size());
}

Record errors_record(std::span<const Uncertainty> errors) {
  Record list = Record::array();
  for (const auto& [own, is_vague] : errors)
    list.push_back({{"a", own[0]},
                    {"b", own[1]},
                    {"c", own[2]},
                    {"d", own[3]},
                    {"e", own[4]},
                    {"f", own[5]},
                    {"vague", is_vague}});
  return list;
}

Record book_record(const std::optional<BookForm>& book) {
  if (!book) return nullptr;
  return {{"closed", book->is_closed},
          {"maps", maps_record(book->model)},
          {"to_plane", coefficients(book->to_plane)},
          {"text", book->text}};
}

}  // namespace

std::uint32_t checksum_of(const Picture& picture) {
  return crc_of(std::as_bytes(std::span(picture.pixels))) + picture.width;
}

Record measures_record(const Measures& measures) {
  return {{"iou", measures.iou},
          {"mismatches", measures.mismatches},
          {"active", measures.active},
          {"intersection", measures.intersection},
          {"union", measures.union_size},
          {"hamming", measures.hamming},
          {"f_score", measures.f_score},
          {"hausdorff", measures.hausdorff},
          {"color_error", measures.color_error}};
}

Record dimension_record(const Dimension& dimension) {
  return {{"value", dimension.value},
          {"kind", dimension.of_similarities ? "similarity" : "affinity"},
          {"upper_bound", dimension.is_upper_bound},
          {"words", dimension_words(dimension)}};
}

std::uint32_t checksum_given(const FitRecord& fit) {
  if (fit.photograph) return checksum_of(fit.photograph->picture);
  return fit.source ? fit.source->checksum : checksum_of(fit.original.picture);
}

Record maps_record(const Model& model) { return Record::parse(format_json(model))["maps"]; }

Record stages_record(const std::vector<StageTime>& stages) {
  Record list = Record::array();
  for (const StageTime& stage : stages) {
    list.push_back({{"name", stage.name},
                    {"seconds", stage.seconds},
                    {"kernel_seconds", stage.kernel_seconds}});
  }
  return list;
}

Record settings_record(const FitOptions& options) {
  const Parameters parameters = make_parameters(options);
  const MapRange maps = options.maps.value_or(parameters.maps);
  Record settings{{"preset", name_of(options.preset)},
                  {"maps", fmt::format("{}-{}", maps.least, maps.most)}};
  const InkOptions& ink = options.ink;
  if (options.time_limit) settings["time-limit"] = *options.time_limit;
  if (options.evaluations) settings["evaluations"] = *options.evaluations;
  if (ink.crop) settings["crop"] = {ink.crop->x, ink.crop->y, ink.crop->width, ink.crop->height};
  if (ink.background) settings["background"] = hex_color(*ink.background);
  if (ink.threshold) settings["threshold"] = *ink.threshold;
  if (ink.mask) settings["mask"] = checksum_of(*ink.mask);
  if (ink.figure) settings["figure"] = *ink.figure;
  const ToneOptions& tone = options.tone;
  if (tone.shaded) settings["shading"] = *tone.shaded;
  if (tone.curve) settings["tone"] = name_of(*tone.curve);
  if (tone.parameter) settings["tone-parameter"] = *tone.parameter;
  if (tone.blur) settings["blur"] = *tone.blur;
  if (tone.clipped) settings["clipped"] = *tone.clipped;
  for (const Color color : tone.ramp) settings["ramp"].push_back(hex_color(color));
  if (options.kind) settings["kind"] = name_of(*options.kind);
  if (options.effort != 1)
    settings["effort"] = options.effort == kMaxEffort ? Record("max") : Record(options.effort);
  if (options.echo) settings["echo"] = *options.echo;
  if (options.similarities) settings["similarities"] = true;
  if (!options.tidy) settings["tidy"] = false;
  if (options.init) settings["init"] = maps_record(*options.init);
  for (const ParameterText& parameter : describe_parameters(options)) {
    const auto number = parse_number(parameter.value);
    settings[parameter.name] = number ? Record::parse(parameter.value) : Record(parameter.value);
  }
  return settings;
}

Record result_record(const FitRecord& fit) {
  const FitResult& result = fit.result;
  const FitOptions& options = fit.options;
  const Record model = Record::parse(format_json(result.model));
  Record clusters = Record::array();
  for (std::size_t index = 0; index < fit.clusters.dominant.size(); ++index) {
    clusters.push_back({{"color", hex_color(fit.clusters.dominant[index])},
                        {"share", fit.clusters.shares[index]}});
  }
  Record checkpoints = Record::array();
  for (const auto& [seconds, evaluations, error, is_solved] : fit.checkpoints)
    checkpoints.push_back({{"seconds", seconds},
                           {"evaluations", evaluations},
                           {"error", error},
                           {"solved", is_solved}});
  Record corner_errors = Record::array();
  for (const auto [x, y] : result.errors.corners) corner_errors.push_back({x, y});
  return {{"format_version", kResultFormatVersion},
          {"ifsfit_version", IFSFIT_VERSION},
          {"picture", fit.picture_name},
          {"picture_checksum", checksum_given(fit)},
          {"exact", result.exact},
          {"exact_shape", result.exact_shape},
          {"agreement", result.agreement},
          {"needed_agreement", result.needed_agreement},
          {"decibels", result.decibels ? Record(*result.decibels) : Record()},
          {"shades", kShadesNames.at(static_cast<std::size_t>(result.shades))},
          {"strays", result.strays},
          {"kind", name_of(kind_of(result.model))},
          {"summary", summary_text(result.model)},
          {"clutter", result.clutter},
          {"dimension", result.decibels || result.model.maps.empty()
                            ? Record()
                            : dimension_record(result.dimension)},
          {"stage", model.contains("start_shape") ? result.model.trunk->depth : 0},
          {"cut", result.cut},
          {"figures", result.figures},
          {"advice", result.advice},
          {"ending", kEndingNames.at(static_cast<std::size_t>(result.ending))},
          {"map_count", result.model.maps.size()},
          {"scores", measures_record(result.measures)},
          {"maps", model.value("maps", Record::array())},
          {"julia", model.value("julia", Record())},
          {"tone", model.value("tone", Record())},
          {"errors", errors_record(result.errors.maps)},
          {"corner_errors", corner_errors},
          {"placement_errors", errors_record(result.errors.placements)},
          {"book", book_record(result.book)},
          {"blend", model.value("blend", Record())},
          {"rule", model.value("rule", Record())},
          {"trunk", model.value("trunk", model.value("start_shape", Record()))},
          {"placements", model.value("placements", Record())},
          {"lsystem", result.exact_shape ? lsystem_text(result.model) : ""},
          {"points", fit.reconstruction.points},
          {"clusters", clusters},
          {"seed", options.seed},
          {"settings", settings_record(options)},
          {"backend", result.backend},
          {"hardware", fit.hardware},
          {"iterations", fit.iterations},
          {"evaluations", result.evaluations},
          {"seconds", result.seconds},
          {"checkpoints", checkpoints},
          {"stages", stages_record(fit.stages)},
          {"traffic",
           {{"calls", fit.traffic.calls},
            {"bytes_up", fit.traffic.bytes_up},
            {"bytes_down", fit.traffic.bytes_down}}}};
}

std::optional<Record> finished_result(const std::filesystem::path& folder) {
  if (!exists(folder / "result.json") || !exists(folder / "model.json")) return {};
  Record result =
      Record::parse(read_file_start(folder / "result.json", kMaxResultBytes), nullptr, false);
  if (result.is_object() && result["format_version"] == kResultFormatVersion &&
      (result["ending"] == "finished" || result["ending"] == "evaluation_limit" ||
       result["ending"] == "time_limit"))
    return result;
  return {};
}

std::string record_text(const Record& record) {
  return record.dump(2, ' ', false, Record::error_handler_t::replace) + "\n";
}

std::string measures_json(const Measures& measures) {
  return record_text(measures_record(measures));
}

std::string result_json(const FitRecord& fit) { return record_text(result_record(fit)); }

}  // namespace ifsfit
