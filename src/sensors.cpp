#include "src/sensors.h"

#include "src/hal.h"
#include "src/settings.h"

namespace bc100 {
namespace {

constexpr uint16_t kNoMismatchQ12 = 2048;
constexpr uint16_t kNominalSupplyRangeMv = kNominalReferenceMv * board::kSupplyDivider;

// The NTC's pull-up is above the reference, so below about -3 C it reads as open. 32 counts is over 130 C.
constexpr uint16_t kOpenCounts = 1016;
constexpr uint16_t kNtcShortCounts = 32;
constexpr uint8_t kNtcParts = feature::kFineReadings ? 4 : 1;

constexpr int16_t kReversedMa = 512;

/// The zero is kept in quarters of a milliamp where the build averages it for long.
constexpr uint8_t kZeroBits = feature::kFineRegulation ? 2 : 0;
constexpr uint16_t kMaxZeroReadings = 256 << kZeroBits;
constexpr uint16_t kMinZeroReadings = 64;

/// 300 counts at 25 C and one a degree: about 85 C, give or take the sensor's 10.
constexpr uint16_t kMaxDieCounts = 360;

__attribute__((noinline)) uint16_t Calibrate(uint16_t nominal, uint16_t gain_address) {
  return MulDiv(nominal, hal::ReadEeprom(gain_address),
                U16(uint32_t{kUnityGain} * kNominalReferenceMv / board::kReferenceMv));
}

uint16_t SupplyRangeMv(const Charger& charger) {
  if (!board::kInternalReference) return kNominalSupplyRangeMv;
  return feature::kCalibration ? charger.extras.supply_range_mv : board::kReferenceMv * board::kSupplyDivider;
}

/// The tables are for the nominal reference. The internal one is loose, and the voltage gain measures it.
uint16_t NominalCounts(const Charger& charger, uint16_t counts) {
  return board::kInternalReference ? MulDiv(counts, SupplyRangeMv(charger), kNominalSupplyRangeMv) : counts;
}

void ConvertNtc(Readings& now, uint16_t counts) {
  now.ntc_fault = Reason::kNtcOpen;
  if (counts >= kOpenCounts) return;
  now.ntc_fault = Reason::kNtcShort;
  if (counts < kNtcShortCounts) return;
  now.ntc_fault = Reason::kNone;

  // Only noise is smoothed: a step is another pack, and must not be read as something between the two.
  const int16_t change = I16(counts - now.ntc_counts / kNtcParts);
  const bool is_noise = feature::kFineReadings && IsWithin(change, 4);
  now.ntc_counts = is_noise ? U16(now.ntc_counts + U16(change)) : U16(counts * kNtcParts);
}

/// A count is nearly a whole number of milliamps, so noise does not average the rounding away, and up to
/// 1 mA would stay. A ramp of eighths of a count does; the zero takes out its mean.
uint16_t ScaleCurrent(const Charger& charger, uint16_t span_ma, uint16_t counts) {
  if (!feature::kFineRegulation) return Scale(span_ma, counts, 12);
  return Scale(span_ma, U16(counts * 8U | charger.extras.clock_ticks % 8U), 15);
}

/// Rounded up in some ticks and down in others, which keeps its fraction in the mean.
int16_t ZeroMa(const Charger& charger) {
  const uint8_t ramp = feature::kFineRegulation ? charger.extras.clock_ticks % (1U << kZeroBits) : 0;
  return I16(I16(charger.zero.whole + ramp) >> kZeroBits);
}

/// One resting reading's noise is 10 mA or more, so the zero is the mean of all since the stage began, up to
/// two minutes' worth. With no pack, and in the small build, it follows the last 64.
void FollowZero(Charger& charger) {
  uint16_t count = kMinZeroReadings;
  if (feature::kFineRegulation) {
    if (charger.relays != 0) count = charger.extras.zero_readings;
    if (count < kMaxZeroReadings) charger.extras.zero_readings = U16(count + 1);
  }
  uint16_t weighted_ma = U16(charger.now.current_ma);
  for (; count < kMaxZeroReadings; count = U16(count * 2)) weighted_ma = U16(weighted_ma * 2);
  Accumulate(charger.zero, I16(weighted_ma));
}

}  // namespace

void LoadScales(Charger& charger, uint16_t calibration_address) {
  Extras& extras = charger.extras;
  const uint16_t voltage_gain = U16(calibration_address + offsetof(Calibration, voltage_gain));
  extras.range_mv = Calibrate(SettingWord(offsetof(Settings, range_mv)), voltage_gain);
  if (board::kInternalReference) extras.supply_range_mv = Calibrate(kNominalSupplyRangeMv, voltage_gain);
  extras.span_ma = Calibrate(SettingWord(offsetof(Settings, span_ma)),
                             U16(calibration_address + offsetof(Calibration, current_gain)));
  extras.mismatch_q12 = kNoMismatchQ12;

  extras.offset_mv = static_cast<int8_t>(
      hal::ReadEeprom(U16(calibration_address + offsetof(Calibration, voltage_offset_mv))));
  charger.status.flags |= kCalibrated;
  if (extras.offset_mv == kNotMeasured) {
    extras.offset_mv = 0;
    ClearBits(charger.status.flags, kCalibrated);
  }
}

uint16_t RangeMv(const Charger& charger) {
  return feature::kCalibration ? charger.extras.range_mv
                               : NominalCounts(charger, SettingWord(offsetof(Settings, range_mv)));
}

uint16_t SpanMa(const Charger& charger) {
  return feature::kCalibration ? charger.extras.span_ma
                               : NominalCounts(charger, SettingWord(offsetof(Settings, span_ma)));
}

void Convert(Charger& charger, const RawReadings& raw) {
  Readings& now = charger.now;
  const uint16_t span_ma = SpanMa(charger);
  uint16_t current_ma =
      U16(ScaleCurrent(charger, span_ma, raw[AdcChannel::kCurrent]) - span_ma / 2 - U16(ZeroMa(charger)));

  uint16_t voltage_mv = Scale(RangeMv(charger), raw[AdcChannel::kVoltage], 12);
  if (feature::kCalibration) {
    voltage_mv = U16(voltage_mv + U16(charger.extras.offset_mv));
    if (U8(voltage_mv >> 8) == 0xFF) voltage_mv = 0;  // A negative offset wrapped round.
  }
  now.voltage_mv = voltage_mv;

  if (feature::kFineRegulation) {
    current_ma = U16(current_ma + voltage_mv / 2 - Scale(voltage_mv, charger.extras.mismatch_q12, 12));
  }
  now.current_ma = I16(current_ma);
  if ((charger.drive_history & 3U) == 0 && !IsReversed(charger)) FollowZero(charger);

  ConvertNtc(now, raw[AdcChannel::kNtc]);
  now.rid_level = U8(raw[AdcChannel::kRid] / 4);
  if (feature::kDieSensor) charger.extras.board_hot = raw[AdcChannel::kDie] > kMaxDieCounts;
}

__attribute__((noinline)) bool IsReversed(const Charger& charger) {
  return charger.relays != 0 && IsFlat(charger.now) &&
         static_cast<int8_t>(charger.now.current_ma >> 8) >= kReversedMa / 256;
}

uint16_t SupplyMv(const Charger& charger, const RawReadings& raw) {
  return Scale(SupplyRangeMv(charger), raw[AdcChannel::kSupply], 10);
}

void ShiftZero(Charger& charger, int16_t quarter_ma) {
  static_assert(!feature::kFineRegulation || kZeroBits == 2, "the zero is in quarters");
  charger.zero.whole = U16(charger.zero.whole + U16(quarter_ma));
}

uint16_t MismatchQ12(const Readings& now) {
  return MulDiv(U16(U16(now.current_ma) + now.voltage_mv / 2), 4096, now.voltage_mv);
}

int16_t Temperature(const Charger& charger) {
  constexpr uint8_t kFirstStep = offsetof(Settings, ntc) + offsetof(NtcTable, fall_counts);
  constexpr int16_t kStepDc = kNtcStepC * 10;

  const uint16_t counts = NominalCounts(charger, charger.now.ntc_counts);
  uint16_t left = U16(SettingWord(offsetof(Settings, ntc)) * kNtcParts - counts);
  int16_t temp_dc = 0;
  // The first step's slope also serves below 0 C, and the last one's above the table.
  for (uint8_t step = kFirstStep;; ++step) {
    const uint16_t fall = U16(Setting(step) * kNtcParts);
    if (I16(left) < 0) return feature::kFineReadings ? I16(~MulDiv(U16(~left), kStepDc, fall)) : int16_t{-1};
    if (left < fall || step == kFirstStep + kNtcSteps - 1)
      return I16(U16(temp_dc) + MulDiv(left, kStepDc, fall));
    left = U16(left - fall);
    temp_dc = I16(temp_dc + kStepDc);
  }
}

uint8_t RidLevel(const Charger& charger) {
  const uint8_t level = charger.now.rid_level;
  // An open pin stays open whatever the reference.
  if (!board::kInternalReference || level >= kOpenCounts / 4) return level;
  return U8(Min(NominalCounts(charger, level), uint16_t{255}));
}

}  // namespace bc100
