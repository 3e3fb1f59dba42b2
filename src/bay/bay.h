// What is known of the pack in a bay, whether it is still the same pack, and what it needs.
//
// The profile, the progress and the last verdict are only beliefs about the pack. Each look holds them
// against its voltage, and one that is contradicted goes. recognise.cpp does that, verdicts.cpp judges the
// pack, and bay.cpp keeps the books.
#pragma once

#include <stdint.h>

#include "bc100/eeprom_layout.h"
#include "bc100/status.h"
#include "src/base/fixed_point.h"
#include "src/bay/memory.h"
#include "src/features.h"
#include "src/sensors/sensors.h"

namespace bc100 {

/// Where a reason cannot be kNone, this is IsComplete() in fewer bytes.
constexpr bool IsNoneOrComplete(Reason reason) { return reason < Reason::kRemoved; }

/// One bay is active at a time. The other is parked: its status rests in the published snapshot, since the
/// ATtiny461 has no RAM for a second copy.
class Bay {
 public:
  uint8_t index() const { return index_; }  ///< 0 is bay A.
  const BayStatus& status() const { return status_; }
  const PackSpec& pack() const { return record_.pack; }
  uint16_t discharged_mah() const { return feature::kDischarge ? discharged_mah_ : uint16_t{0}; }

  bool HasPack() const { return status_.phase > Phase::kEmpty; }
  bool HasTemperature() const { return HighByte(status_.temp_dc) != HighByte(kNoTemperature); }

  /// Parks this bay, which must have been published, and makes the other the active one.
  void SwitchToOther();
  void Ask(uint8_t bay, BayNote request) {
    bay == index_ ? memory().Note(request) : parked_memory().Note(request);
  }

  // A look, with the relay closed and the current off. The calls come in this order.

  void NoteLook(uint16_t rest_mv);
  void NoteEmpty();

  /// Asks the DS2502 (if `ask_chip`), then the RID table. Selects the pack's profile, or says why the pack
  /// may not be charged.
  Reason Identify(const Sensors& sensors, bool ask_chip);

  /// In place of Recognise(), for a pack that is reversed or unidentified: it is not shown as charged.
  void Disown();

  /// Decides whether this is the pack that last rested at `last_mv`, and brings its phase up to date.
  void Recognise(const Sensors& sensors, uint16_t last_mv) {
    feature::kResume ? RecogniseFully(sensors, last_mv) : RecogniseSimply(last_mv);
  }

  /// What stands in the way of any current.
  Reason FindObstacle(const Sensors& sensors);

  /// Whether some charge has gone in, but too little to wear off a long-stored pack's hump.
  bool HasChargeJustBegun() const { return Minus(memory().progress(), 1) < kShortChargeUnits; }

  bool WantsDischarge() const;
  bool WantsPulse() const;

  /// Whether a top-off was interrupted, and the minutes of it that may have been given.
  bool OwesTopOff() const;
  uint8_t TopOffDoneMin() const;

  // A stage.

  void BeginCharge() { status_.reason = Reason::kNone; }
  void BeginPrequal();
  void BeginPulse() { ++status_.pulses; }
  void BeginDischarge();
  void EndDischarge();

  /// Reads the temperature, unless the NTC is at fault, and holds it against the stage's window.
  Reason TakeTemperature(const Thermistor& thermistor, Reason ntc_fault, Stage stage);
  void NoteSecond(uint16_t rest_mv, uint16_t loaded_mv, int16_t current_ma);
  void MeasureResistance();
  void NotePeak(uint16_t peak_mv) { status_.peak_mv = peak_mv; }
  void CountCharge(bool is_discharge);
  void CountMinute(Stage stage);

  /// Records the next step of the charge before it goes in, so that a power cut can shorten a charge but not
  /// lengthen it. It starts an EEPROM write, so call it last in a tick.
  void SaveProgress(Stage stage, uint8_t stage_min);

  /// What the first gentle current has shown. kNone if the pack is fit for more.
  Reason Qualify() const;

  /// At the fast current: whether the resistance is that of cells that must not be charged.
  bool ResistsTooMuch() const;

  /// The true reason for the end of a fast charge, given what the pack took and where it rests.
  Reason JudgeStop(Reason reason) const;

  /// Records why the current stopped. Returns that, or a refusal if the same trip keeps coming.
  Reason NoteStop(Reason reason, uint8_t supply_level);

  /// After NoteStop(): whether the fast charge that has ended for this reason is followed by a top-off.
  bool StartsTopOff(Reason reason) const;

 private:
  /// A pack that trips the guards this often, with no good minute between, is not merely bouncing.
  static constexpr uint8_t kMaxTrips = 6;
  static constexpr uint8_t kShortChargeUnits = kChargeUnitsPerCapacity / 8;

  PackMemory& memory() { return memories_[0]; }
  const PackMemory& memory() const { return memories_[0]; }
  PackMemory& parked_memory() { return memories_[1]; }

  bool HasCellCount() const { return (status_.profile_id & kCellCountBits) != 0; }
  bool TookHalf() const { return status_.charge_mah >= status_.capacity_mah / 2; }
  bool EarnsTopOff(Reason reason) const;

  void RecogniseSimply(uint16_t last_mv);
  void RecogniseFully(const Sensors& sensors, uint16_t last_mv);
  bool IsAnotherPack(uint16_t last_mv, bool knows_cells) const;
  void DoubtProgress();
  uint16_t RestoreProgress();
  void AssumeCharge(uint8_t units);
  void WelcomePack();
  void HeedRequests(uint8_t supply_level);

  void Finish(Reason reason);
  void SetProgress(uint8_t progress) { memory().SetProgress(index_, progress); }
  void NoteCharging();
  void SaveRestingVoltage();
  void ResetCounters();

  PackRecord record_;       ///< Its `pack` describes this bay's, whatever the source.
  PackMemory memories_[2];  ///< The active bay's, then the parked one's.
  uint16_t remainder_mas_;
  uint16_t discharged_mah_;
  uint8_t trips_;  ///< Interruptions with no good minute between them.
  uint8_t index_;
  BayStatus status_;
};

}  // namespace bc100
