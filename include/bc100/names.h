// The codes' names, as the tools print them and scenarios spell them.
#ifndef BC100_NAMES_H_
#define BC100_NAMES_H_

#include "bc100/codes.h"

namespace bc100 {

inline const char* Name(State state) {
  switch (state) {
    case State::kInit: return "INIT";
    case State::kBatCon: return "BATCON";
    case State::kPrequal: return "PREQUAL";
    case State::kFastCharge: return "FASTCHARGE";
    case State::kTrickleCharge: return "TRICKLECHARGE";
    case State::kEndCharge: return "ENDCHARGE";
    case State::kError: return "ERROR";
    case State::kSleep: return "SLEEP";
    case State::kDischarge: return "DISCHARGE";
  }
  return "UNKNOWN";
}

inline const char* Name(Reason reason) {
  switch (reason) {
    case Reason::kNone: return "none";
    case Reason::kPeak: return "peak";
    case Reason::kVoltageDrop: return "voltage_drop";
    case Reason::kFlatVoltage: return "flat_voltage";
    case Reason::kTemperatureRise: return "temperature_rise";
    case Reason::kVoltageLimit: return "voltage_limit";
    case Reason::kCurrentCutoff: return "current_cutoff";
    case Reason::kTimer: return "timer";
    case Reason::kAlreadyFull: return "already_full";
    case Reason::kRemoved: return "removed";
    case Reason::kDisabled: return "disabled";
    case Reason::kOverCurrent: return "over_current";
    case Reason::kTooHot: return "too_hot";
    case Reason::kTooCold: return "too_cold";
    case Reason::kNtcOpen: return "ntc_open";
    case Reason::kNtcShort: return "ntc_short";
    case Reason::kUnknownPack: return "unknown_pack";
    case Reason::kBadPackData: return "bad_pack_data";
    case Reason::kOneWireStuck: return "one_wire_stuck";
    case Reason::kNotCalibrated: return "not_calibrated";
    case Reason::kExhausted: return "exhausted";
    case Reason::kShort: return "short";
    case Reason::kReversed: return "reversed";
    case Reason::kWrongCellCount: return "wrong_cell_count";
    case Reason::kShortedCell: return "shorted_cell";
    case Reason::kPrimaryCell: return "primary_cell";
    case Reason::kHighResistance: return "high_resistance";
    case Reason::kOverVoltage: return "over_voltage";
    case Reason::kOverTemperature: return "over_temperature";
    case Reason::kTimeLimit: return "time_limit";
    case Reason::kChargeLimit: return "charge_limit";
    case Reason::kLowHeadroom: return "low_headroom";
    case Reason::kCurrentSensor: return "current_sensor";
    case Reason::kPwmControl: return "pwm_control";
    case Reason::kSupplyLow: return "supply_low";
    case Reason::kSupplyHigh: return "supply_high";
    case Reason::kBoardHot: return "board_hot";
    case Reason::kNoBayEnabled: return "no_bay_enabled";
    case Reason::kJumperMismatch: return "jumper_mismatch";
    case Reason::kRelayStuck: return "relay_stuck";
    case Reason::kConverterDead: return "converter_dead";
    case Reason::kImpossibleState: return "impossible_state";
    case Reason::kSlowDrain: return "slow_drain";
    case Reason::kFastDrain: return "fast_drain";
    case Reason::kSettingsBlank: return "settings_blank";
    case Reason::kSettingsVersion: return "settings_version";
    case Reason::kSettingsCorrupt: return "settings_corrupt";
    case Reason::kSettingsAbsurd: return "settings_absurd";
    case Reason::kBadCalibration: return "bad_calibration";
  }
  return "unknown";
}

inline const char* Name(Phase phase) {
  switch (phase) {
    case Phase::kUnseen: return "unseen";
    case Phase::kEmpty: return "empty";
    case Phase::kNeedsCharge: return "needs_charge";
    case Phase::kCharged: return "charged";
    case Phase::kRefused: return "refused";
  }
  return "unknown";
}

inline const char* Name(ChipResult result) {
  switch (result) {
    case ChipResult::kPending: return "pending";
    case ChipResult::kOk: return "ok";
    case ChipResult::kNoChip: return "no_chip";
    case ChipResult::kBadCrc: return "bad_crc";
    case ChipResult::kStuckLow: return "stuck_low";
  }
  return "unknown";
}

}  // namespace bc100

#endif  // BC100_NAMES_H_
