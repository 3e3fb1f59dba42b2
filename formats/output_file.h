#pragma once

#include <fstream>
#include <string>
#include <string_view>

namespace bc100::formats {

/// A file that appears whole or not at all: until Commit(), whatever was at `path` stays as it was. Open it
/// before a long run, so that a bad path fails at once. A device or pipe is written directly. Failures throw
/// InputError.
class OutputFile {
 public:
  explicit OutputFile(std::string path);
  OutputFile(const OutputFile&) = delete;
  OutputFile& operator=(const OutputFile&) = delete;
  ~OutputFile();

  std::ostream& stream() { return stream_; }
  void Commit();

 private:
  [[noreturn]] void Fail() const;

  std::string path_;
  std::string target_;     ///< `path_` with symbolic links followed.
  std::string temporary_;  ///< Empty once committed, or when writing directly.
  std::ofstream stream_;
};

/// Replaces the file at `path` with `content`, whole or not at all.
void WriteFile(const std::string& path, std::string_view content);

/// Throws InputError if writing `output` would replace the existing file `input`.
void RefuseToOverwrite(const std::string& input, const std::string& output);

}  // namespace bc100::formats
