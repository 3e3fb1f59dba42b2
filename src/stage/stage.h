// One stage of the selected profile, from its first tick to the reason that ends it.
#pragma once

#include <stdint.h>

#include "bc100/eeprom_layout.h"
#include "src/bay/bay.h"
#include "src/guards/guards.h"
#include "src/link/controls.h"
#include "src/output/output.h"
#include "src/sensors/sensors.h"
#include "src/stage/drop_detectors.h"
#include "src/stage/meter.h"
#include "src/stage/peak_detectors.h"
#include "src/stage/regulator.h"

namespace bc100 {

/// What ends the stage. Its time and voltages are read from the profile when they are needed.
struct HaltParameters {
  uint8_t flags;  ///< HaltFlag bits.
  PeakRules peak;
};

/// Whether the master wants the current off and the timers stopped.
bool IsHeld(const Controls& controls);

/// In each tick, call one of ConstantCurrent(), ConstantVoltage() and Discharge(), and then HaltNow().
class ChargeStage {
 public:
  /// Loads the stage's ChargeParameters and HaltParameters, and starts its timers.
  void Begin(Stage stage, const Bay& bay, const Sensors& sensors, const Controls& controls);

  /// After Begin(): the stage has already had so many minutes.
  void Resume(uint8_t minutes) { minutes_ = minutes; }
  /// After Begin(): this current in place of the stage's own, for its first second.
  void OverrideCurrent(uint16_t current_ma) { charge_.current_ma = current_ma; }

  /// Works out ChargeParameters again, for the temperature and the master's wishes as they now are.
  void LoadSetPoint(const Bay& bay, const Controls& controls);

  void ConstantCurrent(const Sensors& sensors, const Controls& controls, Output& output) {
    Regulate(Regulator::Loop::kCurrent, sensors, controls, output);
  }
  void ConstantVoltage(const Sensors& sensors, const Controls& controls, Output& output) {
    Regulate(Regulator::Loop::kVoltage, sensors, controls, output);
  }
  void Discharge(const Controls& controls, Output& output) const;

  /// Every guard, and once a second the stage's own conditions. kNone means go on.
  Reason HaltNow(Bay& bay, const Sensors& sensors, Controls& controls, const Output& output);

  /// In place of HaltNow(), for a trial of one second: the output's guard alone, and then kTimer.
  Reason HaltTrial(Bay& bay, const Sensors& sensors, const Output& output);

  Stage kind() const { return kind_; }
  bool IsPulse() const { return feature::kMaintenance && kind_ == kMaintenanceStage; }
  uint8_t minutes() const { return minutes_; }
  uint8_t seconds() const { return seconds_; }

 private:
  void Regulate(Regulator::Loop loop, const Sensors& sensors, const Controls& controls, Output& output);
  void KeepOutputOn(const Controls& controls, Output& output) const;
  void StartDetectors(const Bay& bay);
  Reason GuardOutput(const Bay& bay, const Sensors& sensors, const Output& output);
  Reason GuardThermistor(Bay& bay, const Sensors& sensors);
  bool Measure(Bay& bay, const Sensors& sensors, const Output& output);
  Reason EachSecond(Bay& bay, Controls& controls, const Output& output);
  void CountTime(Bay& bay);
  Reason CheckConditions(Bay& bay, const Output& output);
  Reason CheckLimits(const Bay& bay) const;

  HaltParameters halt_;
  Stage kind_;
  uint8_t minutes_;
  uint8_t seconds_;
  Detectors detectors_;
  ChargeParameters charge_;
  HeadroomGuard headroom_guard_;
  Meter meter_;
  uint8_t tick_;  ///< Within the second.
  Regulator regulator_;
  ThermistorGuard thermistor_guard_;
  OutputGuard output_guard_;
};

}  // namespace bc100
