#include "src/sensors/thermistor.h"

#include "src/base/fixed_point.h"
#include "src/features.h"
#include "src/settings/settings.h"

namespace bc100 {
namespace {

constexpr uint16_t kNtcOpenCounts = 992;  // About -45 C.
constexpr uint16_t kNtcShortCounts = 24;  // Over 130 C.

/// A larger change is another pack, and must not be read as something between the two. This one is about a
/// degree, and clear of three times the usual noise.
constexpr uint16_t kNtcNoiseCounts = 10;
constexpr uint8_t kPartsPerCount = feature::kFineReadings ? 4 : 1;

constexpr uint16_t kRailAboveReferenceQ8 =
    (256UL * (kNominalRailMv - kNominalReferenceMv) + kNominalReferenceMv / 2) / kNominalReferenceMv;

constexpr uint16_t kNtcStepDc = kNtcStepC * 10;

int16_t BelowZeroDc(uint16_t parts_above_table, uint16_t parts_per_step) {
  if (!feature::kFineReadings) return -1;
  return Minus<int16_t>(-1, MulDiv(parts_above_table, kNtcStepDc, parts_per_step));
}

}  // namespace

__attribute__((noinline)) uint16_t RailToReferenceCounts(uint16_t counts) {
  return Plus(counts, Scale(counts, kRailAboveReferenceQ8, 8));
}

void Thermistor::Follow(uint16_t counts) {
  fault_ = Reason::kNtcOpen;
  if (counts >= kNtcOpenCounts) return;
  fault_ = Reason::kNtcShort;
  if (counts < kNtcShortCounts) return;
  fault_ = Reason::kNone;

  const int16_t change = Excess(counts, smoothed_ / kPartsPerCount);
  const bool is_noise = kPartsPerCount > 1 && IsWithin(change, kNtcNoiseCounts);
  smoothed_ = is_noise ? Plus(smoothed_, change) : U16(counts * kPartsPerCount);
}

int16_t Thermistor::TemperatureDc() const {
  uint16_t left = Minus(U16(settings::ntc_counts_at_0c() * kPartsPerCount), RailToReferenceCounts(smoothed_));
  int16_t temp_dc = 0;
  // The first step's slope also serves below 0 C, and the last one's above the table.
  for (uint8_t step = 0;; ++step) {
    const uint16_t fall = U16(settings::ntc_fall_counts(step) * kPartsPerCount);
    if (I16(left) < 0) return BelowZeroDc(U16(~left), fall);
    if (left < fall || step == kNtcSteps - 1) return Plus(temp_dc, MulDiv(left, kNtcStepDc, fall));
    left = Minus(left, fall);
    temp_dc = Plus(temp_dc, kNtcStepDc);
  }
}

}  // namespace bc100
