#include "formats/explain.h"

namespace bc100::formats {

std::string Explanation::Text() const {
  return std::string(meaning) + (advice.empty() ? "" : " ") + std::string(advice);
}

// One switch with no default, so that a new reason without its words does not compile.
Explanation Explain(Reason reason) {  // NOLINT(readability-function-size)
  constexpr std::string_view kWriteSettings = "Write the settings again, from `bc100 eeprom build`.";
  switch (reason) {
    case Reason::kNone: return {"Nothing has stopped the charge."};
    case Reason::kPeak: return {"The voltage rose steeply and then levelled off: the pack is full."};
    case Reason::kVoltageDrop: return {"The voltage fell from its peak: the pack is full."};
    case Reason::kFlatVoltage: return {"The voltage had long stopped rising: the pack is full."};
    case Reason::kTemperatureRise: return {"The temperature began to climb quickly: the pack is full."};
    case Reason::kVoltageLimit: return {"The pack reached the voltage at which the profile ends the charge."};
    case Reason::kCurrentCutoff: return {"The current fell to the profile's cut-off: the pack is full."};
    case Reason::kTimer: return {"The profile's charging time is over."};
    case Reason::kAlreadyFull:
      return {"The pack's resting voltage was already that of a full pack, so it got no fast charge.",
              "If it is not full, check chemistry and cells in the profile."};

    case Reason::kRemoved:
      return {"The pack was taken out, or lost contact.", "If it is still in the bay, clean the contacts."};
    case Reason::kDisabled:
      return {"A master has disabled this bay or inhibited charging.", "Enable the bay, or resume."};
    case Reason::kOverCurrent:
      return {"The current jumped above its set point and was cut. The charge starts again by itself.",
              "If this repeats, check the contacts and the supply."};

    case Reason::kTooHot:
      return {"The pack is too hot to charge.",
              "Let it cool below limits.start_max_c; the charge then starts."};
    case Reason::kTooCold:
      return {"The pack is too cold to charge.", "Let it warm above limits.min_c; the charge then starts."};
    case Reason::kNtcOpen:
      return {"No thermistor was found: it is missing or broken, or the pack is below freezing.",
              "Fit a 10 kohm NTC that touches the cells. For a pack that is not lithium and has none, set "
              "ntc_optional = true in the profile."};
    case Reason::kNtcShort:
      return {"The thermistor reads as a short circuit.",
              "Check its wiring, and that the profile's [ntc] table describes it."};
    case Reason::kUnknownPack:
      return {"The settings have no entry for this pack's RID resistor or DS2502 record.",
              "Add a [[pack]] for it, or describe a default pack and set allow_no_rid = true."};
    case Reason::kBadPackData:
      return {"The pack's DS2502 could not be read, or its record is damaged.",
              "Clean the contacts, or program a record from `bc100 eeprom record`."};
    case Reason::kOneWireStuck:
      return {"The 1-Wire line to the pack is held low.", "Look for a short at the pack's data contact."};
    case Reason::kNotCalibrated:
      return {"This method holds a voltage, which this board cannot measure closely enough uncalibrated.",
              "Calibrate the board with a multimeter (calibration.md). In a scenario, set calibrated = true "
              "under [board]."};

    case Reason::kExhausted:
      return {
          "The pack's voltage is too low, or did not recover under a small current: it is worn out or "
          "deeply discharged, or has a cell missing or shorted.",
          "Check chemistry and cells in the profile. If they are right, replace the pack."};
    case Reason::kShort:
      return {"The pack or the bay is short-circuited.", "Take the pack out, and check it and its leads."};
    case Reason::kReversed: return {"The pack is connected backwards.", "Take it out and turn it round."};
    case Reason::kWrongCellCount:
      return {"The pack's voltage does not fit the profile's number of cells.",
              "Check chemistry and cells in the profile against the pack."};
    case Reason::kShortedCell:
      return {"The pack's voltage stayed too low for its number of cells: one is shorted or missing.",
              "Check cells in the profile. If it is right, replace the pack."};
    case Reason::kPrimaryCell:
      return {"The pack behaves like alkaline or other cells that must not be charged.",
              "Take it out. If it is rechargeable, clean the contacts and check capacity_mah; a worn pack "
              "may need a higher limits.cell_mohm."};
    case Reason::kHighResistance:
      return {"The resistance of the pack and its leads is too high for this current.",
              "Clean the contacts, lower the profile's rate, or replace the pack."};
    case Reason::kOverVoltage:
      return {"The pack's resting voltage passed the profile's maximum.",
              "Check chemistry and cells in the profile, and the board's calibration."};
    case Reason::kOverTemperature:
      return {"The charge heated the pack to the profile's limit.",
              "Let it cool and take it out. Charge in a cooler place, or lower the profile's rate."};
    case Reason::kTimeLimit:
      return {"The time limit passed with no sign that the pack was full.",
              "Check capacity_mah against the pack. If it is right, the pack may be worn."};
    case Reason::kChargeLimit:
      return {"The pack took more charge than the profile allows, with no sign that it was full.",
              "Check capacity_mah against the pack. If it is right, the pack may be worn."};
    case Reason::kLowHeadroom:
      return {"The supply is too close to the pack's voltage to drive the charging current.",
              "Use a higher supply, within the range that `bc100 eeprom build` prints, or a lower rate."};
    case Reason::kCurrentSensor:
      return {"The measured current does not follow the converter's duty cycle.",
              "Check the shunt, its amplifier and both jumpers, and board.shunt_mohm."};
    case Reason::kPwmControl:
      return {"The converter does not respond as it should, or the current keeps tripping.",
              "Check the converter, the relay, the contacts and the supply."};

    case Reason::kSupplyLow:
      return {
          "The supply voltage is too low.",
          "Use a supply within the range that `bc100 eeprom build` prints, that can deliver the current."};
    case Reason::kSupplyHigh:
      return {"The supply voltage is too high for these settings.",
              "Use a supply within the range that `bc100 eeprom build` prints, or a larger board.divider."};
    case Reason::kBoardHot:
      return {"The charger's own chip is too hot.", "Give the board more air, or lower the current."};
    case Reason::kNoBayEnabled: return {"A master has disabled both bays.", "Enable one of them."};
    case Reason::kJumperMismatch:
      return {"The voltage divider on the board is not the one in the settings.",
              "Set both jumpers and board.divider to the same ratio."};
    case Reason::kRelayStuck:
      return {"The output keeps a voltage with both relays open, so one is stuck closed.",
              "Take the packs out, and replace the relay."};
    case Reason::kSlowDrain:
      return {"The converter's output loses its voltage too slowly for an empty bay to be told from a pack.",
              "Fit a lower bleed resistor or a smaller output capacitor: their product must be under 100 s."};
    case Reason::kFastDrain:
      return {"The converter's output loses its voltage at once, so the bleed would drain a pack.",
              "Fit a bleed resistor of 2 kohm or more, and an output capacitor of 10 uF or more."};
    case Reason::kConverterDead:
      return {"The buck converter gives no voltage.",
              "Check its wiring to the PWM pin and to the supply, the jumpers, and its output for a short."};
    case Reason::kImpossibleState:
      return {"The firmware found its own memory corrupted, and stopped.",
              "It starts again by itself. If this repeats, check the chip's supply and flash it again."};
    case Reason::kSettingsBlank: return {"The EEPROM holds no settings.", kWriteSettings};
    case Reason::kSettingsVersion:
      return {"The EEPROM's settings are of a version that this firmware does not know.", kWriteSettings};
    case Reason::kSettingsCorrupt: return {"The EEPROM's settings fail their checksum.", kWriteSettings};
    case Reason::kSettingsAbsurd:
      return {"The EEPROM's settings hold a value outside the safe range.", kWriteSettings};
    case Reason::kBadCalibration:
      return {"The EEPROM's calibration is damaged.", "Flash the EEPROM again, and calibrate the board."};
  }
  return {"The charger gave a reason that this program does not know.",
          "Use the bc100 that came with its firmware."};
}

}  // namespace bc100::formats
