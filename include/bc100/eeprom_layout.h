// The EEPROM image and the DS2502 pack record. Little-endian and packed.
//
//     0  Calibration, first copy       248  Calibration, second copy      496  Progress, bay A
//     8  Settings, first copy          256  Settings, second copy         504  Progress, bay B
//
// A copy is live when its version byte is right and its CRC and ranges hold; the first live copy wins. An
// update fills the spare copy, writes its version byte, then erases the other's, so a power cut leaves the
// old or the new. The ATtiny461 has the first 256 bytes and uses the first copies only.
#ifndef BC100_EEPROM_LAYOUT_H_
#define BC100_EEPROM_LAYOUT_H_

#include <stdint.h>

#define BC100_PACKED __attribute__((packed))

namespace bc100 {

constexpr uint8_t kEepromVersion = 1;
constexpr uint8_t kErased = 0xFF;

constexpr uint16_t kEepromBytes = 512;
constexpr uint16_t kCalibrationAddress = 0;
constexpr uint16_t kSettingsAddress = 8;
constexpr uint16_t kSecondCopyOffset = 248;
constexpr uint16_t kProgressAddress = 496;

enum class Area : uint8_t { kCalibration = 0, kSettings = 1 };

/// Ranges and ADC counts are stored as for this reference. The firmware allows for its board's own.
constexpr uint16_t kNominalReferenceMv = 2500;
constexpr uint16_t kNominalRailMv = 3300;  ///< What the tables take the NTC and the RID to be pulled up to.

constexpr uint16_t kUnityGain = 32768;
constexpr int8_t kNotMeasured = -128;

struct BC100_PACKED Calibration {
  uint8_t version;
  uint16_t voltage_gain;     ///< true = reading * gain / kUnityGain + offset. From 7/8 to below 9/8.
  uint16_t current_gain;     ///< Likewise, with no offset: the firmware finds the zero itself.
  int8_t voltage_offset_mv;  ///< kNotMeasured, with unity gains, on a board that was never calibrated.
  uint16_t crc;              ///< Crc16() of the bytes between the version and itself.
};
static_assert(sizeof(Calibration) == 8, "stored format");

/// The stages of a charge. The fast stage comes last, since PackSpec holds its current and time.
enum Stage : uint8_t { kPrequalStage = 0, kTopOffStage = 1, kMaintenanceStage = 2, kFastStage = 3 };

/// Bits of Profile::halts: what ends a stage, beside its time.
enum HaltFlag : uint8_t {
  kHaltOnPeak = 1 << 0,
  kHaltOnDrop = 1 << 1,
  kHaltOnFlat = 1 << 2,
  kHaltOnTemperatureRise = 1 << 3,
  kHaltOnVoltage = 1 << 4,  ///< The resting voltage reaches the stage's.
  kHaltOnCurrent = 1 << 5,  ///< The held voltage draws no more than PackSpec::cutoff_ma.
  kTimeoutIsFault = 1 << 6,
  kHaltOnStall = 1 << 7,  ///< A high voltage stops rising, even though the pack stays cool.
};

/// Bits of Profile::flags.
enum ProfileFlag : uint8_t {
  kHoldsVoltage =
      1 << 0,  ///< ConstantVoltage() at the stage's voltage; PREQUAL is capped at the fast stage's.
  kNtcOptional = 1 << 1,
  kLithium = 1 << 2,  ///< Needs a calibrated board and an NTC, and is never raised from below min_mv.
  kTemperatureCompensated =
      1 << 3,                     ///< Voltage falls 0.125 % a degree from 25 C; current, above 25 C, 0.3 %.
  kMasterControlled = 1 << 4,     ///< Command::kSetOutput sets the current and voltage, up to the stage's.
  kDischargeFirst = 1 << 5,       ///< Down to the PREQUAL voltage, on a board with a load.
  kTopOffOnlyAfterHeat = 1 << 6,  ///< Only when the temperature's rise ended the fast stage.
  kRecoversFlatPack = 1 << 7,     ///< A pack below min_mv gets PREQUAL, and is not refused as exhausted.
};

/// The detectors count charge in steps. At 1 C, a step takes a tenth of a minute.
constexpr uint16_t kStepsPerCapacity = 600;
constexpr uint8_t kLongRiseSteps = 16;

/// The end-of-charge detectors' limits. Only near_full_8mv needs a cell count.
struct BC100_PACKED PeakRules {
  uint8_t drop_q12;        ///< Fall from the peak, in 4096ths of it.
  uint8_t flat_steps;      ///< Charge with no new peak.
  uint8_t temp_rise_dc;    ///< Tenths of a degree in a minute.
  uint8_t hold_off_steps;  ///< Charge before a drop or a flat voltage counts. A peak does after a quarter.
  uint8_t steep_q15;       ///< The least rise in kLongRiseSteps before a peak, in 32768ths of the voltage.
  uint8_t near_full_8mv;   ///< Cells that rest at this or above at the start get no hold-off. 0: all get it.
};

constexpr uint8_t kMaintenancePeriodS = 128;
constexpr uint8_t kPulsesPerUnit = 8;
constexpr uint8_t kEndless = 255;
constexpr uint8_t kChargeUnitsPerCapacity = 32;
constexpr uint8_t kResistanceUnitMohm = 16;
constexpr uint8_t kNoProfile = 0;
constexpr uint8_t kCellCountBits = 0x0F;  ///< Of Profile::id.

/// A charging method for one chemistry and cell count. Voltages are the whole pack's.
struct BC100_PACKED Profile {
  uint8_t id;  ///< Method in the high half, cell count (0: any) in the low. An unused slot is all zeros.
  uint8_t flags;
  uint16_t min_mv;       ///< Resting below this, a pack is exhausted.
  uint16_t recharge_mv;  ///< A finished pack resting below this is charged again.
  uint16_t full_mv;      ///< Resting above this at the start, it is full; 1/16 higher, it has too many cells.
  uint16_t max_mv;       ///< Never rests above this.
  uint8_t min_c;
  uint8_t start_max_c;  ///< To start, and through PREQUAL.
  uint8_t max_c;
  uint8_t charge_limit;    ///< In 32nds of the capacity.
  uint8_t max_resistance;  ///< In kResistanceUnitMohm.
  uint16_t voltage_mv[4];  ///< By Stage.
  uint8_t halts[4];        ///< By Stage.
  uint8_t divisor[3];      ///< By Stage: the current is the capacity over this, at most the fast current.
  uint8_t duration[3];     ///< Minutes of PREQUAL; minutes of top-off; seconds of pulse a period. 0 skips.
  uint8_t maintenance;     ///< Periods of maintenance, in kPulsesPerUnit. 0: none. kEndless: for ever.
  PeakRules peak;
};
static_assert(sizeof(Profile) == 40, "stored format");

/// One pack: which profile, and how large.
struct BC100_PACKED PackSpec {
  uint8_t profile_id;  ///< kNoProfile refuses the pack.
  uint16_t capacity_mah;
  uint16_t current_ma;
  uint16_t time_limit_min;  ///< For the fast stage.
  uint16_t cutoff_ma;
};
static_assert(sizeof(PackSpec) == 9, "stored format");

/// Matches when low <= (ADC count / 4) <= high. An unused row has low above high.
struct BC100_PACKED RidRow {
  uint8_t low;
  uint8_t high;
  PackSpec pack;
};

constexpr uint8_t kRidRows = 4;
constexpr uint8_t kProfileSlots = 4;
constexpr uint8_t kNtcSteps = 7;
constexpr uint8_t kNtcStepC = 10;
constexpr uint16_t kSupplyUnitMv = 256;

struct BC100_PACKED NtcTable {
  uint16_t counts_at_0c;
  uint8_t fall_counts[kNtcSteps];  ///< Over each further kNtcStepC.
};

struct BC100_PACKED Settings {
  uint8_t version;
  uint16_t range_mv;  ///< The pack voltage at the ADC's full scale.
  uint16_t span_ma;   ///< The current from the bipolar ADC's bottom to its top.
  uint16_t max_current_ma;
  uint8_t min_supply;  ///< In kSupplyUnitMv. The supply is good while min <= (mV / unit) <= max.
  uint8_t max_supply;
  uint8_t current_hysteresis_ma;
  uint8_t voltage_hysteresis_mv;
  uint8_t look_mask;  ///< SLEEP's longest time between looks, in seconds, less one: 7, 15, 31, 63 or 127.
  NtcTable ntc;
  RidRow rows[kRidRows + 1];  ///< The last matches everything: it is the default pack.
  Profile profiles[kProfileSlots];
  uint8_t reserved[2];  ///< Zero.
  uint16_t crc;         ///< Crc16() of the bytes between the version and itself.
};
static_assert(sizeof(Settings) == 240, "stored format");

/// A bay's progress is the largest of its bytes, each stored inverted. It has the settings' version.
///
///     0           No charge has begun.
///     1 to 55     So many 32nds of the capacity may have gone in.
///     56 to 63    The top-off is in its first to its last eighth.
///     64 to 254   Charged, and last seen resting at (254 - progress) / 190 of the profile's max_mv.
///     255         Charged, at a voltage that is not known.
constexpr uint8_t kProgressBytes = 8;
constexpr uint8_t kProgressTopOff = 56;
constexpr uint8_t kProgressFinished = 64;
constexpr uint8_t kProgressCharged = 255;

constexpr uint16_t kPackRecordMagic = 0x10BC;
constexpr uint8_t kPackRecordVersion = 1;

/// The start of a DS2502's page 0.
struct BC100_PACKED PackRecord {
  uint16_t magic;
  uint8_t version;
  PackSpec pack;
  uint16_t crc;  ///< Crc16() of the bytes before it.
};
static_assert(sizeof(PackRecord) == 14, "stored format");

}  // namespace bc100

#endif  // BC100_EEPROM_LAYOUT_H_
