// A measured charge as a function of the charge put in.
#pragma once

#include <string>
#include <vector>

#include "formats/charge_log.h"

namespace bc100::sim {

struct LogPoint {
  double charge_mas = 0;  ///< Since the log's current began.
  double time_s = 0;      ///< On the log's clock.
  double voltage_mv = 0;
  double current_ma = 0;
  double temp_c = 0;
};

class LogCurve {
 public:
  /// Leaves out rests, discharges and the recording charger's measuring pauses. A log with no current is
  /// taken to be at `current_ma`, and one with no temperature at 25 C. Throws formats::InputError, naming
  /// `file`, if no charge is left.
  LogCurve(const formats::ChargeLog& log, double current_ma, const std::string& file);

  /// Interpolates, and holds the first and last points beyond the ends.
  [[nodiscard]] LogPoint At(double charge_mas) const;

  [[nodiscard]] const LogPoint& end() const { return points_.back(); }
  [[nodiscard]] double highest_mv() const;
  /// The median while charging.
  [[nodiscard]] double usual_ma() const { return usual_ma_; }

 private:
  std::vector<LogPoint> points_;  ///< At least two, in strictly rising charge.
  double usual_ma_ = 0;
};

}  // namespace bc100::sim
