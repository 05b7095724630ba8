#include <fmt/core.h>

#include <future>
#include <set>

#include "api/batch_settings.hpp"
#include "devices/factory.hpp"
#include "devices/threads.hpp"
#include "ifsfit/batch.hpp"
#include "ifsfit/density.hpp"
#include "ifsfit/files.hpp"
#include "ifsfit/report.hpp"
#include "ifsfit/text.hpp"
#include "report/batch_summary.hpp"
#include "report/records.hpp"

namespace ifsfit {
namespace {

namespace fs = std::filesystem;
using Path = fs::path;

constexpr std::array<std::string_view, 14> kPictureExtensions{
    ".png",  ".jpg", ".jpeg", ".gif", ".bmp", ".tif", ".tiff",
    ".webp", ".pbm", ".pgm",  ".ppm", ".pnm", ".pam", ".svg"};

const std::vector<std::string> kSummaryNames{"index.html", "summary.csv", "summary.md",
                                             "summary.tex"};

struct Job {
  std::size_t picture;
  std::uint64_t seed;
  std::string folder;
};

std::vector<Path> list_pictures(const std::vector<Path>& inputs) {
  std::vector<Path> pictures;
  for (const Path& input : inputs) {
    std::error_code error;
    if (!fs::is_directory(input, error)) {
      pictures.push_back(input);
      continue;
    }
    std::set<Path> found;
    for (const auto& entry : fs::directory_iterator(input, error)) {
      const bool hidden = entry.path().filename().string().starts_with('.');
      if (!hidden && std::ranges::count(kPictureExtensions, extension_of(entry.path())) > 0)
        found.insert(entry.path());
    }
    require(!found.empty(),
            input.string() + ": " + (error ? error.message() : "this folder holds no pictures"));
    pictures.insert(pictures.end(), found.begin(), found.end());
  }
  return pictures;
}

std::vector<Job> plan_jobs(const std::vector<Path>& pictures, const BatchOptions& batch) {
  std::vector<Job> jobs;
  std::set<std::string> taken{"", ".", ".."};
  taken.insert(kSummaryNames.begin(), kSummaryNames.end());
  for (std::size_t picture = 0; picture < pictures.size(); ++picture) {
    const std::string stem = to_utf8(pictures[picture].stem().string());
    std::string name = stem;
    for (int copy = 2; !taken.insert(lower_case(name)).second; ++copy)
      name = fmt::format("{}-{}", stem, copy);
    for (std::uint64_t seed = batch.fit.seed; seed < batch.fit.seed + batch.runs; ++seed) {
      jobs.push_back({picture, seed, fmt::format("{}/seed-{}", name, seed)});
    }
  }
  return jobs;
}

/// The result of an earlier run that was not broken off, on the same picture with the same
/// settings.
std::optional<Record> result_to_keep(const Path& folder, const FitOptions& options,
                                     const Picture& picture) {
  std::optional<Record> result = finished_result(folder);
  if (result && (*result)["picture_checksum"] == checksum_of(picture) &&
      (*result)["seed"] == options.seed && changed_settings(*result, options).empty())
    return result;
  return {};
}

/// Refuses the batch if its folder holds runs with other settings, or if anything is in its way.
void claim_batch_folder(const BatchOptions& batch, const std::vector<Path>& pictures,
                        const std::vector<Job>& jobs, const Cluster& cluster) {
  prepare_folder(batch.output);
  std::map<std::string, Path> picture_by_name;
  for (const Job& job : jobs)
    picture_by_name[Path(job.folder).parent_path()] = pictures[job.picture];
  refuse_other_settings(batch.output, batch.fit, picture_by_name);
  if (cluster.rank == 0) claim_files(batch.output, kSummaryNames);
  for (std::size_t job = cluster.rank; job < jobs.size(); job += cluster.size) {
    // A finished run stays, with whatever the user has since done to it.
    const Path folder = batch.output / jobs[job].folder;
    if (exists(folder) && !finished_result(folder)) claim_fit_folder(folder, batch.frames);
  }
}

bool is_stopped(const BatchOptions& batch) { return batch.fit.stop != nullptr && *batch.fit.stop; }

/// What the summary needs to know of one job, as JSON so that ranks can exchange it.
Record run_job(const BatchOptions& batch, const Path& path, const Job& job, const Engine& engine) {
  FitOptions options = batch.fit;
  options.seed = job.seed;
  const Path folder = batch.output / job.folder;
  try {
    if (is_stopped(batch) && !exists(folder)) return {};
    const Stopwatch clock;
    Picture picture = load_fit_input(path, options);

    std::optional<Record> result = result_to_keep(folder, options, picture);
    const bool skipped = result.has_value();
    if (!skipped) {
      if (is_stopped(batch)) return {};
      FitJob prepared =
          naming_file(path, [&] { return FitJob(std::move(picture), options, clock); });
      claim_fit_folder(folder, batch.frames);
      FitRecord fit = std::move(prepared).run(engine);
      fit.picture_name = path.string();
      result = result_record(fit);
      keep_fit(folder, fit, batch.frames);
      if (fit.result.ending == Ending::kDeviceFailed) throw DeviceError(fit.result.failure);
      if (fit.result.ending == Ending::kStopped) return {};
    }
    // Earlier releases did not record it.
    if (!result->contains("dimension"))
      (*result)["dimension"] = dimension_record(dimension_of(load_model(folder / "model.json")));
    return {{"f_score", result->at("scores").value("f_score", 0.0)},
            {"dimension", result->value("exact_shape", result->value("exact", false))
                              ? result->at("dimension").at("words").get<std::string>()
                              : ""},
            {"iou", result->at("scores").at("iou").get<double>()},
            {"seconds", result->at("seconds").get<double>()},
            {"maps", result->at("map_count").get<int>()},
            {"exact", result->at("exact").get<bool>()},
            {"skipped", skipped}};
  } catch (const DeviceError&) {
    throw;
  } catch (const std::exception& error) {
    if (job.seed == batch.fit.seed && batch.on_error) batch.on_error(error.what());
    return {{"error", error.what()}};
  }
}

/// One worker for each core: whole fits side by side scale better than one fit's threads. The
/// workers share the GPUs. Under MPI, a rank takes its share of the
/// machine's cores.
std::vector<ComputeOptions> plan_workers(const BatchOptions& batch, const Cluster& cluster,
                                         std::size_t jobs) {
  const ComputeOptions& compute = batch.fit.compute;
  std::vector<int> devices = batch.devices;
  if (devices.empty() &&
      (compute.backend == BackendKind::kAuto || compute.backend == BackendKind::kCuda)) {
    devices.resize(count_gpus());
    std::iota(devices.begin(), devices.end(), 0);
  }
  const int cores = compute.threads > 0 ? thread_count(compute.threads)
                                        : std::max(1, thread_count(0) / cluster.local_size);
  std::vector<ComputeOptions> workers(std::clamp<std::size_t>(jobs, 1, cores), compute);
  for (std::size_t index = 0; index < workers.size(); ++index) {
    workers[index].threads = cores / static_cast<int>(workers.size());
    if (!devices.empty())
      workers[index].device =
          devices[(cluster.local_rank * workers.size() + index) % devices.size()];
  }
  return workers;
}

/// A worker whose GPU fails does that run again on the CPU, and stays there.
Record run_job_somewhere(const BatchOptions& batch, const Path& path, const Job& job,
                         Engine& engine, int threads) {
  try {
    return run_job(batch, path, job, engine);
  } catch (const DeviceError& error) {
    if (batch.on_error)
      batch.on_error(std::string(error.what()) + "; this worker goes on on the CPU");
    engine = Engine({BackendKind::kCpu, 0, threads});
    return run_job(batch, path, job, engine);
  }
}

/// This rank's jobs; the others' stay null.
Record run_share(const BatchOptions& batch, const std::vector<Path>& pictures,
                 const std::vector<Job>& jobs, const Cluster& cluster) {
  std::vector<Record> outcomes(jobs.size());
  std::atomic<std::size_t> next = cluster.rank;
  const auto work = [&](const ComputeOptions& compute, bool is_first) {
    Engine engine(compute);
    // After Ctrl-C it goes on through the list, so that the summary has all earlier results.
    for (std::size_t job = 0; (job = next.fetch_add(cluster.size)) < jobs.size();) {
      if (batch.on_progress && !is_stopped(batch))
        batch.on_progress(fmt::format("run {} of {}: {}", job + 1, jobs.size(), jobs[job].folder));
      outcomes[job] =
          run_job_somewhere(batch, pictures[jobs[job].picture], jobs[job], engine, compute.threads);
    }
    if (is_first && batch.on_close) batch.on_close(engine);
  };
  std::vector<std::future<void>> workers;
  for (const ComputeOptions& compute :
       plan_workers(batch, cluster, detail::divide_up<std::size_t>(jobs.size(), cluster.size))) {
    workers.push_back(std::async(std::launch::async, [&work, compute, is_first = workers.empty()] {
      with_threads(compute.threads, [&] { work(compute, is_first); });
    }));
  }
  for (auto& worker : workers) worker.get();
  return outcomes;
}

}  // namespace

BatchResult run_batch(const BatchOptions& batch) {
  make_parameters(batch.fit);
  const std::vector<Path> pictures = list_pictures(batch.inputs);
  const InputGuard guard(pictures);
  const std::vector<Job> jobs = plan_jobs(pictures, batch);
  Cluster alone;
  Cluster* cluster = batch.cluster != nullptr ? batch.cluster : &alone;
  claim_batch_folder(batch, pictures, jobs, *cluster);
  std::vector<Record> shares;
  for (const std::string& share :
       cluster->gather(record_text(run_share(batch, pictures, jobs, *cluster))))
    shares.push_back(Record::parse(share));
  if (cluster->rank != 0) return {};

  std::vector<PictureOutcome> outcomes;
  outcomes.reserve(pictures.size());
  for (const Path& picture : pictures) outcomes.push_back({picture.string(), {}});
  int fitted = 0;
  int skipped = 0;
  int failed = 0;
  for (std::size_t index = 0; index < jobs.size(); ++index) {
    const Record& run = shares[index % shares.size()].at(index);
    if (run.is_null()) continue;
    ++(run.contains("error") ? failed : (run.value("skipped", false) ? skipped : fitted));
    outcomes[jobs[index].picture].runs.push_back(
        {jobs[index].folder, jobs[index].seed, run.value("error", ""), run.value("iou", 0.0),
         run.value("seconds", 0.0), run.value("maps", 0), run.value("exact", false),
         run.value("f_score", 0.0), run.value("dimension", "")});
  }
  replace_files(batch.output, {{"summary.csv", summary_csv(outcomes)},
                               {"summary.md", summary_markdown(outcomes)},
                               {"summary.tex", summary_latex(outcomes)},
                               {"index.html", index_page(outcomes)}});
  return {fitted, skipped, failed};
}

}  // namespace ifsfit
