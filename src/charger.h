// The charger: its state, the modules that it is made of, and the calls that drive it.
#pragma once

#include <stdint.h>

#include "bc100/status.h"
#include "src/base/hal.h"
#include "src/base/ticks.h"
#include "src/bay/bay.h"
#include "src/features.h"
#include "src/link/controls.h"
#include "src/output/output.h"
#include "src/sensors/sensors.h"
#include "src/stage/stage.h"
#include "src/survey/drain.h"
#include "src/survey/jumper_check.h"
#include "src/survey/schedule.h"
#include "src/survey/survey.h"

namespace bc100 {

/// All zeros is the state after a reset.
class Charger {
 public:
  // For the drivers.

  void NoteWatchdogReset() { controls_.NoteWatchdogReset(); }

  /// Brings the link's snapshot up to date, unless a master is reading it. Call at every wake-up.
  void Publish();

  /// Whether the next kTicksPerNap ticks can be slept through, and told to Nap() in place of Step().
  bool MayNap() const;
  void Nap();

  /// The status LED, in AN1384's patterns: 2 Hz for a fault, 0.5 Hz while charging, and steady when done.
  bool LedIsOn() const;

  // For the state functions and the master's commands.

  State state() const { return state_; }

  /// Whether the state's function has not been called since the state was entered.
  bool IsEntering() const { return state_change_ != 0; }
  void Enter(State state);

  /// The one way to stop. Cuts the output, records the reason, and returns the state that follows from it,
  /// which is not called until the current has died. kNone records nothing, and keeps the state.
  State Stop(Reason reason);
  void StopWithNoReason() { Stop(Reason::kNone); }

  void ClearFault() { fault_ = Reason::kNone; }
  bool IsPublished() const { return is_published_; }

  void BeginStage(Stage kind) { stage_.Begin(kind, bay_, sensors_, controls_); }
  void ConstantCurrent() { stage_.ConstantCurrent(sensors_, controls_, output_); }
  void ConstantVoltage() { stage_.ConstantVoltage(sensors_, controls_, output_); }
  Reason HaltNow() { return stage_.HaltNow(bay_, sensors_, controls_, output_); }

  Survey& survey() { return survey_; }
  JumperCheck& jumper_check() { return jumper_check_; }
  Drain& drain() { return drain_; }
  Schedule& schedule() { return schedule_; }
  ChargeStage& stage() { return stage_; }
  Bay& bay() { return bay_; }
  Output& output() { return output_; }
  Sensors& sensors() { return sensors_; }
  Controls& controls() { return controls_; }
  Delay& delay() { return delay_; }

 private:
  friend void Step(const RawReadings& raw);

  void Sense(const RawReadings& raw);
  void CountTicks(uint8_t ticks);
  void RunState();

  // Here and in the modules, the order keeps what is used together within the 64 bytes that one pointer
  // reaches. docs/maintainers/shrink.md says what that saves.
  State state_;  ///< First, since the image names this byte `bc100_state` for debuggers and the simulator.
  Bay bay_;
  ChargeStage stage_;
  Delay delay_;
  bool is_published_;
  Output output_;
  Survey survey_;
  Sensors sensors_;
  Controls controls_;
  JumperCheck jumper_check_;
  Drain drain_;
  Reason fault_;
  uint8_t state_change_;  ///< Not zero if state_ has changed since a state's function was last called.
  Schedule schedule_;
};

/// One control tick, 256 a second: readings, the state's function and any command. Apply the charger's
/// output() after it. It blocks only with the current off, for 1-Wire and EEPROM work, and for under 100 ms.
void Step(const RawReadings& raw);

}  // namespace bc100

/// The one charger.
extern "C" BC100_STATIC bc100::Charger bc100_charger;
