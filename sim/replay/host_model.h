// The detectors of src/ on the host, behind a model of the ADC and a perfect regulator. It is thousands of
// times as fast as the real image, for exploring; the real image's result is the one that counts.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "sim/board/adc_errors.h"
#include "sim/board/random.h"
#include "sim/board/tolerances.h"
#include "sim/cells/pack.h"
#include "sim/replay/replay.h"
#include "src/stage/peak_detectors.h"

namespace bc100::sim {

/// One second of a charge.
struct Reading {
  BayStatus bay{};  ///< What the firmware would know.
  double log_s = 0;
};

class ModelledMeter {
 public:
  ModelledMeter(const Settings& settings, const ToleranceSpec& spec, std::uint64_t seed);

  /// Charges `pack` for one of the firmware's seconds, at the fast current over `divisor`, and measures it.
  BayStatus Second(Pack& pack, double ambient_c = 25, int divisor = 1);
  BayStatus Read(const Pack& pack);

 private:
  std::uint16_t RestMv(double true_mv);

  PackSpec spec_;
  double range_mv_;
  Tolerances errors_;
  AdcErrors adc_;
  Random random_;
  double charge_mah_ = 0;
  double ntc_behind_c_ = 0;  ///< How far the thermistor lags its cells.
};

/// The reading before the current, then each until the log runs out. They do not depend on the detectors, so
/// one set serves many trials.
std::vector<Reading> ModelReadings(const LogCurve& curve, const LoggedPack& pack, const Settings& settings,
                                   const ToleranceSpec& spec, std::uint64_t seed);

/// The first stop by the fast stage's detectors, which start at PREQUAL's voltage. The time and charge limits
/// play no part.
Stop FirstStop(std::span<const Reading> readings, const Profile& profile,
               const PeakShape& shape = kPeakShape);

/// The settings in `image`, and the profile of their default pack.
Settings SettingsOf(const eeprom::Image& image);
Profile DefaultProfile(const Settings& settings);

}  // namespace bc100::sim
