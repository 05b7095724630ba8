// Runs programs as a user would, in a folder of their own.
#pragma once

#include <sys/wait.h>

#include <nlohmann/json.hpp>

#include "ifsfit/render.hpp"
#include "support/codes.hpp"
#include "support/harness.hpp"

/// Ends a test whose partner is missing. CI installs them all, so there that is a failure.
#define NEEDS(is_there, partner)                                  \
  if (!(is_there)) {                                              \
    if (std::getenv("CI") != nullptr) FAIL() << "needs " partner; \
    GTEST_SKIP() << "needs " partner;                             \
  }

namespace ifsfit::test {

struct Outcome {
  int status;
  std::string out, err;
};

class ProgramTest : public testing::Test {
 protected:
  void SetUp() override { save_png(render(textbook_model("christmas", 160)), folder / "tree.png"); }

  /// In `script`, $ifsfit is the program.
  Outcome shell(const std::string& script) const {
    write_file(folder / ".script", "cd \"$(dirname \"$0\")\"\nifsfit='" IFSFIT_PROGRAM
                                   "'\nexec >.out 2>.err\n" +
                                       script);
    const int status = std::system(("bash '" + (folder / ".script").string() + "'").c_str());
    return {WEXITSTATUS(status), text(".out"), text(".err")};
  }

  Outcome run(const std::string& arguments) const { return shell("\"$ifsfit\" " + arguments); }

  bool has(const std::string& program) const { return shell("command -v " + program).status == 0; }
  bool exists(const std::string& name) const { return std::filesystem::exists(folder / name); }
  std::string text(const std::string& name) const { return content_of(folder / name); }

  nlohmann::json json_of(const std::string& arguments) const {
    const Outcome outcome = run(arguments + " --json");
    EXPECT_EQ(outcome.status, 0) << outcome.err;
    return nlohmann::json::parse(outcome.out);
  }

  ScratchFolder folder;
};

}  // namespace ifsfit::test
