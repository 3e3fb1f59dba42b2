// Finds the table in a log: its separator, its header, and which column holds what in which unit.
#pragma once

#include <array>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "formats/charge_log.h"
#include "formats/csv.h"
#include "formats/log_units.h"

namespace bc100::formats {

struct LogColumn {
  std::size_t index = 0;
  std::string label;           ///< For messages.
  const Unit* unit = nullptr;  ///< Null if neither header nor flag gives one; then each cell must.
};

struct LogLayout {
  CsvReader rows;  ///< Its Next() gives the first row of data.
  std::vector<std::string_view> headings;
  std::size_t width = 0;
  std::array<std::optional<LogColumn>, kQuantities.size()> columns;  ///< Time and voltage are always there.
  std::vector<std::string> notes;
};

/// The result refers to `text` and `file`. Throws InputError.
LogLayout FindLayout(std::string_view text, const std::string& file, const LogOptions& options);

}  // namespace bc100::formats
