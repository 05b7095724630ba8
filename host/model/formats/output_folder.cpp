#include "ifsfit/output_folder.hpp"

#include <fmt/core.h>
#include <zlib.h>

#include <list>
#include <nlohmann/json.hpp>

#include "ifsfit/files.hpp"
#include "ifsfit/text.hpp"
#include "model/formats/pending_file.hpp"
#include "model/formats/unrecorded_files.hpp"

namespace ifsfit {
namespace {

namespace fs = std::filesystem;

constexpr const char* kLedgerName = ".ifsfit-files.json";
constexpr int kLedgerVersion = 1;
/// It vouches for the other files, so it is removed first and put in place last.
constexpr const char* kVoucherName = "result.json";

std::string fingerprint_of(std::string_view bytes) {
  return fmt::format("{}:{:08x}", bytes.size(),
                     crc32_z(0, reinterpret_cast<const Bytef*>(bytes.data()), bytes.size()));
}

/// For each name, the fingerprints that a file of ours may have: two while it is being replaced.
class Ledger {
 public:
  explicit Ledger(fs::path folder) : folder_(std::move(folder)) {
    const fs::path path = folder_ / kLedgerName;
    if (!fs::exists(path)) {
      for (const std::string& name : unrecorded_files(folder_)) add(name, fingerprint_now(name));
      return;
    }
    try {
      const auto stored = nlohmann::json::parse(read_file_start(path, SIZE_MAX));
      require(stored.at("format_version") == kLedgerVersion,
              path.string() + ": a later release wrote this record; name another folder");
      stored.at("files").get_to(fingerprints_);
    } catch (const nlohmann::json::exception&) {
      throw InputError(path.string() + ": this record is damaged; remove it");
    }
  }

  bool vouches_for(const std::string& name) const {
    const auto known = fingerprints_.find(to_utf8(name));
    return known != fingerprints_.end() &&
           fs::is_regular_file(fs::symlink_status(folder_ / name)) &&
           std::ranges::count(known->second, fingerprint_now(name)) > 0;
  }

  void claim(const std::string& name) const {
    const fs::path path = folder_ / name;
    if (!fs::exists(fs::symlink_status(path))) return;
    check_writable(path);
    require(vouches_for(name),
            path.string() +
                ": this would be replaced, but ifsfit did not write it, or it was changed since; "
                "move it away, or name another folder");
  }

  void add(const std::string& name, std::string fingerprint) {
    fingerprints_[to_utf8(name)].push_back(std::move(fingerprint));
  }
  void forget(const std::string& name) { fingerprints_.erase(to_utf8(name)); }

  PendingFile pending() const {
    const nlohmann::json record{{"format_version", kLedgerVersion}, {"files", fingerprints_}};
    return {folder_ / kLedgerName, record.dump() + "\n"};
  }

 private:
  std::string fingerprint_now(const std::string& name) const {
    return fingerprint_of(read_file_start(folder_ / name, SIZE_MAX));
  }

  fs::path folder_;
  std::map<std::string, std::vector<std::string>> fingerprints_;
};

}  // namespace

void claim_files(const fs::path& folder, std::span<const std::string> names) {
  prepare_folder(folder);
  const Ledger ledger(folder);
  for (const std::string& name : names) ledger.claim(name);
}

void replace_files(const fs::path& folder, const FolderFiles& files,
                   std::span<const std::string> outdated) {
  prepare_folder(folder);
  Ledger meanwhile(folder);
  Ledger afterwards = meanwhile;
  std::vector<std::string> removed;
  for (const std::string& name : outdated) {
    if (files.contains(name) || InputGuard::guards(folder / name)) continue;
    if (meanwhile.vouches_for(name)) removed.push_back(name);
    afterwards.forget(name);
  }
  std::list<PendingFile> pending;
  for (const auto& [name, bytes] : files) {
    meanwhile.claim(name);
    const std::string fingerprint = fingerprint_of(bytes);
    meanwhile.add(name, fingerprint);
    afterwards.forget(name);
    afterwards.add(name, fingerprint);
    pending.emplace(name == kVoucherName ? pending.end() : pending.begin(), folder / name, bytes);
  }
  const PendingFile last_record = afterwards.pending();

  // All is written by now, so a full disk can no longer spoil anything.
  meanwhile.pending().put_in_place();
  if (files.contains(kVoucherName)) fs::remove(folder / kVoucherName);
  for (const std::string& name : removed) fs::remove(folder / name);
  for (const PendingFile& file : pending) file.put_in_place();
  last_record.put_in_place();
}

void remove_files(const fs::path& folder, std::span<const std::string> names) {
  std::error_code absent;
  if (fs::exists(folder / kLedgerName, absent)) replace_files(folder, {}, names);
}

}  // namespace ifsfit
