#include "formats/output_file.h"

#include <sys/stat.h>
#include <unistd.h>

#include <array>
#include <atomic>
#include <cerrno>
#include <climits>
#include <cstdio>
#include <cstdlib>
#include <system_error>

#include "formats/input_error.h"

namespace bc100::formats {
namespace {

std::string FollowLinks(const std::string& path) {
  std::array<char, PATH_MAX> resolved{};
  return realpath(path.c_str(), resolved.data()) != nullptr ? resolved.data() : path;
}

/// Beside the target, because rename() is atomic only within one file system.
std::string TemporaryName(const std::string& target) {
  static std::atomic<unsigned> count;
  return target + ".part" + std::to_string(getpid()) + "-" + std::to_string(count++);
}

}  // namespace

OutputFile::OutputFile(std::string path) : path_(std::move(path)), target_(FollowLinks(path_)) {
  if (path_.empty()) throw InputError("the name of an output file is empty");
  struct stat status {};
  const bool exists = stat(path_.c_str(), &status) == 0;
  if (exists && access(path_.c_str(), W_OK) != 0) Fail();
  if (!exists || S_ISREG(status.st_mode)) temporary_ = TemporaryName(target_);
  stream_.open(temporary_.empty() ? path_ : temporary_, std::ios::binary);
  if (!stream_) Fail();
  if (exists && !temporary_.empty()) chmod(temporary_.c_str(), status.st_mode & ACCESSPERMS);
}

OutputFile::~OutputFile() {
  if (!temporary_.empty()) unlink(temporary_.c_str());
}

void OutputFile::Commit() {
  stream_.close();
  if (!stream_) Fail();
  if (!temporary_.empty() && std::rename(temporary_.c_str(), target_.c_str()) != 0) Fail();
  temporary_.clear();
}

void OutputFile::Fail() const {
  throw InputError(path_, "cannot be written: " + std::generic_category().message(errno));
}

void WriteFile(const std::string& path, std::string_view content) {
  OutputFile file(path);
  file.stream() << content;
  file.Commit();
}

void RefuseToOverwrite(const std::string& input, const std::string& output) {
  struct stat in {};
  struct stat out {};
  if (stat(input.c_str(), &in) != 0 || stat(output.c_str(), &out) != 0 || !S_ISREG(in.st_mode)) return;
  if (in.st_dev == out.st_dev && in.st_ino == out.st_ino) {
    throw InputError(output, "is also the input; choose another name for the output");
  }
}

}  // namespace bc100::formats
