// A test with a folder of its own, in which it may run other programs.
#pragma once

#include <gtest/gtest.h>

#include <cstdlib>
#include <string>

#include "formats/text_file.h"

namespace bc100::sim {

class Workspace : public testing::Test {
 protected:
  void SetUp() override { ASSERT_NE(mkdtemp(folder_.data()), nullptr); }
  void TearDown() override { EXPECT_EQ(std::system(("rm -rf '" + folder_ + "'").c_str()), 0); }

  std::string Path(const std::string& name) const { return folder_ + "/" + name; }
  static std::string Read(const std::string& path) { return formats::ReadFile(path, formats::kMebibyte); }
  /// The exit status. output() is then all that the command printed.
  int Shell(const std::string& command) const {
    return WEXITSTATUS(std::system(("(" + command + ") > '" + Path("output") + "' 2>&1").c_str()));
  }
  std::string output() const { return Read(Path("output")); }

 private:
  std::string folder_ = testing::TempDir() + "bc100-XXXXXX";
};

}  // namespace bc100::sim
