// What this build can do. The logic tests these with plain `if`, and the compiler drops the rest.
#pragma once

#include <stdint.h>

#ifndef BC100_BOARD_FILE
#define BC100_BOARD_FILE "drivers/boards/bc100.h"
#endif
#ifndef BC100_FLASH_KB
#define BC100_FLASH_KB 8
#endif

#include BC100_BOARD_FILE

namespace bc100 {
namespace feature {

constexpr uint8_t kBoardId = board::kId;
constexpr bool kRoomy = BC100_FLASH_KB >= 8;

constexpr bool kPeakDetectors = kRoomy;    ///< Zero slope and flat voltage, beside drop and temperature rise.
constexpr bool kFullLink = kRoomy;         ///< Every command, and so the second copy of the settings.
constexpr bool kConstantVoltage = kRoomy;  ///< Lithium, lead-acid and the master-controlled supply.
constexpr bool kMaintenance = kRoomy;
constexpr bool kResume = kRoomy;          ///< Progress in EEPROM.
constexpr bool kFineRegulation = kRoomy;  ///< Supply feed-forward, divider mismatch and hysteresis.
constexpr bool kCalibration = kRoomy;
constexpr bool kFineReadings = kRoomy;  ///< A smoothed NTC, the resting voltage to 1 mV, and the peak.
constexpr bool kLookBackOff = kRoomy;   ///< SLEEP looks more often for a while after any change.
constexpr bool kProbe = kRoomy;         ///< Finds a pack at 0 V that has no NTC either.
constexpr bool kSecondLook = kRoomy;    ///< At a new pack, before anything is held against it.
constexpr bool kPowerDown = kRoomy;     ///< Between looks. Without it the chip idles.
constexpr bool kReadsRom = kRoomy;      ///< The DS2502's. Its pages and status are always read and checked.
constexpr bool kSteadyError = kRoomy;  ///< ERROR tests a fault itself. Without this it tries INIT every time.
constexpr bool kDischarge = kRoomy && board::kLoadMask != 0;
constexpr bool kLed = kRoomy && board::kLedMask != 0;
constexpr bool kDieSensor = kRoomy && board::kInternalReference;

}  // namespace feature
}  // namespace bc100
