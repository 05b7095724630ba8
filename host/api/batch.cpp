#include "ifsfit/batch.hpp"

#include <fmt/format.h>

#include <future>
#include <mutex>
#include <set>

#include "api/batch_job.hpp"
#include "api/batch_settings.hpp"
#include "devices/threads.hpp"
#include "ifsfit/files.hpp"
#include "ifsfit/report.hpp"
#include "report/batch_summary.hpp"
#include "report/variant_comparison.hpp"

namespace ifsfit {
namespace {

/// Refuses the batch if its folder holds runs with other settings, or if anything is in its way.
void claim_batch_folder(const BatchOptions& batch, const BatchPlan& plan, const Cluster& cluster) {
  prepare_folder(batch.output);
  std::map<std::string, std::filesystem::path> picture_by_name;
  for (const BatchJob& job : plan.jobs)
    picture_by_name[std::filesystem::path(job.folder).parent_path().filename()] =
        plan.pictures[job.picture];
  for (const Variant& variant : batch.resumes ? plan.variants : std::vector<Variant>())
    refuse_other_settings(batch.variants.empty() ? batch.output : batch.output / variant.name,
                          variant.fit, picture_by_name);
  std::vector<std::string> names = summary_names(!batch.variants.empty());
  for (const auto& copy : batch.copies) names.push_back(copy.first);
  if (cluster.rank == 0) claim_files(batch.output, names);
  for (std::size_t job = cluster.rank; job < plan.jobs.size(); job += cluster.size) {
    // A finished run stays, with whatever the user has since done to it.
    const std::filesystem::path folder = batch.output / plan.jobs[job].folder;
    if (exists(folder) && !(batch.resumes && finished_result(folder)))
      claim_fit_folder(folder, batch.frames);
  }
}

/// One rank's runs. The time left follows from the pace of those that were really made.
class Pace {
 public:
  explicit Pace(std::size_t runs) : runs_(runs) {}

  void count(const Record& run) {
    const std::scoped_lock lock(mutex_);
    ++done_;
    made_ += run.is_object() && !run.value("skipped", true) ? 1 : 0;
  }

  std::string text(const std::string& folder) {
    const std::scoped_lock lock(mutex_);
    std::string left;
    if (made_ > 0) {
      const double seconds = clock_.seconds() / made_ * static_cast<double>(runs_ - done_);
      left = seconds < kMostToldSeconds ? fmt::format(", about {:.0f} s left", seconds)
                                        : fmt::format(", about {:.0f} min left", seconds / 60);
    }
    return fmt::format("{} of {} runs done{}; now {}", done_, runs_, left, folder);
  }

 private:
  static constexpr double kMostToldSeconds = 120;

  std::mutex mutex_;
  Stopwatch clock_;
  std::size_t runs_, done_ = 0;
  int made_ = 0;
};

/// It keeps an engine open for each back end that a variant asks for.
class Worker {
 public:
  Worker(const BatchOptions& batch, const BatchPlan& plan, const ComputeOptions& compute)
      : batch_(batch), plan_(plan), threads_(compute.threads) {
    for (const Variant& variant : plan.variants) {
      const BackendKind backend = variant.fit.compute.backend;
      engines_.try_emplace(backend, ComputeOptions{backend, compute.device, compute.threads});
    }
  }

  /// If its GPU fails, it does that run again on the CPU, and stays there.
  Record run(const BatchJob& job) {
    Engine& engine = engines_.at(plan_.variants[job.variant].fit.compute.backend);
    try {
      return run_job(batch_, plan_, job, engine);
    } catch (const DeviceError& error) {
      if (batch_.on_error)
        batch_.on_error(std::string(error.what()) + "; this worker goes on on the CPU");
      engine = Engine({BackendKind::kCpu, 0, threads_});
      return run_job(batch_, plan_, job, engine);
    }
  }

  const Engine& first_engine() const { return engines_.begin()->second; }

 private:
  const BatchOptions& batch_;
  const BatchPlan& plan_;
  std::map<BackendKind, Engine> engines_;
  int threads_;
};

/// This rank's jobs; the others' stay null.
Record run_share(const BatchOptions& batch, const BatchPlan& plan, const Cluster& cluster) {
  const std::vector<BatchJob>& jobs = plan.jobs;
  const std::size_t share = (jobs.size() + cluster.size - 1 - cluster.rank) / cluster.size;
  std::vector<Record> outcomes(jobs.size());
  std::atomic<std::size_t> next = cluster.rank;
  Pace pace(share);
  const auto work = [&](const ComputeOptions& compute, bool is_first) {
    Worker worker(batch, plan, compute);
    // After Ctrl-C it goes on through the list, so that the summary has all earlier results.
    for (std::size_t job = 0; (job = next.fetch_add(cluster.size)) < jobs.size();) {
      if (batch.on_progress && !batch.fit.is_stopped())
        batch.on_progress(pace.text(jobs[job].folder));
      pace.count(outcomes[job] = worker.run(jobs[job]));
    }
    if (is_first && batch.on_close) batch.on_close(worker.first_engine());
  };
  std::vector<std::future<void>> workers;
  for (const ComputeOptions& compute : plan_workers(batch, cluster, share)) {
    workers.push_back(std::async(std::launch::async, [&work, compute, is_first = workers.empty()] {
      with_threads(compute.threads, [&] { work(compute, is_first); });
    }));
  }
  for (auto& worker : workers) worker.get();
  return outcomes;
}

}  // namespace

BatchResult run_batch(const BatchOptions& batch) {
  const BatchPlan plan = plan_batch(batch);
  const InputGuard guard(plan.pictures);
  Cluster alone;
  Cluster& cluster = batch.cluster != nullptr ? *batch.cluster : alone;
  claim_batch_folder(batch, plan, cluster);
  std::vector<Record> shares;
  for (const std::string& share : cluster.gather(record_text(run_share(batch, plan, cluster))))
    shares.push_back(Record::parse(share));
  if (cluster.rank != 0) return {};

  BatchRuns all{.is_study = !batch.variants.empty()};
  for (const std::filesystem::path& picture : plan.pictures)
    all.pictures.push_back(picture.string());
  for (const Variant& variant : plan.variants)
    all.variants.push_back({variant.name, name_of(variant.fit.preset)});
  BatchResult result;
  std::set<std::string> hardware;
  for (std::size_t index = 0; index < plan.jobs.size(); ++index) {
    const Record& run = shares[index % shares.size()].at(index);
    if (run.is_null()) continue;
    ++(run.contains("error") ? result.failed
                             : (run.value("skipped", false) ? result.skipped : result.fitted));
    if (run.contains("hardware")) hardware.insert(run.value("hardware", ""));
    all.runs.push_back(outcome_of(plan.jobs[index], run));
  }
  std::ranges::sort(all.runs, {}, [](const RunOutcome& run) {
    return std::tuple(run.picture, run.variant, run.seed);
  });
  all.hardware = fmt::format("{}", fmt::join(hardware, " and "));
  if (all.is_study) result.comparison = markdown_table(variant_table(all));
  // The runs that were to replace an earlier summary's are not all there.
  if (!batch.resumes && batch.fit.is_stopped() && exists(batch.output / "errors.csv"))
    return result;
  FolderFiles files = summary_files(all);
  for (const auto& [name, original] : batch.copies) files[name] = files.at(original);
  replace_files(batch.output, files, summary_names(true));
  return result;
}

}  // namespace ifsfit
