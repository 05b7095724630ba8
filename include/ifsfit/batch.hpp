// Many pictures, each with several variants and seeds, side by side and resumable.
#pragma once

#include <filesystem>
#include <functional>
#include <string>
#include <vector>

#include "ifsfit/engine.hpp"
#include "ifsfit/fit_options.hpp"

namespace ifsfit {

/// The processes that share a batch. This base class is one process alone.
class Cluster {
 public:
  Cluster() = default;
  Cluster(const Cluster&) = delete;
  Cluster& operator=(const Cluster&) = delete;
  virtual ~Cluster() = default;

  /// On rank 0, every rank's message in order; elsewhere nothing. All ranks must call it.
  virtual std::vector<std::string> gather(const std::string& message) { return {message}; }

  int rank = 0, size = 1;
  int local_rank = 0, local_size = 1;  ///< Among the processes on this machine.
};

/// One of the methods or settings that a study compares.
struct Variant {
  std::string name;  ///< Also that of its folder.
  /// The seed, `stop`, the threads and the GPUs are the batch's own.
  FitOptions fit;
};

struct BatchOptions {
  std::vector<std::filesystem::path> inputs;  ///< Pictures, and folders of them.
  std::filesystem::path output;
  FitOptions fit;
  int runs = 1;  ///< Seeds for each picture, from `fit.seed` on.
  bool frames = false;
  std::vector<int> devices;  ///< The GPUs to use; all if empty.
  Cluster* cluster = nullptr;

  // These may be called from several threads at once.
  std::function<void(const Engine&)> on_close;  ///< Sees the first worker's engine.
  std::function<void(const std::string&)> on_progress;
  std::function<void(const std::string&)> on_error;  ///< Once for each picture that fails.

  std::vector<Variant> variants = {};  ///< With any, each takes the place of `fit` in turn.
  bool is_serial = false;              ///< One run has all the threads, and the next waits for it.
  bool resumes = true;  ///< Otherwise every run is made anew, whatever its settings were.
  /// Further files to write, each with the name of the summary's file that it copies.
  std::map<std::string, std::string> copies = {};
};

/// Counts runs; all are 0 on every rank but the first.
struct BatchResult {
  int fitted = 0, skipped = 0, failed = 0;
  std::string comparison = {};  ///< With variants, their table in Markdown.
};

/// Writes each run to NAME/seed-N/, or to VARIANT/NAME/seed-N/, and then the summary. Skips runs
/// that are finished. Refuses a folder that holds runs with other settings.
BatchResult run_batch(const BatchOptions& batch);

}  // namespace ifsfit
