#include "src/jumper_check.h"

#include "src/features.h"
#include "src/fixed_point.h"
#include "src/sensors.h"
#include "src/survey.h"

namespace bc100 {
namespace {

/// Half a second to full duty: slow enough not to ring the output filter.
constexpr uint16_t kRampQ8 = 512;

bool IsSaturated(const Charger& charger) {
  return U8(Level(charger.now.voltage_mv) + 1) >= Level(RangeMv(charger));
}

Reason RaiseOutput(Charger& charger) {
  const Readings& now = charger.now;
  // Neighbouring jumper settings differ by a quarter or more.
  const uint8_t margin = U8(now.supply_level / 16 + 1);
  const uint8_t level = Level(now.voltage_mv);
  if (level > U8(now.supply_level + margin)) return Reason::kJumperMismatch;

  // A supply beyond the range cannot be compared, and the pins must not be driven past it.
  if (!IsSaturated(charger)) {
    // Two jumpers that differ drive the current reading off its scale; 1 % of mismatch is a tenth of it.
    const uint8_t limit_256ma = U8(U8(SpanMa(charger) >> 8) / 8 + 1);
    if (U8((now.current_ma >> 8) + limit_256ma) >= U8(2 * limit_256ma)) return Reason::kJumperMismatch;
    charger.run.duty_q8 = U16(charger.run.duty_q8 + kRampQ8);
    if (charger.run.duty_q8 != 0) {
      charger.drive_history |= 1U;
      return Reason::kNone;
    }
    if (IsFlat(now)) return Reason::kConverterDead;
    if (U8(level + 2 * margin) < now.supply_level) return Reason::kJumperMismatch;
  }
  charger.run.duty_q8 = 0;
  charger.step = feature::kFineRegulation ? U8(kLearnMismatch) : U8(kNextBay);
  return Reason::kNone;
}

}  // namespace

Reason JumperCheck(Charger& charger) {
  if (charger.step == kDrainOutput) {
    const Reason fault = Drain(charger);
    if (IsDrained(charger)) {
      // Or the amplifier's offset would be learnt as a mismatch.
      if (feature::kFineRegulation) TakeZeroAtOnce(charger);
      charger.step = kRaiseOutput;
    }
    return fault;
  }
  if (!feature::kFineRegulation || charger.step == kRaiseOutput) return RaiseOutput(charger);

  charger.drive_history |= 1U;  // At zero duty: it keeps this apparent current out of the zero.
  if (IsSaturated(charger)) return Reason::kNone;
  charger.step = kNextBay;
  return LearnMismatch(charger) ? Reason::kNone : Reason::kJumperMismatch;
}

}  // namespace bc100
