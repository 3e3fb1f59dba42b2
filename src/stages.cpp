#include "src/stages.h"

#include "src/bytes.h"
#include "src/features.h"
#include "src/fixed_point.h"
#include "src/regulator.h"
#include "src/settings.h"

namespace bc100 {
namespace {

constexpr int16_t kRoomDc = 250;

/// value * (1 - rise_dc / span_dc): the span is the rise that would bring it to nothing.
uint16_t Derate(uint16_t value, int16_t rise_dc, uint16_t span_dc) {
  return MulDiv(value, U16(span_dc - U16(rise_dc)), span_dc);
}

/// Aims high by the share of each second that the pause takes.
uint16_t WhileDrivenMa(const Charger& charger, uint16_t mean_ma) {
  if (!feature::kFineRegulation) return MulDiv(mean_ma, kTicksPerSecond, kPauseTick);
  // The zero is taken while the pack feeds the output's own load, so every reading is high by that much.
  // Each of the two divisions drops half a quarter on average.
  const uint16_t quarters = U16(MulDiv(mean_ma, 4 * kTicksPerSecond, kPauseTick) +
                                MulDiv(charger.bay.rest_mv, 4, board::kOutputLoadOhm) + 1);
  // Rounded up in some seconds and down in others, which keeps the quarters in the mean.
  return U16(quarters + charger.status.stage_s % 4U) / 4;
}

}  // namespace

uint16_t StageVoltage(uint8_t stage) { return ProfileWord(U8(offsetof(Profile, voltage_mv) + 2U * stage)); }

void LoadSetPoint(Charger& charger) {
  const uint8_t stage = charger.stage;
  uint16_t current_ma = charger.record.pack.current_ma;
  if (stage != kFastStage) {
    const uint8_t divisor = ProfileByte(U8(offsetof(Profile, divisor) + stage));
    current_ma = Min(MulDiv(charger.bay.capacity_mah, 1, divisor), current_ma);
  }

  if (feature::kConstantVoltage) {
    uint16_t voltage_mv = StageVoltage(stage == kPrequalStage ? U8(kFastStage) : stage);
    if ((charger.profile_flags & kTemperatureCompensated) != 0 && charger.bay.temp_dc != kNoTemperature) {
      const int16_t rise_dc = I16(charger.bay.temp_dc - kRoomDc);
      voltage_mv = Derate(voltage_mv, rise_dc, 8000);
      if (rise_dc > 0) current_ma = Derate(current_ma, rise_dc, 3333);
    }
    if ((charger.profile_flags & kMasterControlled) != 0) {
      current_ma = Min(current_ma, charger.extras.master_ma);
      voltage_mv = Min(voltage_mv, charger.extras.master_mv);
    }
    charger.charge.voltage_mv = voltage_mv;
  }
  charger.charge.current_ma = WhileDrivenMa(charger, current_ma);
}

void Begin(Charger& charger, Stage stage) {
  Clear(charger.run);
  charger.stage = stage;
  charger.driven_mv = charger.now.voltage_mv;
  charger.status.stage_min = 0;
  charger.status.stage_s = 0;
  charger.halt.flags = ProfileByte(U8(offsetof(Profile, halts) + stage));
  ReadProfile(offsetof(Profile, peak), &charger.halt.peak, sizeof(PeakRules));
  NoteRestingStart(charger.run.detector, charger.bay, charger.halt.peak);
  LoadSetPoint(charger);
}

}  // namespace bc100
