// ADC counts to millivolts, milliamps and degrees.
#pragma once

#include "src/charger.h"

namespace bc100 {

/// A voltage in kSupplyUnitMv. Where that is fine enough, it halves the cost of a comparison.
constexpr uint8_t Level(uint16_t voltage_mv) { return U8(voltage_mv / kSupplyUnitMv); }

/// Whether no pack's voltage is seen.
inline bool IsFlat(const Readings& now) { return Level(now.voltage_mv) < Level(512); }

/// Works out the scale factors from the live settings and the calibration at this address.
void LoadScales(Charger& charger, uint16_t calibration_address);

/// The pack voltage at the ADC's full scale, and the current from its bottom to its top.
uint16_t RangeMv(const Charger& charger);
uint16_t SpanMa(const Charger& charger);

/// Fills Charger::now. With the output off, what is read teaches it the current's zero.
void Convert(Charger& charger, const RawReadings& raw);

/// Lets the zero move quickly again, and then ever more slowly.
inline void RetakeZero(Charger& charger) {
  if (feature::kFineRegulation) charger.extras.zero_readings = 16;
}

/// With the output off: a reversed pack shows no voltage, and draws current through the converter's diode.
bool IsReversed(const Charger& charger);

uint16_t SupplyMv(const Charger& charger, const RawReadings& raw);

/// Takes out at once what no current reads as. Just after a reset, the running mean has not yet found it.
void ShiftZero(Charger& charger, int16_t quarter_ma);

/// Extras::mismatch_q12 as a reading with voltage and no current gives it, before any has been learnt.
uint16_t MismatchQ12(const Readings& now);
constexpr uint16_t kMaxMismatchQ12 = 4095;

/// The RID's reading, as the RID table has it.
uint8_t RidLevel(const Charger& charger);

/// Tenths of a degree. The NTC must not be at fault.
int16_t Temperature(const Charger& charger);

}  // namespace bc100
