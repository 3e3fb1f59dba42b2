// What the charger tells a master. Little-endian, with every word on an even offset and no padding.
#ifndef BC100_STATUS_H_
#define BC100_STATUS_H_

#include <stdint.h>

#include "bc100/codes.h"

namespace bc100 {

constexpr uint8_t kBayCount = 2;
constexpr int16_t kNoTemperature = -32767 - 1;

/// One bay, as last seen. The readings are renewed each second while it charges.
struct BayStatus {
  Phase phase;
  Reason reason;  ///< Why the fast charge ended, or the later fault. kNone while all is well.
  Source source;
  uint8_t profile_id;
  uint16_t capacity_mah;
  uint16_t rest_mv;  ///< With the current paused.
  int16_t temp_dc;   ///< Tenths of a degree, or kNoTemperature.
  uint16_t loaded_mv;
  int16_t current_ma;
  uint16_t peak_mv;
  uint16_t resistance_mohm;
  uint16_t charge_mah;   ///< Put in since the charge began, maintenance aside.
  uint16_t elapsed_min;  ///< Spent in FASTCHARGE.
  uint16_t pulses;       ///< Maintenance pulses given.
};
static_assert(sizeof(BayStatus) == 24, "wire format");

/// Bits of ChargerStatus::flags.
enum StatusFlag : uint8_t {
  kBayADisabled = 1 << 0,
  kBayBDisabled = 1 << 1,
  kInhibited = 1 << 2,
  kCalibrated = 1 << 3,
  kWatchdogReset = 1 << 4,  ///< The last reset came from the watchdog.
};

struct ChargerStatus {
  State state;
  uint8_t active_bay;  ///< 0 is bay A.
  Reason fault;        ///< The charger's own fault, else kNone.
  uint8_t flags;
  uint16_t supply_mv;
  uint16_t discharged_mah;  ///< Taken out by the last DISCHARGE.
  uint8_t stage_min;        ///< Time in this stage, modulo 256 minutes.
  uint8_t stage_s;
};
static_assert(sizeof(ChargerStatus) == 10, "wire format");

/// The consistent snapshot. The image keeps it at the symbol `bc100_status`, for debuggers and the simulator.
struct Status {
  ChargerStatus charger;
  BayStatus bays[kBayCount];
};
static_assert(sizeof(Status) == 58, "wire format");

/// The ADC channels that Command::kReadAdc takes, and what it answers.
enum class AdcChannel : uint8_t {
  kCurrent = 0,  ///< Sum of four bipolar conversions, plus 2048.
  kVoltage = 1,  ///< Sum of four conversions.
  kSupply = 2,   ///< One conversion, as are the rest.
  kNtc = 3,
  kRid = 4,
  kDie = 5,  ///< Only on a board with the internal reference.
};
constexpr uint8_t kAdcChannelCount = 6;

/// A DS2502's ROM and one of its pages, fetched by Command::kReadPage.
struct PackPage {
  ChipResult result;
  uint8_t rom[8];
  uint8_t data[32];
};
static_assert(sizeof(PackPage) == 41, "wire format");

}  // namespace bc100

#endif  // BC100_STATUS_H_
