// The limits that hold whatever the detectors and the master say. Each gives kNone, or why to stop.
#pragma once

#include <stdint.h>

#include "bc100/codes.h"
#include "bc100/eeprom_layout.h"
#include "src/link/controls.h"
#include "src/output/output.h"
#include "src/sensors/sensors.h"

namespace bc100 {

/// The supply, the board's temperature and the bay switches.
Reason GuardCharger(const Sensors& sensors, const Controls& controls);

/// Holds a pack's temperature against the profile's window for this stage.
Reason GuardTemperature(int16_t temp_dc, Stage stage);

/// Watches for a pack pulled or shorted, too much current, and a converter out of control.
class OutputGuard {
 public:
  /// Call before the output comes on, with the voltage that it starts from.
  void Arm(uint16_t voltage_mv) { driven_mv_ = voltage_mv; }

  /// Call in each tick with a bay connected. `rest_mv` is the pack's last resting voltage, `target_ma` what
  /// the regulator aims for, and `overdrive_mv` what the duty would give with no losses, less what there is.
  Reason Check(const Sensors& sensors, const Output& output, uint16_t rest_mv, uint16_t target_ma,
               int16_t overdrive_mv);

 private:
  uint16_t driven_mv_;      ///< The last voltage with the output on.
  Reason converter_fault_;  ///< What the last such tick seemed to show.
};

/// One bad reading of the NTC is a fault, even if the next is good. All zeros is the start of a stage.
class ThermistorGuard {
 public:
  /// Call in each tick of a second. True when the temperature, or fault(), is due to be judged.
  bool IsDue(Reason ntc_fault, uint8_t tick);
  Reason fault() const { return fault_; }

 private:
  Reason fault_;
  uint8_t fault_ticks_;
};

/// A current that sags at full duty lowers the voltage too, which must not pass for the peak. All zeros is
/// the start of a stage.
class HeadroomGuard {
 public:
  /// Call once a second, with that second's mean current.
  bool IsSagging(const Output& output, int16_t current_ma, uint16_t target_ma);
  /// Why to stop, once the sag has lasted.
  Reason reason() const;

 private:
  uint8_t sagging_s_;
};

}  // namespace bc100
