#include <dlfcn.h>
#include <fmt/core.h>

#include <cstdlib>

#include "cluster.hpp"
#include "commands.hpp"
#include "console.hpp"
#include "ifsfit/error.hpp"

namespace ifsfit::cli {
namespace {

std::unique_ptr<Cluster> join_cluster() {
  // Set by mpirun, and by srun with PMI-2 or PMIx. Slurm's own variables do not show that MPI can
  // start: they are there in a plain batch script too.
  const auto is_set = [](const char* name) { return std::getenv(name) != nullptr; };
  if (!is_set("OMPI_COMM_WORLD_SIZE") && !is_set("PMI_SIZE") && !is_set("PMIX_RANK")) {
    if (const char* tasks = std::getenv("SLURM_STEP_NUM_TASKS");
        tasks != nullptr && parse_number(tasks) > 1)
      throw InputError(
          "srun started several tasks without MPI, and each would do all of the work; pass it "
          "--mpi=pmix");
    return std::make_unique<Cluster>();
  }
  // It lies beside the program until that is installed. It stays loaded: MPI cannot be unloaded.
  void* module = dlopen("$ORIGIN/libifsfit_mpi.so", RTLD_NOW | RTLD_GLOBAL);
  if (module == nullptr)
    module = dlopen("$ORIGIN/" IFSFIT_TO_MODULES "/libifsfit_mpi.so", RTLD_NOW | RTLD_GLOBAL);
  void* join = module != nullptr ? dlsym(module, "ifsfit_join_mpi") : nullptr;
  if (join == nullptr)
    throw Error(fmt::format(
        "this ifsfit cannot use MPI; install libopenmpi-dev and build it anew ({})", dlerror()));
  return std::unique_ptr<Cluster>(reinterpret_cast<decltype(&ifsfit_join_mpi)>(join)());
}

BatchOptions batch_options(Arguments& arguments) {
  arguments.fit.stop = &catch_interrupts();
  const auto complete = [](Arguments& own) {
    require(!own.all_figures, "--figure all is for `fit`; give `batch` a number");
    complete_fit_options(own);
  };
  complete(arguments);
  BatchOptions batch{
      .inputs = arguments.inputs,
      .output = arguments.output,
      .fit = arguments.fit,
      .runs = arguments.runs,
      .frames = arguments.frames,
      .devices = arguments.devices,
      .on_close = [&](const Engine& engine) { announce(engine, arguments.fit.compute); },
      .on_progress = show_long_progress,
      .on_error = note};
  for (Arguments& variant : arguments.variants) {
    complete(variant);
    batch.variants.push_back({variant.variant_names.front(), variant.fit});
  }
  return batch;
}

}  // namespace

int batch_command(Arguments& arguments) {
  BatchOptions batch = batch_options(arguments);
  const std::unique_ptr<Cluster> cluster = join_cluster();
  batch.cluster = cluster.get();
  if (cluster->rank != 0) batch.on_progress = nullptr;
  const BatchResult result = run_batch(batch);
  if (cluster->rank != 0) return kDone;
  clear_progress();
  fmt::print("{}", arguments.json
                       ? json_object({{"fitted", result.fitted},
                                      {"skipped", result.skipped},
                                      {"failed", result.failed}})
                       : fmt::format("{}{} fitted, {} already done, {} failed; see index.html, "
                                     "runs.csv, or summary.csv, .md and .tex.\n",
                                     result.comparison.empty() ? "" : result.comparison + "\n",
                                     result.fitted, result.skipped, result.failed));
  if (*arguments.fit.stop) return kInterrupted;
  return result.failed > 0 ? kFailed : kDone;
}

int race_command(Arguments& arguments) {
  BatchOptions batch = batch_options(arguments);
  batch.inputs = {arguments.input};
  batch.is_serial = true;
  batch.resumes = false;
  batch.copies = {
      {"table.md", "summary.md"}, {"chart.svg", "error-time.svg"}, {"report.html", "index.html"}};
  const BatchResult result = run_batch(batch);
  clear_progress();
  if (result.failed > 0) return kBadInput;
  fmt::print("{}", result.comparison);
  return *arguments.fit.stop ? kInterrupted : kDone;
}

}  // namespace ifsfit::cli
