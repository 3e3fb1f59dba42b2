#include "formats/log_layout.h"

#include <fmt/core.h>

#include <algorithm>
#include <charconv>

#include "formats/input_error.h"
#include "formats/log_heading.h"
#include "formats/log_number.h"
#include "formats/strings.h"

namespace bc100::formats {
namespace {

const LogOptions::Column& Stated(const LogOptions& options, Quantity quantity) {
  return *std::array{&options.time, &options.voltage, &options.current,
                     &options.temperature}[Index(quantity)];
}

std::optional<std::size_t> ColumnNumber(std::string_view name) {
  std::size_t number = 0;
  const bool whole = std::from_chars(name.begin(), name.end(), number).ptr == name.end();
  return whole && number > 0 ? std::optional(number - 1) : std::nullopt;
}

/// The cells of a row that best fit a quantity, if the row were the header.
std::vector<std::size_t> Candidates(const CsvReader& row, Quantity quantity, const LogOptions& options) {
  const std::string& name = Stated(options, quantity).name;
  if (const auto number = ColumnNumber(name)) {
    return *number < row.cells().size() ? std::vector{*number} : std::vector<std::size_t>{};
  }
  std::vector<std::size_t> found;
  Match best = Match::kQualified;
  for (std::size_t i = 0; i < row.cells().size(); ++i) {
    const Match match = name.empty()
                            ? ReadHeading(quantity, row.cell(i)).match
                            : (Lower(row.cell(i)) == Lower(Trim(name)) ? Match::kPlain : Match::kNone);
    if (match < best) found.clear();
    if (match <= best) found.push_back(i);
    best = std::min(best, match);
  }
  return found;
}

/// A row that names a time and a voltage, and what follows it.
struct Header {
  CsvReader row;
  CsvReader before_data;
  std::optional<CsvReader> units{};
  bool is_data = false;  ///< The flags gave column numbers, and the table has no header.
  bool data_follows = true;
};

std::optional<Header> TryHeader(const CsvReader& previous, const CsvReader& row, const LogOptions& options) {
  const auto times = Candidates(row, Quantity::kTime, options);
  if (times.empty()) return std::nullopt;
  const auto voltages = Candidates(row, Quantity::kVoltage, options);
  if (voltages.empty() || (voltages == times && options.time.name.empty())) return std::nullopt;
  const auto is_data = [&](const CsvReader& reader) { return BeginsAsNumber(reader.cell(times.front())); };
  if (is_data(row)) return Header{.row = row, .before_data = previous, .is_data = true};

  Header header{.row = row, .before_data = row};
  CsvReader next = row;
  next.Next();
  const auto has_unit = [&](Quantity quantity) {
    return std::ranges::any_of(next.cells(), [=](auto cell) { return FindUnit(quantity, cell) != nullptr; });
  };
  if (!is_data(next) && std::ranges::any_of(kQuantities, has_unit)) {
    header.units = header.before_data = next;
    next.Next();
  }
  header.data_follows = is_data(next);
  return header;
}

/// Title rows can mention a time and a voltage too, so a header with numbers beneath it is preferred.
std::optional<Header> FindHeader(std::string_view text, const std::string& file, const LogOptions& options) {
  std::optional<Header> fallback;
  std::vector<CsvReader> readers{{text, '\t', file}, {text, ';', file}, {text, ',', file}};
  for (std::size_t count = 0; count <= kMaxLogTitleRows; ++count) {
    for (CsvReader& reader : readers) {
      const CsvReader previous = reader;
      auto header = reader.Next() ? TryHeader(previous, reader, options) : std::nullopt;
      if (header && header->data_follows) return header;
      if (header && !fallback) fallback = std::move(header);
    }
  }
  return fallback;
}

[[noreturn]] void FailWithoutHeader(std::string_view text, const std::string& file,
                                    const LogOptions& options) {
  if (Trim(text).empty()) throw InputError(file, "is empty");
  const auto wanted = [&options](Quantity quantity) {
    const std::string& name = Stated(options, quantity).name;
    return name.empty() ? fmt::format("a {} column", Facts(quantity).name) : "column " + Quote(name);
  };
  CsvReader first(text, '\n', file);
  first.Next();
  first.Fail(fmt::format(
      "neither {} nor the {} rows after it have {} and {} between commas, semicolons or tabs; add a header "
      "such "
      "as time_s,voltage_mv, or give --time-column and --voltage-column",
      Quote(first.cell(0)), kMaxLogTitleRows, wanted(Quantity::kTime), wanted(Quantity::kVoltage)));
}

/// The heading, the row of units and the flag may each give the unit, and must agree.
const Unit* ChooseUnit(const Header& header, Quantity quantity, const LogColumn& column,
                       const std::string& flag) {
  const QuantityFacts& facts = Facts(quantity);
  const Heading heading = header.is_data ? Heading{} : ReadHeading(quantity, header.row.cell(column.index));
  const std::string_view below = header.units ? header.units->cell(column.index) : "";
  const Unit* unit = heading.unit;
  for (const std::string_view stated : {below, std::string_view(flag)}) {
    const Unit* other = FindUnit(quantity, stated);
    if (unit != nullptr && other != nullptr && unit != other) {
      header.row.Fail(
          fmt::format("{} is in {}, but {} says {}; correct one of them", column.label, unit->name,
                      stated == flag ? fmt::format("{}-unit", facts.flag) : "the row below", other->name));
    }
    if (other != nullptr) unit = other;
  }
  const std::string unknown = !flag.empty()    ? flag
                              : !below.empty() ? std::string(below)
                                               : heading.unknown_unit;
  if (unit == nullptr && !unknown.empty()) {
    header.row.Fail(fmt::format("{} has the unit {}, which is not known for a {}; give {}-unit {}",
                                column.label, Quote(unknown), facts.name, facts.flag,
                                Join(UnitNames(quantity), "|")));
  }
  return unit;
}

std::optional<LogColumn> ChooseColumn(const Header& header, Quantity quantity, const LogOptions& options) {
  const QuantityFacts& facts = Facts(quantity);
  const LogOptions::Column& stated = Stated(options, quantity);
  const auto found = Candidates(header.row, quantity, options);
  if (found.empty()) {
    if (stated.name == "none" || (stated.name.empty() && stated.unit.empty())) return std::nullopt;
    header.row.Fail(fmt::format("has no {} column{}; give its heading or number with {}-column", facts.name,
                                stated.name.empty() ? "" : " " + Quote(stated.name), facts.flag));
  }
  if (found.size() > 1) {
    header.row.Fail(fmt::format("both {} and {} could be the {}; choose with {}-column {} or {}",
                                Quote(header.row.cell(found[0])), Quote(header.row.cell(found[1])),
                                facts.name, facts.flag, found[0] + 1, found[1] + 1));
  }
  LogColumn column{.index = found[0],
                   .label = "column " + (header.is_data ? std::to_string(found[0] + 1)
                                                        : Quote(header.row.cell(found[0])))};
  column.unit = ChooseUnit(header, quantity, column, stated.unit);
  return column;
}

void RejectSharedColumns(const Header& header, const LogLayout& layout) {
  for (const Quantity first : kQuantities) {
    for (const Quantity second : kQuantities) {
      const auto& one = layout.columns[Index(first)];
      const auto& other = layout.columns[Index(second)];
      if (first < second && one && other && one->index == other->index) {
        header.row.Fail(fmt::format("{} cannot be both the {} and the {}; give {}-column", one->label,
                                    Facts(first).name, Facts(second).name, Facts(second).flag));
      }
    }
  }
}

}  // namespace

LogLayout FindLayout(std::string_view text, const std::string& file, const LogOptions& options) {
  const auto header = FindHeader(text, file, options);
  if (!header) FailWithoutHeader(text, file, options);
  LogLayout layout{
      .rows = header->before_data, .headings{}, .width = header->row.cells().size(), .columns{}, .notes{}};
  if (!header->is_data) layout.headings = header->row.cells();
  for (const Quantity quantity : kQuantities) {
    const auto& column = layout.columns[Index(quantity)] = ChooseColumn(*header, quantity, options);
    if (column && Stated(options, quantity).name.empty() &&
        ReadHeading(quantity, header->row.cell(column->index)).match == Match::kQualified) {
      layout.notes.push_back(fmt::format("{}:{}: took {} as the {}; {}-column chooses another", file,
                                         header->row.line(), column->label, Facts(quantity).name,
                                         Facts(quantity).flag));
    }
  }
  RejectSharedColumns(*header, layout);
  return layout;
}

}  // namespace bc100::formats
