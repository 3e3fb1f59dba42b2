// The ranges outside which stored bytes are absurd, whatever their CRC. They keep every guard in force.
#ifndef BC100_SETTINGS_LIMITS_H_
#define BC100_SETTINGS_LIMITS_H_

#include <stddef.h>
#include <stdint.h>

#include "bc100/eeprom_layout.h"

namespace bc100 {

/// The byte at `offset` lies from `min` to `max`. A word is judged by its high byte.
struct ByteLimit {
  uint8_t offset;
  uint8_t min;
  uint8_t max;
};

// Macros, so that the firmware can put the tables in flash.
// clang-format off
#define BC100_CALIBRATION_LIMITS                                 \
  {offsetof(bc100::Calibration, voltage_gain) + 1, 0x70, 0x8F},  \
  {offsetof(bc100::Calibration, current_gain) + 1, 0x70, 0x8F}

#define BC100_SETTINGS_LIMITS                                                   \
  {offsetof(bc100::Settings, range_mv) + 1, 5000 / 256, 40000 / 256},           \
  {offsetof(bc100::Settings, span_ma) + 1, 2048 / 256, 57200 / 256},            \
  {offsetof(bc100::Settings, max_current_ma) + 1, 0, 2500 / 256},               \
  {offsetof(bc100::Settings, min_supply), 3000 / 256, 32000 / 256},             \
  {offsetof(bc100::Settings, max_supply), 3000 / 256, 32000 / 256},             \
  {offsetof(bc100::Settings, voltage_hysteresis_mv), 0, 100},                   \
  {offsetof(bc100::Settings, ntc) + 1, 1, 3}

// For each profile slot; an unused one passes.
#define BC100_PROFILE_LIMITS                                \
  {offsetof(bc100::Profile, max_mv) + 1, 0, 30000 / 256},   \
  {offsetof(bc100::Profile, start_max_c), 0, 50},           \
  {offsetof(bc100::Profile, max_c), 0, 55},                 \
  {offsetof(bc100::Profile, charge_limit), 0, 51}
// clang-format on

}  // namespace bc100

#endif  // BC100_SETTINGS_LIMITS_H_
