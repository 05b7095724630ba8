// `check-gpu`: every test and timing of a card in one bounded run. Each step is a process of its
// own, so that a kernel that crashes or hangs costs only that step.
#include <fmt/format.h>

#include <fstream>

#include "bench/cases.hpp"
#include "bench_report.hpp"
#include "child_process.hpp"
#include "commands.hpp"
#include "console.hpp"
#include "cuda_backend.hpp"
#include "ifsfit/output_folder.hpp"
#include "ifsfit/stopwatch.hpp"

namespace ifsfit::cli {
namespace {

constexpr int kCheckFormatVersion = 1;
constexpr const char* kRecordName = "check-gpu.json";
constexpr const char* kPageName = "check-gpu.html";
constexpr double kCheckSeconds = 470;
/// Of the whole time. One step that hangs leaves enough for the others.
constexpr double kLongestStep = 0.2;
/// Of the start and of the end of what a step prints. The first error is often the cause of the
/// rest.
constexpr std::size_t kKeptLogBytes = 8000;

using Words = std::vector<std::string>;

enum class Need { kRequired, kIfAtHand };

std::string kernel_driver() {
  std::string line;
  std::getline(std::ifstream("/proc/driver/nvidia/version"), line);
  return line.empty() ? "unknown" : line;
}

std::string shortened(const std::string& log) {
  if (log.size() <= 2 * kKeptLogBytes) return to_utf8(log);
  return to_utf8(fmt::format("{}\n[{} bytes are left out]\n{}", log.substr(0, kKeptLogBytes),
                             log.size() - 2 * kKeptLogBytes,
                             log.substr(log.size() - kKeptLogBytes)));
}

Words sanitizer_for(const std::string& tool) {
  Words words{"compute-sanitizer", "--tool", tool, "--error-exitcode", "1"};
  if (tool != "racecheck") return words;
  for (const std::string_view kernel : kKernelsThatRaceOnPurpose)
    words.insert(words.end(), {"--kernel-name-exclude", fmt::format("kns={}", kernel)});
  return words;
}

class GpuCheck {
 public:
  GpuCheck(Path folder, double seconds) : folder_(std::move(folder)), seconds_(seconds) {}

  /// Returns whether all has passed.
  bool run() {
    const std::optional<std::string> listed = step("a usable card", own({"devices", "--json"}));
    if (!listed) return finish();
    record_["devices"] = Json::parse(*listed).at("devices");
    step("every kernel against the reference", own({"devices", "--check"}));
    step("the agreement tests",
         {(programs_ / "agreement-tests").string(), "--require-gpu", "--gtest_brief=1"},
         Need::kIfAtHand);
    for (const BenchKind& kind : ifsfit::bench_kinds()) {
      if (kind.is_fit()) compare(kind.work + ": the same model on cuda and cpu", kind);
    }
    for (const BenchKind& kind : ifsfit::bench_kinds()) {
      if (!kind.is_fit()) compare(kind.work + ": cuda against all cores", kind);
    }
    for (const std::string tool : {"memcheck", "racecheck"}) {
      Words words = sanitizer_for(tool);
      std::ranges::copy(own({"devices", "--check", "--quick"}), std::back_inserter(words));
      step("compute-sanitizer's " + tool, words, Need::kIfAtHand);
    }
    return finish();
  }

 private:
  Words own(Words words) const {
    words.insert(words.begin(), (programs_ / "ifsfit").string());
    words.emplace_back("--require-gpu");
    return words;
  }

  /// Returns what it printed, if it passed.
  std::optional<std::string> step(const std::string& name, const Words& words,
                                  Need need = Need::kRequired) {
    if (stop_) return std::nullopt;
    show_progress(name);
    const Stopwatch watch;
    const ChildResult child =
        run_child(words, std::min(kLongestStep * seconds_, seconds_ - clock_.seconds()), stop_);
    const bool is_absent = need == Need::kIfAtHand && child.is_absent;
    std::string outcome = child.status == 0 ? "passed" : "failed";
    if (is_absent) outcome = "not installed";
    if (!child.status) outcome = stop_ ? "interrupted" : "out of time";
    const bool has_failed = child.status != 0 && !is_absent;
    failures_ += has_failed ? 1 : 0;
    const std::string log = has_failed ? shortened(child.out) + shortened(child.err) : "";
    clear_progress();
    fmt::print("{:<14}{:6.1f} s  {}\n", outcome, watch.seconds(), name);
    static_cast<void>(std::fflush(stdout));
    if (has_failed) fmt::print(stderr, "{}", log);
    record_["steps"].push_back(
        {{"name", name}, {"outcome", outcome}, {"seconds", watch.seconds()}, {"log", log}});
    save();
    return child.status == 0 ? std::optional(child.out) : std::nullopt;
  }

  void compare(const std::string& name, const BenchKind& kind) {
    Words words = own({"bench", "--only", kind.work, "--quick", "--json"});
    // The second is wide enough to fill a large card.
    if (kind.has_population) words.insert(words.end(), {"--population", "100,1000"});
    if (const std::optional<std::string> timed = step(name, words)) {
      const Json rows = Json::parse(*timed).at("results");
      for (const Json& row : rows) record_["results"].push_back(row);
    }
  }

  bool finish() {
    const bool has_passed = failures_ == 0 && !stop_;
    record_["outcome"] = has_passed ? "passed" : "failed";
    if (stop_) record_["outcome"] = "interrupted";
    save();
    return has_passed;
  }

  void save() {
    record_["seconds"] = clock_.seconds();
    const auto text = [](const Json& value) { return value.get<std::string>(); };
    Words paragraphs{"Outcome: " + text(record_["outcome"])};
    for (const Json& device : record_["devices"])
      paragraphs.push_back(text(device.at("name")) + ": " + text(device.at("hardware")));
    paragraphs.push_back("Driver: " + text(record_["driver"]));
    for (const Json& done : record_["steps"]) {
      paragraphs.push_back(fmt::format("{} ({:.1f} s): {}. {}", text(done["outcome"]),
                                       done["seconds"].get<double>(), text(done["name"]),
                                       text(done["log"])));
    }
    replace_files(folder_, {{kRecordName, json_object(record_)},
                            {kPageName, bench_page("GPU check", paragraphs, record_["results"])}});
  }

  Path folder_;
  Path programs_ = std::filesystem::read_symlink("/proc/self/exe").parent_path();
  double seconds_;
  Stopwatch clock_;
  const std::atomic<bool>& stop_ = catch_interrupts();
  int failures_ = 0;
  Json record_{{"format_version", kCheckFormatVersion},
               {"ifsfit", IFSFIT_VERSION},
               {"outcome", "unfinished"},
               {"driver", kernel_driver()},
               {"devices", Json::array()},
               {"steps", Json::array()},
               {"results", Json::array()}};
};

}  // namespace

int check_gpu_command(Arguments& arguments) {
  claim_files(arguments.output, Words{kRecordName, kPageName});
  const bool has_passed =
      GpuCheck(arguments.output, arguments.fit.time_limit.value_or(kCheckSeconds)).run();
  const std::string page = (arguments.output / kPageName).string();
  if (catch_interrupts()) return kInterrupted;
  if (!has_passed) throw Error("the check has failed; see " + page);
  fmt::print("All has passed; see {}.\n", printable(page));
  return kDone;
}

}  // namespace ifsfit::cli
