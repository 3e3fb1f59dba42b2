// One calculation through the firmware's arithmetic, built for the chip, where int has 16 bits, and for the
// host.
#pragma once

#include "src/charger.h"
#include "src/guards.h"
#include "src/meter.h"
#include "src/regulator.h"
#include "src/sensors.h"
#include "src/settings.h"
#include "src/stages.h"

namespace bc100 {

/// Words only, so that both compilers lay them out alike.
struct ArithmeticInputs {
  uint16_t a;
  uint16_t b;
  uint16_t c;
  uint16_t bits;
  uint16_t stage;
  uint16_t current_ma;
  uint16_t ticks;
  RawReadings raw;
};

struct ArithmeticOutputs {
  uint16_t words[16];
};

inline void Calculate(const ArithmeticInputs& in, Charger& charger, ArithmeticOutputs& out) {
  FindLiveCopy(Area::kSettings);
  SelectProfile(Setting(offsetof(Settings, profiles)));
  LoadScales(charger, kCalibrationAddress);
  charger.profile_flags = kTemperatureCompensated;
  charger.bay.capacity_mah = in.a;
  charger.record.pack.current_ma = in.current_ma;

  charger.run.duty_q8 = in.c;

  Convert(charger, in.raw);
  const Reason thermal = GuardTemperature(charger, offsetof(Profile, max_c));
  charger.stage = U8(in.stage);
  LoadSetPoint(charger);
  uint16_t trips = 0;
  for (uint16_t tick = 0; tick != in.ticks; ++tick) {
    Convert(charger, in.raw);
    FollowSupply(charger, SupplyMv(charger, in.raw));
    charger.drive_history = U8(charger.drive_history << 1);
    if ((in.bits & 1U) != 0) {
      ConstantVoltage(charger);
    } else {
      ConstantCurrent(charger);
    }
    trips = U16(trips * 3U + U8(GuardOutput(charger)));
    if (Measure(charger)) CountCharge(charger, charger.bay.current_ma, charger.bay.charge_mah);
    ++charger.run.tick;
  }

  const BayStatus& bay = charger.bay;
  out = {{Scale(in.a, in.b, U8(in.bits)), MulDiv(in.a, in.b, in.c), charger.now.voltage_mv,
          U16(charger.now.current_ma), charger.status.supply_mv, U16(bay.temp_dc), U8(thermal),
          charger.charge.current_ma, charger.charge.voltage_mv, charger.run.duty_q8, trips, bay.rest_mv,
          bay.loaded_mv, U16(bay.current_ma), bay.resistance_mohm, bay.charge_mah}};
}

}  // namespace bc100
