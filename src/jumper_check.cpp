#include "src/jumper_check.h"

#include "src/features.h"
#include "src/fixed_point.h"
#include "src/sensors.h"
#include "src/survey.h"

namespace bc100 {
namespace {

/// Half a second to full duty: slow enough not to ring the output filter.
constexpr uint16_t kRampQ8 = 512;

/// One reading's noise would leave a mismatch that a small pack's resistance turns into 0.5 % of its current.
constexpr uint8_t kReadingsInSum = 16;

void StartSum(Charger& charger) {
  charger.extras.check_sum = 0;
  charger.extras.check_readings = 0;
}

/// True when the sum is complete.
bool AddReading(Charger& charger, uint16_t reading) {
  charger.extras.check_sum = U16(charger.extras.check_sum + reading);
  return ++charger.extras.check_readings == kReadingsInSum;
}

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

/// Or the amplifier's offset would be learnt as a mismatch.
void TakeZero(Charger& charger) {
  if (!AddReading(charger, U16(charger.now.current_ma >> 2))) return;
  ShiftZero(charger, I16(charger.extras.check_sum));
  StartSum(charger);
  charger.step = kRaiseOutput;
}

Reason LearnMismatch(Charger& charger) {
  if (IsSaturated(charger)) return Reason::kNone;
  const uint16_t mismatch_q12 = MismatchQ12(charger.now);
  if (mismatch_q12 > kMaxMismatchQ12) return Reason::kJumperMismatch;
  if (AddReading(charger, mismatch_q12)) {
    charger.extras.mismatch_q12 = charger.extras.check_sum / kReadingsInSum;
    charger.step = kNextBay;
  }
  return Reason::kNone;
}

}  // namespace

Reason JumperCheck(Charger& charger) {
  if (charger.step == kDrainOutput) {
    const Reason fault = Drain(charger);
    if (feature::kFineRegulation) StartSum(charger);
    if (IsDrained(charger)) charger.step = feature::kFineRegulation ? kTakeZero : kRaiseOutput;
    return fault;
  }
  if (!feature::kFineRegulation || charger.step == kRaiseOutput) return RaiseOutput(charger);

  charger.drive_history |= 1U;  // At zero duty: it holds the zero still while readings are summed.
  if (charger.step == kLearnMismatch) return LearnMismatch(charger);
  TakeZero(charger);
  return Reason::kNone;
}

}  // namespace bc100
