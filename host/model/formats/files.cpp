#include "ifsfit/files.hpp"

#include <fmt/core.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <atomic>
#include <cerrno>
#include <cstdio>
#include <memory>
#include <mutex>
#include <set>
#include <system_error>

#include "ifsfit/text.hpp"
#include "model/formats/pending_file.hpp"

namespace ifsfit {
namespace {

namespace fs = std::filesystem;

struct CloseFile {
  void operator()(std::FILE* file) const { static_cast<void>(std::fclose(file)); }
};
using File = std::unique_ptr<std::FILE, CloseFile>;

std::string last_cause() { return std::generic_category().message(errno); }

/// Unique among the threads, processes and machines that may share a folder.
fs::path temporary_in(const fs::path& folder) {
  static std::atomic<unsigned> serial = 0;
  std::array<char, 64> host{};
  static_cast<void>(gethostname(host.data(), host.size() - 1));
  return folder / fmt::format(".ifsfit-{}-{}-{}.tmp", host.data(), getpid(), serial++);
}

void remove_quietly(const fs::path& path) {
  std::error_code absent;
  fs::remove(path, absent);
}

[[noreturn]] void fail_to_write(const fs::path& path, const std::string& cause) {
  throw Error(fmt::format("{}: cannot write it: {}", path.string(), cause));
}

void probe_folder(const fs::path& folder, const fs::path& blamed) {
  const fs::path probe = temporary_in(folder);
  if (!File(std::fopen(probe.c_str(), "wb"))) {
    throw InputError(fmt::format("{}: cannot write here: {}", blamed.string(), last_cause()));
  }
  fs::remove(probe);
}

using FileIdentity = std::pair<std::uint64_t, std::uint64_t>;

std::optional<FileIdentity> identity_of(const fs::path& path) {
  struct stat status {};
  if (stat(path.c_str(), &status) != 0 || !S_ISREG(status.st_mode)) return std::nullopt;
  return FileIdentity(status.st_dev, status.st_ino);
}

/// Every file is written through here, so no command can forget to ask.
struct Guarded {
  std::mutex mutex;
  std::multiset<FileIdentity> files;
} guarded;

void refuse_if_guarded(const fs::path& path) {
  require(!InputGuard::guards(path),
          path.string() + ": this is an input, and would be overwritten; name another output");
}

}  // namespace

InputGuard::InputGuard(std::span<const fs::path> inputs) {
  for (const fs::path& input : inputs) {
    if (const auto identity = identity_of(input)) files_.push_back(*identity);
  }
  const std::scoped_lock lock(guarded.mutex);
  guarded.files.insert(files_.begin(), files_.end());
}

InputGuard::~InputGuard() {
  const std::scoped_lock lock(guarded.mutex);
  for (const FileIdentity& file : files_) guarded.files.erase(guarded.files.find(file));
}

bool InputGuard::guards(const fs::path& path) {
  const auto identity = identity_of(path);
  const std::scoped_lock lock(guarded.mutex);
  return identity && guarded.files.contains(*identity);
}

std::string read_file_start(const fs::path& path, std::size_t limit) {
  constexpr std::size_t kChunk = 1 << 16;
  const File file(std::fopen(path.c_str(), "rb"));
  std::string bytes;
  while (file && bytes.size() < limit && std::feof(file.get()) == 0 &&
         std::ferror(file.get()) == 0) {
    const std::size_t had = bytes.size();
    bytes.resize(std::min(had + kChunk, limit));
    bytes.resize(had + std::fread(bytes.data() + had, 1, bytes.size() - had, file.get()));
  }
  if (!file || std::ferror(file.get()) != 0) {
    throw InputError(fmt::format("{}: cannot read it: {}", path.string(), last_cause()));
  }
  return bytes;
}

std::string read_file(const fs::path& path, std::size_t limit) {
  std::error_code unknown;  // A pipe has no size; the read below still holds it to the limit.
  const bool too_large = fs::file_size(path, unknown) > limit && !unknown;
  std::string bytes = too_large ? std::string() : read_file_start(path, limit + 1);
  if (too_large || bytes.size() > limit) {
    throw InputError(fmt::format("{}: the file is over {} MB", path.string(), limit >> 20));
  }
  if (bytes.empty()) throw InputError(fmt::format("{}: the file is empty", path.string()));
  return bytes;
}

PendingFile::PendingFile(fs::path path, std::string_view bytes)
    : path_(std::move(path)), temporary_(temporary_in(path_.parent_path())) {
  refuse_if_guarded(path_);
  File file(std::fopen(temporary_.c_str(), "wb"));
  if (file && std::fwrite(bytes.data(), 1, bytes.size(), file.get()) == bytes.size() &&
      std::fclose(file.release()) == 0)
    return;
  const std::string cause = last_cause();
  remove_quietly(temporary_);
  fail_to_write(path_, cause);
}

PendingFile::~PendingFile() { remove_quietly(temporary_); }

void PendingFile::put_in_place() const {
  if (std::rename(temporary_.c_str(), path_.c_str()) != 0) fail_to_write(path_, last_cause());
}

void write_file(const fs::path& path, std::string_view bytes) {
  PendingFile(path, bytes).put_in_place();
}

void prepare_folder(const fs::path& folder) {
  std::error_code error;
  fs::create_directories(folder, error);
  if (error) {
    throw InputError(
        fmt::format("{}: cannot make this folder: {}", folder.string(), error.message()));
  }
  probe_folder(folder, folder);
}

void check_writable(const fs::path& path) {
  refuse_if_guarded(path);
  std::error_code absent;
  if (fs::exists(path, absent) && !fs::is_regular_file(path, absent)) {
    throw InputError(fmt::format("{}: cannot write here: it is not a file", path.string()));
  }
  probe_folder(path.parent_path(), path);
}

std::string extension_of(const fs::path& path) { return lower_case(path.extension().string()); }

}  // namespace ifsfit
