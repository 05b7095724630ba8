// Runs another program, for no longer than it is allowed.
#pragma once

#include <atomic>
#include <optional>
#include <string>
#include <vector>

namespace ifsfit::cli {

struct ChildResult {
  /// 128 more than a signal that ended it, as a shell gives it. Nothing if it was cut short.
  std::optional<int> status;
  std::string out = {}, err = {};
  bool is_absent = false;  ///< There is no such program.
};

/// `words` begins with the program. It and its own children are killed after `seconds`, or once
/// `stop` is set.
ChildResult run_child(std::vector<std::string> words, double seconds,
                      const std::atomic<bool>& stop);

}  // namespace ifsfit::cli
