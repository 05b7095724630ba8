#include "api/batch_job.hpp"

#include "api/batch_settings.hpp"
#include "ifsfit/density.hpp"
#include "ifsfit/files.hpp"
#include "ifsfit/formats.hpp"
#include "ifsfit/report.hpp"
#include "picture/comparison.hpp"
#include "report/summary.hpp"

namespace ifsfit {
namespace {

/// Each is drawn at full size, after the run.
constexpr std::size_t kMostCheckpoints = 24;

/// The result of an earlier run that was not broken off, on the same picture with the same
/// settings.
std::optional<Record> result_to_keep(const std::filesystem::path& folder, const FitOptions& options,
                                     const Picture& picture) {
  std::optional<Record> result = finished_result(folder);
  if (result && (*result)["picture_checksum"] == checksum_of(picture) &&
      (*result)["seed"] == options.seed && changed_settings(*result, options).empty())
    return result;
  return {};
}

/// Nothing for a model that was drawn at another size, or that we cannot hold.
std::optional<Model> truth_in(const std::filesystem::path& path, const Picture& picture) {
  if (!carries_model(path)) return std::nullopt;
  try {
    Model truth = load_model(path);
    if (truth.view.width == picture.width && truth.view.height == picture.height) return truth;
    return std::nullopt;
  } catch (const InputError&) {
    return std::nullopt;
  }
}

Recovery recovery_of(Model found, const Model& truth) {
  const FigureType& type = type_of(truth);
  if (&type_of(found) != &type) return {false, std::numeric_limits<double>::quiet_NaN()};
  found.view.width = truth.view.width;
  found.view.height = truth.view.height;
  return type.recovery(found, truth);
}

/// A run is solved from the first checkpoint on after which it kept the true code. With no true
/// model, only its end is known to be.
std::vector<Checkpoint> checkpoints_of(const FitRecord& fit, const std::optional<Model>& truth) {
  const FitResult& result = fit.result;
  bool is_solved = truth ? recovery_of(result.model, *truth).is_recovered : result.exact;
  std::vector<Checkpoint> checkpoints{
      {result.seconds, result.evaluations, 1 - result.measures.iou, is_solved}};
  const std::vector<Milestone> milestones = thinned(fit.history, kMostCheckpoints);
  for (auto milestone = milestones.rbegin(); milestone != milestones.rend(); ++milestone) {
    const Model& model = milestone->model;
    double error = checkpoints.back().error;
    if (milestone != milestones.rbegin()) {
      error = 1 - measure(fit.original, type_of(model).drawn_like(fit.original, model)).iou;
      is_solved = is_solved && truth && recovery_of(model, *truth).is_recovered;
    }
    checkpoints.push_back({milestone->seconds, milestone->evaluations, error, is_solved});
  }
  return {checkpoints.rbegin(), checkpoints.rend()};
}

/// Earlier releases recorded less.
Record digest_of(const Record& result, const std::filesystem::path& folder,
                 const std::optional<Model>& truth) {
  Record run{{"scores", result.at("scores")},
             {"seconds", result.at("seconds").get<double>()},
             {"evaluations", result.value("evaluations", std::int64_t{0})},
             {"checkpoints", result.value("checkpoints", Record::array())},
             {"ending", result.at("ending")},
             {"hardware", result.value("hardware", "")},
             {"maps", result.at("map_count").get<int>()},
             {"exact", result.at("exact").get<bool>()}};
  if (result.value("exact_shape", result.value("exact", false))) {
    const Record dimension =
        result.contains("dimension")
            ? result["dimension"]
            : dimension_record(dimension_of(load_model(folder / "model.json")));
    if (!dimension.is_null()) run["dimension"] = dimension.at("words");
  }
  if (truth) {
    const auto [is_recovered, map_error] = recovery_of(load_model(folder / "model.json"), *truth);
    run["truth"] = {
        {"recovered", is_recovered}, {"error", map_error}, {"maps", truth->maps.size()}};
  }
  return run;
}

}  // namespace

Record run_job(const BatchOptions& batch, const BatchPlan& plan, const BatchJob& job,
               const Engine& engine) {
  FitOptions options = plan.variants[job.variant].fit;
  options.seed = job.seed;
  options.stop = batch.fit.stop;
  options.compute.threads = batch.fit.compute.threads;
  const std::filesystem::path& path = plan.pictures[job.picture];
  const std::filesystem::path folder = batch.output / job.folder;
  try {
    if (options.is_stopped() && !exists(folder)) return {};
    const Stopwatch clock;
    Picture picture = load_fit_input(path, options);
    const std::optional<Model> truth = truth_in(path, picture);

    std::optional<Record> result =
        batch.resumes ? result_to_keep(folder, options, picture) : std::nullopt;
    const bool skipped = result.has_value();
    if (!skipped) {
      if (options.is_stopped()) return {};
      FitJob prepared =
          naming_file(path, [&] { return FitJob(std::move(picture), options, clock); });
      claim_fit_folder(folder, batch.frames);
      FitRecord fit = naming_file(path, [&] { return std::move(prepared).run(engine); });
      fit.picture_name = path.string();
      if (!batch.variants.empty() && fit.result.ending <= Ending::kTimeLimit)
        fit.checkpoints = checkpoints_of(fit, truth);
      result = result_record(fit);
      keep_fit(folder, fit, batch.frames);
      if (fit.result.ending == Ending::kDeviceFailed) throw DeviceError(fit.result.failure);
      if (fit.result.ending == Ending::kStopped) return {};
    }
    Record run = digest_of(*result, folder, truth);
    run["skipped"] = skipped;
    outcome_of(job, run);  // A damaged record fails here, and not the whole summary.
    return run;
  } catch (const DeviceError&) {
    throw;
  } catch (const std::exception& error) {
    if (job.seed == batch.fit.seed && batch.on_error) batch.on_error(error.what());
    return {{"error", error.what()}};
  }
}

RunOutcome outcome_of(const BatchJob& job, const Record& run) {
  RunOutcome outcome{job.picture, job.variant, job.seed, job.folder, run.value("error", "")};
  if (run.contains("error")) return outcome;
  const Record& scores = run.at("scores");
  outcome.measures.iou = scores.at("iou");
  outcome.measures.f_score = scores.value("f_score", 0.0);
  outcome.measures.hamming = scores.value("hamming", 0.0);
  outcome.measures.hausdorff = scores.value("hausdorff", 0.0);
  outcome.measures.color_error = scores.value("color_error", 0.0);
  outcome.seconds = run.at("seconds");
  outcome.evaluations = run.at("evaluations");
  outcome.maps = run.at("maps");
  outcome.exact = run.at("exact");
  outcome.dimension = run.value("dimension", "");
  outcome.ending = run.at("ending");
  if (const Record truth = run.value("truth", Record()); !truth.is_null()) {
    const Record& error = truth.at("error");
    outcome.recovery = {truth.at("recovered"), error.is_null()
                                                   ? std::numeric_limits<double>::quiet_NaN()
                                                   : error.get<double>()};
    outcome.true_maps = truth.at("maps");
  }
  for (const Record& each : run.at("checkpoints"))
    outcome.checkpoints.push_back(
        {each.at("seconds"), each.at("evaluations"), each.at("error"), each.at("solved")});
  return outcome;
}

}  // namespace ifsfit
