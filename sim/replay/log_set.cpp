#include "sim/replay/log_set.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <filesystem>
#include <string_view>

#include "formats/csv.h"
#include "formats/input_error.h"
#include "formats/log_number.h"
#include "formats/strings.h"
#include "formats/text_file.h"

namespace bc100::sim {
namespace {

using formats::InputError;

/// The rows of index.csv, with cells by heading.
class IndexRows {
 public:
  IndexRows(std::string_view text, const std::string& file) : rows_{text, ',', file} {
    if (!rows_.Next()) throw InputError(file, "is empty");
    for (const std::string_view cell : rows_.cells()) headings_.push_back(formats::Lower(cell));
    for (const char* needed : {"name", "chemistry", "cells", "capacity_mah", "current_ma"}) {
      if (std::ranges::count(headings_, needed) == 0) rows_.Fail(fmt::format("has no column {}", needed));
    }
  }

  bool Next() { return rows_.Next(); }

  /// Empty if there is no such column.
  [[nodiscard]] std::string_view Text(std::string_view heading) const {
    const auto found = std::ranges::find(headings_, heading);
    return found == headings_.end() ? "" : rows_.cell(static_cast<std::size_t>(found - headings_.begin()));
  }

  [[nodiscard]] double Number(std::string_view heading, double lowest, double highest) const {
    const formats::Number number = formats::ReadNumber(Text(heading));
    const std::optional<double> value = number.with_point;
    if (value && number.suffix.empty() && *value >= lowest && *value <= highest) return *value;
    Fail(heading, fmt::format("is not a number from {} to {}", lowest, highest));
  }

  [[nodiscard]] int Whole(std::string_view heading, int highest) const {
    return static_cast<int>(std::lround(Number(heading, 1, highest)));
  }

  [[noreturn]] void Fail(std::string_view heading, const std::string& cause) const {
    rows_.Fail(fmt::format("{} = {} {}", heading, formats::Quote(Text(heading)), cause));
  }

 private:
  formats::CsvReader rows_;
  std::vector<std::string> headings_;
};

void AddRow(const IndexRows& index, const std::filesystem::path& folder, LogSet& set) {
  const std::string name{index.Text("name")};
  const std::optional<Chemistry> chemistry = ChemistryFromName(formats::Lower(index.Text("chemistry")));
  if (!chemistry) index.Fail("chemistry", "is not known; use nimh or nicd");
  if (chemistry != Chemistry::kNimh && chemistry != Chemistry::kNicd) {
    set.notes.push_back(name + " is passed over: it is not nickel");
    return;
  }
  if (index.Text("capacity_mah") == "unknown") {
    set.notes.push_back(name + " is passed over: its capacity is unknown");
    return;
  }

  const LoggedPack pack{*chemistry, index.Whole("cells", kMaxCells), index.Whole("capacity_mah", UINT16_MAX),
                        index.Whole("current_ma", UINT16_MAX)};
  const std::string file = folder / (name + ".csv");
  const formats::ChargeLog log = formats::ReadChargeLog(file);
  std::optional<double> peak_s;
  if (!index.Text("peak_s").empty()) {
    peak_s = index.Number("peak_s", log.samples.front().time_s, log.samples.back().time_s);
  }
  set.logs.push_back({name, pack, peak_s, LogCurve{log, static_cast<double>(pack.current_ma), file}});
}

}  // namespace

LogSet ReadLogSet(const std::string& folder) {
  const std::string file = std::filesystem::path{folder} / "index.csv";
  const std::string text = formats::ReadTextFile(file, formats::kMebibyte);
  LogSet set;
  for (IndexRows index{text, file}; index.Next();) AddRow(index, folder, set);
  if (set.logs.empty()) throw InputError(file, "lists no nickel log of known capacity");
  return set;
}

}  // namespace bc100::sim
