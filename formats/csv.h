#pragma once

#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

namespace bc100::formats {

constexpr std::size_t kMaxCsvColumns = 4096;

/// Splits text into rows of cells without copying it, so the text and the file's name must outlive the
/// reader. Copy a reader to look ahead.
class CsvReader {
 public:
  CsvReader(std::string_view text, char separator, std::string_view file)
      : rest_(text), separator_(separator), file_(file) {}

  /// Moves to the next row that has anything in it. False at the end.
  bool Next();

  /// Trimmed, and without enclosing quotes.
  const std::vector<std::string_view>& cells() const { return cells_; }
  /// Empty beyond the end of the row.
  std::string_view cell(std::size_t index) const { return index < cells_.size() ? cells_[index] : ""; }
  std::size_t line() const { return line_; }
  char separator() const { return separator_; }
  /// The text ended inside this row, with no line end.
  bool unterminated() const { return unterminated_; }

  /// Throws InputError for this row.
  [[noreturn]] void Fail(const std::string& cause) const;

 private:
  void TakeRow();
  std::string_view TakeCell();
  std::size_t CellEnd(std::size_t from) const;

  std::string_view rest_;
  char separator_;
  std::string_view file_;
  std::vector<std::string_view> cells_;
  std::size_t line_ = 0;
  std::size_t next_line_ = 1;
  bool unterminated_ = false;
};

}  // namespace bc100::formats
