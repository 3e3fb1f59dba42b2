#include "formats/charge_log.h"

#include <fmt/core.h>

#include <algorithm>

#include "formats/input_error.h"
#include "formats/log_cells.h"
#include "formats/log_layout.h"
#include "formats/strings.h"
#include "formats/text_file.h"

namespace bc100::formats {
namespace {

/// Rows passed over for one reason, which get one note between them.
struct Skipped {
  const char* reason;
  std::size_t count = 0;
  std::size_t first_line = 0;

  void Add(const CsvReader& row) {
    if (count++ == 0) first_line = row.line();
  }
};

class TableReader {
 public:
  TableReader(const LogLayout& layout, const std::string& file, const LogOptions& options)
      : layout_(layout), file_(file), cells_(layout, options.decimal), row_(layout.rows) {}

  ChargeLog Read() {
    while (row_.Next()) ReadRow();
    CheckWhole();
    ChargeLog log{std::move(samples_), layout_.notes};
    for (const Skipped& rows : {no_voltage_, same_time_, cut_short_, footer_}) {
      if (rows.count == 0) continue;
      log.notes.push_back(fmt::format("{}:{}: passed over {} row{} {}", file_, rows.first_line, rows.count,
                                      rows.count == 1 ? "" : "s", rows.reason));
    }
    return log;
  }

 private:
  const LogColumn& column(Quantity quantity) const { return *layout_.columns[Index(quantity)]; }

  void ReadRow() {
    if (row_.unterminated() && row_.cells().size() < first_width_ && BeginsAsNumber(row_.cell(0))) {
      cut_short_.Add(row_);
    } else if (BeginsAsNumber(row_.cell(column(Quantity::kTime).index))) {
      ReadSample();
    } else if (!RepeatsHeader() && !IsComment()) {
      if (footer_.count == 0) footer_time_ = row_.cell(column(Quantity::kTime).index);
      footer_.Add(row_);
    }
  }

  bool RepeatsHeader() const {
    const std::size_t index = column(Quantity::kVoltage).index;
    return index < layout_.headings.size() && row_.cell(index) == layout_.headings[index];
  }

  bool IsComment() const { return row_.cell(0).starts_with('#') && !BeginsAsNumber(row_.cell(1)); }

  void ReadSample() {
    if (footer_.count > 0) {
      throw InputError(file_, footer_.first_line,
                       fmt::format("{} in {} is not a time; correct the row or remove it",
                                   Quote(footer_time_), column(Quantity::kTime).label));
    }
    CheckWidth();
    const double time_s = cells_.Read(row_, Quantity::kTime).value();
    const auto voltage_mv = cells_.Read(row_, Quantity::kVoltage);
    const auto current_ma = cells_.Read(row_, Quantity::kCurrent);
    const auto temp_c = cells_.Read(row_, Quantity::kTemperature);
    if (!voltage_mv) {
      no_voltage_.Add(row_);
    } else if (!samples_.empty() && time_s == samples_.back().time_s) {
      same_time_.Add(row_);
    } else {
      if (!samples_.empty()) CheckTime(time_s);
      samples_.push_back({time_s, *voltage_mv, current_ma, temp_c});
    }
  }

  /// A cell too many or too few would move values into other columns.
  void CheckWidth() {
    const auto& cells = row_.cells();
    if (first_width_ == 0) first_width_ = cells.size();
    std::size_t needed = 0;
    for (const auto& used : layout_.columns) needed = std::max(needed, used ? used->index + 1 : 0);
    if (cells.size() < std::min(needed, first_width_)) {
      row_.Fail(fmt::format("has {} cells where the first row has {}; complete the row or remove it",
                            cells.size(), first_width_));
    }
    for (std::size_t i = layout_.width; i < cells.size(); ++i) {
      // A remark beside the table moves nothing.
      if (cells[i].empty() || (!BeginsAsNumber(cells[i]) && row_.separator() != ',')) continue;
      row_.Fail(fmt::format("has {} cells under {} headings; {}", cells.size(), layout_.width,
                            row_.separator() == ','
                                ? "if numbers or text hold commas, save with semicolons or tabs"
                                : "give each column a heading"));
    }
  }

  void CheckTime(double time_s) const {
    if (time_s < samples_.back().time_s) {
      row_.Fail(
          fmt::format("the time goes back from {} s to {} s; sort the rows, and keep one charge in a file",
                      samples_.back().time_s, time_s));
    }
    if (time_s - samples_.front().time_s > kMaxLogSeconds) {
      row_.Fail(fmt::format("the time, {} s, is past the limit of {} s after the first row; check its unit",
                            time_s, kMaxLogSeconds));
    }
  }

  void CheckWhole() const {
    if (samples_.size() < 2) {
      layout_.rows.Fail(
          fmt::format("needs at least two rows with a time and a voltage, and has {}", samples_.size()));
    }
    const double peak_mv = std::ranges::max(samples_, {}, &LogSample::voltage_mv).voltage_mv;
    if (peak_mv <= kLeastLogPeakMv) {
      layout_.rows.Fail(fmt::format("{} never rises above {} mV, which no charge does; is it in volts?",
                                    column(Quantity::kVoltage).label, peak_mv));
    }
  }

  const LogLayout& layout_;
  const std::string& file_;
  LogCells cells_;
  CsvReader row_;
  std::vector<LogSample> samples_;
  std::size_t first_width_ = 0;
  std::string_view footer_time_;
  Skipped no_voltage_{"with no voltage"};
  Skipped same_time_{"with the time of the row before"};
  Skipped cut_short_{"cut short by the end of the file"};
  Skipped footer_{"of text below the table"};
};

/// Lines are counted far faster than they are parsed, so too many are refused at once.
void RejectTooManyLines(std::string_view text, const std::string& file) {
  for (std::size_t line = 1; !text.empty(); ++line, TakeLine(text)) {
    if (line > kMaxLogLines) {
      throw InputError(file, line, fmt::format("is past the limit of {} lines; thin the log", kMaxLogLines));
    }
  }
}

}  // namespace

ChargeLog ReadChargeLog(const std::string& path, const LogOptions& options) {
  return ParseChargeLog(ReadTextFile(path, kMaxLogBytes), path, options);
}

ChargeLog ParseChargeLog(std::string_view text, const std::string& file, const LogOptions& options) {
  RejectTooManyLines(text, file);
  const LogLayout layout = FindLayout(text, file, options);
  return TableReader(layout, file, options).Read();
}

}  // namespace bc100::formats
