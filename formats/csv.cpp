#include "formats/csv.h"

#include <algorithm>

#include "formats/input_error.h"
#include "formats/strings.h"

namespace bc100::formats {
namespace {

constexpr std::size_t kNowhere = std::string_view::npos;

/// A doubled quote stands for a quote in the cell.
std::size_t ClosingQuote(std::string_view text, std::size_t opening) {
  std::size_t at = text.find('"', opening + 1);
  while (at != kNowhere && text.substr(at).starts_with("\"\"")) at = text.find('"', at + 2);
  return at;
}

}  // namespace

bool CsvReader::Next() {
  while (!rest_.empty()) {
    TakeRow();
    if (!std::ranges::all_of(cells_, &std::string_view::empty)) return true;
  }
  cells_.clear();
  return false;
}

void CsvReader::Fail(const std::string& cause) const { throw InputError(std::string(file_), line_, cause); }

void CsvReader::TakeRow() {
  cells_.clear();
  line_ = next_line_++;
  for (bool more = true; more;) {
    if (cells_.size() == kMaxCsvColumns) {
      Fail("has more than the limit of " + std::to_string(kMaxCsvColumns) + " columns");
    }
    cells_.push_back(Trim(TakeCell()));
    unterminated_ = rest_.empty();
    more = rest_.starts_with(separator_);
    if (!unterminated_) rest_.remove_prefix(1);
  }
}

std::size_t CsvReader::CellEnd(std::size_t from) const {
  while (from < rest_.size() && rest_[from] != separator_ && rest_[from] != '\n') ++from;
  return from;
}

/// A quote that does not enclose a whole cell is an ordinary character, as in a title like "AA" cells.
std::string_view CsvReader::TakeCell() {
  std::size_t end = CellEnd(0);
  std::string_view cell = rest_.substr(0, end);
  const std::size_t opening = cell.find_first_not_of(' ');
  const std::size_t closing =
      opening != kNowhere && cell[opening] == '"' ? ClosingQuote(rest_, opening) : kNowhere;
  if (closing != kNowhere) {
    const std::size_t after = std::min(rest_.find_first_not_of(' ', closing + 1), rest_.size());
    if (after == rest_.size() || rest_[after] == separator_ || rest_[after] == '\n') {
      end = after;
      cell = rest_.substr(opening + 1, closing - opening - 1);
      next_line_ += static_cast<std::size_t>(std::ranges::count(cell, '\n'));
    }
  }
  rest_.remove_prefix(end);
  return cell;
}

}  // namespace bc100::formats
