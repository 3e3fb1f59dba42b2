#include "src/sensors.h"

#include <stddef.h>

#include "src/features.h"
#include "src/fixed_point.h"
#include "src/hal.h"
#include "src/settings.h"

namespace bc100 {
namespace {

constexpr uint16_t kNoMismatchQ12 = 2048;
constexpr uint16_t kNominalSupplyRangeMv = kNominalReferenceMv * board::kSupplyDivider;

// The NTC's pull-up is above the reference, so below about -3 C it reads as open. 32 counts is over 130 C.
constexpr uint16_t kNtcOpenCounts = 1016;
constexpr uint16_t kNtcShortCounts = 32;

uint16_t Calibrate(uint16_t nominal, uint16_t gain) {
  return MulDiv(nominal, gain, U16(uint32_t{kUnityGain} * kNominalReferenceMv / board::kReferenceMv));
}

/// The tables are for the nominal reference. The internal one is loose, and the voltage gain measures it.
uint16_t NominalCounts(const Sensors& sensors, uint16_t counts) {
  return board::kInternalReference ? MulDiv(counts, sensors.supply_range_mv, kNominalSupplyRangeMv) : counts;
}

void FilterNtc(Sensors& sensors, uint16_t counts) {
  Reason fault = Reason::kNone;
  if (counts >= kNtcOpenCounts) fault = Reason::kNtcOpen;
  if (counts < kNtcShortCounts) fault = Reason::kNtcShort;
  sensors.ntc_fault = fault;
  if (fault != Reason::kNone) return;

  // Only noise is smoothed: a step is another pack, and must not be read as something between the two.
  const int16_t change = I16(counts - sensors.ntc_counts_q2 / 4);
  sensors.ntc_counts_q2 = IsWithin(change, 4) ? U16(sensors.ntc_counts_q2 + U16(change)) : U16(counts * 4);
}

}  // namespace

bool LoadScales(Sensors& sensors, uint16_t calibration_address) {
  const uint16_t voltage_gain = ReadWord(U16(calibration_address + offsetof(Calibration, voltage_gain)));
  sensors.range_mv = Calibrate(SettingWord(offsetof(Settings, range_mv)), voltage_gain);
  if (board::kInternalReference) sensors.supply_range_mv = Calibrate(kNominalSupplyRangeMv, voltage_gain);
  sensors.span_ma = Calibrate(SettingWord(offsetof(Settings, span_ma)),
                              ReadWord(U16(calibration_address + offsetof(Calibration, current_gain))));
  sensors.zero_ma_q8 = static_cast<uint32_t>(U16(sensors.span_ma / 2)) << 8;
  if (feature::kFineRegulation) sensors.mismatch_q12 = kNoMismatchQ12;

  const auto offset_mv = static_cast<int8_t>(
      hal::ReadEeprom(U16(calibration_address + offsetof(Calibration, voltage_offset_mv))));
  sensors.offset_mv = offset_mv == kNotMeasured ? int8_t{0} : offset_mv;
  return offset_mv != kNotMeasured;
}

void Convert(Sensors& sensors, const RawReadings& raw, bool at_rest, Readings& readings) {
  uint16_t current_ma =
      U16(Scale(sensors.span_ma, raw[AdcChannel::kCurrent], 12) - U16(sensors.zero_ma_q8 >> 8));

  uint16_t voltage_mv = U16(Scale(sensors.range_mv, raw[AdcChannel::kVoltage], 12) + U16(sensors.offset_mv));
  if (voltage_mv >= 0xFF00) voltage_mv = 0;  // A negative offset wrapped round.
  readings.voltage_mv = voltage_mv;

  if (feature::kFineRegulation) {
    current_ma = U16(current_ma + voltage_mv / 2 - Scale(voltage_mv, sensors.mismatch_q12, 12));
  }
  readings.current_ma = I16(current_ma);
  // A time constant of 64 resting ticks, which is 8 s of charging.
  if (at_rest) sensors.zero_ma_q8 += static_cast<uint32_t>(int32_t{I16(current_ma * 4)});

  readings.supply_mv = Scale(board::kInternalReference ? sensors.supply_range_mv : kNominalSupplyRangeMv,
                             raw[AdcChannel::kSupply], 10);
  FilterNtc(sensors, raw[AdcChannel::kNtc]);
  sensors.rid_counts = raw[AdcChannel::kRid];
  if (feature::kDieSensor) sensors.die_counts = raw[AdcChannel::kDie];
}

bool LearnMismatch(Sensors& sensors, const Readings& readings) {
  sensors.mismatch_q12 =
      MulDiv(U16(U16(readings.current_ma) + readings.voltage_mv / 2), 4096, readings.voltage_mv);
  return sensors.mismatch_q12 < 4096;
}

int16_t Temperature(const Sensors& sensors) {
  if (sensors.ntc_fault != Reason::kNone) return kNoTemperature;

  // Start one step below 0 C, on the first step's slope, so that what is left over is never negative.
  constexpr uint8_t kFirstStep = offsetof(Settings, ntc) + offsetof(NtcTable, fall_counts);
  constexpr int16_t kStepDc = kNtcStepC * 10;
  const uint16_t top_q2 = U16(SettingWord(offsetof(Settings, ntc)) * 4);
  uint16_t fall_q2 = U16(Setting(kFirstStep) * 4);
  int16_t left_q2 = I16(top_q2 + fall_q2 - NominalCounts(sensors, sensors.ntc_counts_q2));
  int16_t temp_dc = -kStepDc;
  if (left_q2 < 0) return temp_dc;
  for (uint8_t step = kFirstStep; step < kFirstStep + kNtcSteps && U16(left_q2) >= fall_q2; ++step) {
    left_q2 = I16(left_q2 - I16(fall_q2));
    temp_dc = I16(temp_dc + kStepDc);
    fall_q2 = U16(Setting(step) * 4);
  }
  return I16(temp_dc + I16(Min(MulDiv(U16(left_q2), kStepDc, fall_q2), uint16_t{1000})));
}

uint8_t RidLevel(const Sensors& sensors) {
  // An open pin stays open whatever the reference.
  if (board::kInternalReference && sensors.rid_counts >= 1020) return 255;
  const uint16_t level = NominalCounts(sensors, sensors.rid_counts) / 4;
  return U8(board::kInternalReference ? Min(level, uint16_t{255}) : level);
}

}  // namespace bc100
