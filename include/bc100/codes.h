// States, reasons and other codes. They go over the wire, so a number is never changed or reused.
#ifndef BC100_CODES_H_
#define BC100_CODES_H_

#include <stdint.h>

namespace bc100 {

enum class State : uint8_t {
  kInit = 0,
  kBatCon = 1,
  kPrequal = 2,
  kFastCharge = 3,
  kTrickleCharge = 4,  ///< The top-off, or one maintenance pulse.
  kEndCharge = 5,
  kError = 6,
  kSleep = 7,
  kDischarge = 8,
};

/// Why the current stopped or may not start. The high bits say what follows, and so the way out.
enum class Reason : uint8_t {
  kNone = 0,

  // 0x01 to 0x1F: the charge is complete.
  kPeak = 0x01,
  kVoltageDrop = 0x02,
  kFlatVoltage = 0x03,
  kTemperatureRise = 0x04,
  kVoltageLimit = 0x05,
  kCurrentCutoff = 0x06,
  kTimer = 0x07,
  kAlreadyFull = 0x08,

  // 0x20 to 0x3F: interrupted. The charge goes on at once if the pack is still there and enabled.
  kRemoved = 0x20,
  kDisabled = 0x21,
  kOverCurrent = 0x22,

  // 0x40 to 0x5F: the pack waits, and is looked at again.
  kTooHot = 0x40,
  kTooCold = 0x41,
  kNtcOpen = 0x42,
  kNtcShort = 0x43,
  kUnknownPack = 0x44,
  kBadPackData = 0x45,
  kOneWireStuck = 0x46,
  kNotCalibrated = 0x47,

  // 0x60 to 0x7F: the pack is refused until it is removed or the master clears the fault.
  kExhausted = 0x60,
  kShort = 0x61,
  kReversed = 0x62,
  kWrongCellCount = 0x63,
  kShortedCell = 0x64,
  kPrimaryCell = 0x65,
  kHighResistance = 0x66,
  kOverVoltage = 0x67,
  kOverTemperature = 0x68,
  kTimeLimit = 0x69,
  kChargeLimit = 0x6A,
  kLowHeadroom = 0x6B,
  kCurrentSensor = 0x6C,
  kPwmControl = 0x6D,  ///< The converter does not respond, or the current keeps tripping.

  // 0x80 and up: the charger's own fault. No bay is charged until it clears.
  kSupplyLow = 0x80,
  kSupplyHigh = 0x81,
  kBoardHot = 0x82,
  kNoBayEnabled = 0x83,
  kJumperMismatch = 0x84,
  kRelayStuck = 0x85,
  kConverterDead = 0x86,
  kImpossibleState = 0x87,
  kSlowDrain = 0x88,  ///< The converter's capacitor is too large for its bleed resistor.
  kFastDrain = 0x89,  ///< Its capacitor or its bleed resistor is too small.
  kSettingsBlank = 0x90,
  kSettingsVersion = 0x91,
  kSettingsCorrupt = 0x92,
  kSettingsAbsurd = 0x93,
  kBadCalibration = 0x94,
};

constexpr bool IsComplete(Reason reason) { return reason != Reason::kNone && reason < Reason::kRemoved; }
constexpr bool NeedsAttention(Reason reason) { return reason >= Reason::kTooHot; }
constexpr bool IsRefusal(Reason reason) {
  return reason >= Reason::kExhausted && reason < Reason::kSupplyLow;
}
constexpr bool IsChargerFault(Reason reason) { return reason >= Reason::kSupplyLow; }

/// Where the pack in a bay stands.
enum class Phase : uint8_t {
  kUnseen = 0,  ///< Not looked at since the reset.
  kEmpty = 1,
  kNeedsCharge = 2,  ///< Charging, or waiting for its turn or for a reason to clear.
  kCharged = 3,
  kRefused = 4,
};

/// What told the charger which pack it has.
enum class Source : uint8_t {
  kNone = 0,
  kRid0 = 1,  ///< Rows 1 to 3 of the RID table follow.
  kDefault = 5,
  kDs2502 = 6,
};

/// The outcome of reading a DS2502.
enum class ChipResult : uint8_t {
  kPending = 0,
  kOk = 1,
  kNoChip = 2,  ///< Nothing answered, or a chip of another family did.
  kBadCrc = 3,  ///< Also a redirection that leads nowhere.
  kStuckLow = 4,
};

}  // namespace bc100

#endif  // BC100_CODES_H_
