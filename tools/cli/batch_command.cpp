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

}  // namespace

int batch_command(Arguments& arguments) {
  arguments.fit.stop = &catch_interrupts();
  complete_fit_options(arguments);
  require(!arguments.all_figures, "--figure all is for `fit`; give `batch` a number");
  const std::unique_ptr<Cluster> cluster = join_cluster();
  const BatchResult result =
      run_batch({.inputs = arguments.inputs,
                 .output = arguments.output,
                 .fit = arguments.fit,
                 .runs = arguments.runs,
                 .frames = arguments.frames,
                 .devices = arguments.devices,
                 .cluster = cluster.get(),
                 .on_close = [&](const Engine& engine) { announce(engine, arguments.fit.compute); },
                 .on_progress = show_progress,
                 .on_error = note});
  if (cluster->rank != 0) return kDone;
  clear_progress();
  fmt::print("{}", arguments.json ? json_object({{"fitted", result.fitted},
                                                 {"skipped", result.skipped},
                                                 {"failed", result.failed}})
                                  : fmt::format("{} fitted, {} already done, {} failed; see "
                                                "index.html, or summary.csv, .md and .tex.\n",
                                                result.fitted, result.skipped, result.failed));
  if (*arguments.fit.stop) return kInterrupted;
  return result.failed > 0 ? kFailed : kDone;
}

}  // namespace ifsfit::cli
