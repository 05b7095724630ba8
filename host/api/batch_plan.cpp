#include "api/batch_plan.hpp"

#include <fmt/core.h>

#include <numeric>
#include <set>

#include "devices/factory.hpp"
#include "devices/threads.hpp"
#include "ifsfit/files.hpp"
#include "ifsfit/text.hpp"
#include "report/batch_summary.hpp"
#include "search/parameters.hpp"

namespace ifsfit {
namespace {

namespace fs = std::filesystem;
using Path = fs::path;

constexpr std::array<std::string_view, 14> kPictureExtensions{
    ".png",  ".jpg", ".jpeg", ".gif", ".bmp", ".tif", ".tiff",
    ".webp", ".pbm", ".pgm",  ".ppm", ".pnm", ".pam", ".svg"};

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

/// In lower case, since some file systems ignore it.
std::set<std::string> reserved_names(const BatchOptions& batch) {
  std::set<std::string> names{"", ".", ".."};
  for (const std::string& name : summary_names(true)) names.insert(name);
  for (const auto& copy : batch.copies) names.insert(copy.first);
  return names;
}

std::vector<Variant> checked_variants(const BatchOptions& batch) {
  if (batch.variants.empty()) {
    make_parameters(batch.fit);
    return {{name_of(batch.fit.preset), batch.fit}};
  }
  std::set<std::string> taken = reserved_names(batch);
  for (const Variant& variant : batch.variants) {
    require(variant.name.find('/') == std::string::npos &&
                taken.insert(lower_case(variant.name)).second,
            fmt::format("the variant {} needs a name of its own, which its folder can have",
                        excerpt(variant.name)));
    make_parameters(variant.fit);
  }
  return batch.variants;
}

}  // namespace

BatchPlan plan_batch(const BatchOptions& batch) {
  BatchPlan plan{{}, checked_variants(batch), {}};
  plan.pictures = list_pictures(batch.inputs);
  std::set<std::string> taken = reserved_names(batch);
  const std::size_t variants = plan.variants.size();
  for (std::size_t picture = 0; picture < plan.pictures.size(); ++picture) {
    const std::string stem = to_utf8(plan.pictures[picture].stem().string());
    std::string name = stem;
    for (int copy = 2; !taken.insert(lower_case(name)).second; ++copy)
      name = fmt::format("{}-{}", stem, copy);
    for (std::uint64_t seed = batch.fit.seed; seed < batch.fit.seed + batch.runs; ++seed) {
      // The variants take turns to come first, so that none is left to one rank's hardware.
      const std::size_t first = plan.jobs.size() / variants;
      for (std::size_t turn = 0; turn < variants; ++turn) {
        const std::size_t variant = (first + turn) % variants;
        const std::string within = batch.variants.empty() ? "" : plan.variants[variant].name + "/";
        plan.jobs.push_back(
            {picture, variant, seed, fmt::format("{}{}/seed-{}", within, name, seed)});
      }
    }
  }
  return plan;
}

// One worker for each core: whole fits side by side scale better than one fit's threads. The
// workers share the GPUs. Under MPI, a rank takes its share of the
// machine's cores.
std::vector<ComputeOptions> plan_workers(const BatchOptions& batch, const Cluster& cluster,
                                         std::size_t jobs) {
  const ComputeOptions& compute = batch.fit.compute;
  std::vector<int> devices = batch.devices;
  const auto may_use_gpu = [](const Variant& own) {
    return own.fit.compute.backend == BackendKind::kAuto ||
           own.fit.compute.backend == BackendKind::kCuda;
  };
  if (devices.empty() &&
      (may_use_gpu({"", batch.fit}) || std::ranges::any_of(batch.variants, may_use_gpu))) {
    devices.resize(count_gpus());
    std::iota(devices.begin(), devices.end(), 0);
  }
  const int cores = compute.threads > 0 ? thread_count(compute.threads)
                                        : std::max(1, thread_count(0) / cluster.local_size);
  std::vector<ComputeOptions> workers(std::clamp<std::size_t>(batch.is_serial ? 1 : jobs, 1, cores),
                                      compute);
  for (std::size_t index = 0; index < workers.size(); ++index) {
    workers[index].threads = cores / static_cast<int>(workers.size());
    if (!devices.empty())
      workers[index].device =
          devices[(cluster.local_rank * workers.size() + index) % devices.size()];
  }
  return workers;
}

}  // namespace ifsfit
