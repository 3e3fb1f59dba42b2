// What a bay remembers of its pack, beside the status that the master sees.
#pragma once

#include <stdint.h>

#include "bc100/eeprom_layout.h"
#include "src/base/fixed_point.h"

namespace bc100 {

enum BayNote : uint8_t {
  // The master's requests, which are acted on at the next look.
  kStartRequest = 1 << 0,
  kClearRequest = 1 << 1,
  kDischargeRequest = 1 << 2,

  // The next two together mean that it keeps sinking: it fell again within minutes of a recharge.
  kRecharging = 1 << 3,   ///< It was full once, and has since fallen below its recharge voltage.
  kDoubted = 1 << 4,      ///< It was full once, and has since fallen enough to pass for another pack.
  kJustStopped = 1 << 5,  ///< Its last voltage is from the charge, so a fall from that means nothing.
  kOutOfSight = 1 << 6,   ///< It was pulled, the power was off, or the other bay had a whole charge.
};

/// The small twin keeps the notes alone, and takes every voltage for a rested one.
class ShortMemory {
 public:
  bool Has(uint8_t notes) const { return HasAny(notes_, notes); }
  void Note(uint8_t notes) { SetBits(notes_, notes); }
  void Drop(uint8_t notes) { ClearBits(notes_, notes); }
  void DropAll() { notes_ = 0; }

  void NoteOutOfSight() {}
  void NoteRefusal(uint8_t /*supply_level*/, bool /*in_charge*/) { notes_ = kOneLook; }

  // Just after a charge, the voltage falls too steeply for the next few looks to be compared with the last.
  void ExpectSteepFall() { Note(kSteepLooks * kOneLook); }
  bool SkipsLook() {
    if (notes_ < kOneLook) return false;
    notes_ = Minus(notes_, kOneLook);
    return true;
  }

  uint8_t progress() const { return 0; }
  void LoadProgress(uint8_t /*bay*/) {}
  void SetProgress(uint8_t /*bay*/, uint8_t /*progress*/) {}
  void EraseProgress(uint8_t /*bay*/) {}
  void NoteCharging(bool /*lifts_far*/) {}
  void CountLook() {}
  bool IsRested() const { return true; }
  bool IsLiftedFar() const { return false; }
  bool HasSupplyRisen(uint8_t /*supply_level*/) const { return false; }

 private:
  /// This twin has no use for the notes from here up, and counts the looks to skip in their bits.
  static constexpr uint8_t kOneLook = kJustStopped;
  static constexpr uint8_t kSteepLooks = 6;

  uint8_t notes_;
};

class LongMemory : public ShortMemory {
 public:
  void NoteOutOfSight() { Note(kOutOfSight); }
  void NoteRefusal(uint8_t supply_level, bool in_charge) {
    Drop(kOutOfSight);
    if (in_charge) Note(kJustStopped);
    supply_level_ = supply_level;
  }
  void ExpectSteepFall() { Note(kJustStopped); }

  /// Since the refusal, by more than its noise.
  bool HasSupplyRisen(uint8_t supply_level) const { return supply_level > Plus(supply_level_, 1); }

  /// How far the charge has come, which is kept in EEPROM too. bc100/eeprom_layout.h has the values.
  uint8_t progress() const { return progress_; }
  /// After a reset.
  void LoadProgress(uint8_t bay);
  /// Starts one write at most, and does not wait for it. Only a higher value counts after a reset.
  void SetProgress(uint8_t bay, uint8_t progress);
  /// Up to 30 ms: only with the current off.
  void EraseProgress(uint8_t bay);

  // A charge leaves the voltage polarised for some minutes: a little after a few per cent, and far after
  // more. This outlasts a removal, since the pack may be put back.
  void NoteCharging(bool lifts_far) { unrested_looks_ = lifts_far ? 2 * kLooksToRelax : kLooksToRelax; }
  void CountLook() {
    if (!IsRested()) --unrested_looks_;
  }
  bool IsRested() const { return unrested_looks_ == 0; }
  bool IsLiftedFar() const { return unrested_looks_ > kLooksToRelax; }

 private:
  static constexpr uint8_t kLooksToRelax = 32;  ///< About ten minutes.

  uint8_t progress_;
  uint8_t unrested_looks_;
  uint8_t supply_level_;
};

}  // namespace bc100
