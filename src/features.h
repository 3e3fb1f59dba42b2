// What this build can do, chosen here and nowhere else. A feature that a build lacks is a module with a small
// twin, or a named predicate that is always false; the compiler then drops the code behind it.
#pragma once

#include <stdint.h>

// The build names the board, and how much flash to choose the features by.
#include BC100_BOARD_FILE

namespace bc100 {
namespace feature {

constexpr bool kRoomy = BC100_FLASH_KB >= 8;
constexpr bool kSomeRoom = BC100_FLASH_KB >= 6;  ///< Without shrink, 8 KB hold as much as 6 with it.

// The code of avr-g++ 14 is larger than that of 5.4, and leaves a board with a load no room for the probe.
#if defined(__AVR__) && __GNUC__ >= 8
constexpr bool kCrowded = BC100_FLASH_KB == 8 && board::kLoadMask != 0;
#else
constexpr bool kCrowded = false;
#endif

constexpr bool kPeakDetectors = kSomeRoom;  ///< Peak and flat voltage, beside drop and temperature rise.
constexpr bool kFullLink = kRoomy;          ///< Every command, and so the second copy of the settings.
constexpr bool kConstantVoltage = kRoomy;   ///< Lithium, lead-acid and the master-controlled supply.
constexpr bool kMaintenance = kRoomy;
constexpr bool kResume = kRoomy;  ///< Progress in EEPROM, and the finer ways to tell one pack from another.
constexpr bool kFineTopOff = kSomeRoom;      ///< A top-off that depends on why the fast charge ended.
constexpr bool kFineRegulation = kSomeRoom;  ///< Supply feed-forward, divider mismatch and hysteresis.
constexpr bool kCalibration = kSomeRoom;
constexpr bool kFineReadings = kSomeRoom;     ///< A smoothed NTC, the resting voltage to 1 mV, and the peak.
constexpr bool kUptime = kRoomy;              ///< A free-running clock, by which SLEEP looks ever less often.
constexpr bool kProbe = kRoomy && !kCrowded;  ///< Finds a pack at 0 V that has no NTC either.
constexpr bool kSecondLook = kSomeRoom;       ///< At a new pack, before anything is held against it.
constexpr bool kPowerDown = kRoomy;           ///< Between looks. Without it the chip idles.
constexpr bool kReadsRom = kRoomy;        ///< The DS2502's. Its pages and status are always read and checked.
constexpr bool kSteadyError = kSomeRoom;  ///< ERROR tests a fault itself, and does not just try INIT.
constexpr bool kDischarge = kRoomy && board::kLoadMask != 0;
constexpr bool kLed = kRoomy && board::kLedMask != 0;
constexpr bool kDieSensor = kSomeRoom && board::kInternalReference;

static_assert(kUptime || !(kMaintenance || kFullLink || kLed), "these go by the clock");

template <bool kWanted, class Full, class Small>
struct Choice {
  using Type = Full;
};
template <class Full, class Small>
struct Choice<false, Full, Small> {
  using Type = Small;
};
template <bool kWanted, class Full, class Small>
using Choose = typename Choice<kWanted, Full, Small>::Type;

}  // namespace feature

// Each module that has a small twin, under the name by which the rest of the code knows it.
using Controls = feature::Choose<feature::kFullLink, class AllControls, class InhibitControl>;
using Detectors = feature::Choose<feature::kPeakDetectors, class PeakDetectors, class DropDetectors>;
using Mismatch = feature::Choose<feature::kFineRegulation, class LearntMismatch, class NoMismatch>;
using PackMemory = feature::Choose<feature::kResume, class LongMemory, class ShortMemory>;
using Scales = feature::Choose<feature::kCalibration, class CalibratedScales, class NominalScales>;
using Schedule = feature::Choose<feature::kUptime, class BackingOffSchedule, class FixedSchedule>;
using Supply = feature::Choose<feature::kFineRegulation, class SmoothedSupply, class PlainSupply>;

}  // namespace bc100
