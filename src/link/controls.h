// What the master has asked for, for as long as it stands.
#pragma once

#include <stdint.h>

#include "bc100/commands.h"
#include "bc100/status.h"
#include "src/base/fixed_point.h"
#include "src/features.h"

namespace bc100 {

/// A bay's bit in a set of bays, in the relays and in the status flags.
constexpr uint8_t BayBit(uint8_t bay) { return Plus(bay, 1); }
static_assert(BayBit(0) == kBayADisabled && BayBit(1) == kBayBDisabled, "one bit serves all three");

/// The small twin: the master can only hold the current off.
class InhibitControl {
 public:
  void Inhibit(bool on) { SetFlag(kInhibited, on); }
  bool IsInhibited() const { return HasAny(flags_, kInhibited); }

  /// Just after the reset. It tells the master why its requests have been forgotten.
  void NoteWatchdogReset() { flags_ = kWatchdogReset; }

  /// StatusFlag bits.
  uint8_t flags() const { return flags_; }

  void CountSecond() {}
  bool AreDisabled(uint8_t /*bay_bits*/) const { return false; }
  bool HasOutput() const { return false; }
  uint16_t output_ma() const { return 0; }
  uint16_t output_mv() const { return 0; }
  bool WantsPage(uint8_t /*bay_bits*/) const { return false; }
  uint8_t TakePageRequest() { return 0; }

 protected:
  void SetFlag(uint8_t flag, bool on) { flags_ = on ? U8(flags_ | flag) : U8(flags_ & ~flag); }

 private:
  uint8_t flags_;
};

class AllControls : public InhibitControl {
 public:
  void Disable(uint8_t bay_bit, bool disabled) { SetFlag(bay_bit, disabled); }
  bool AreDisabled(uint8_t bay_bits) const { return HasAll(flags(), bay_bits); }

  /// For a master-controlled profile. It lapses after kOutputTimeoutS, so a silent master leaves nothing on.
  void SetOutput(uint16_t current_ma, uint16_t voltage_mv) {
    output_ma_ = current_ma;
    output_mv_ = voltage_mv;
    output_left_s_ = current_ma != 0 ? kOutputTimeoutS : 0;
  }
  void CountSecond() {
    if (output_left_s_ != 0) --output_left_s_;
  }
  bool HasOutput() const { return output_left_s_ != 0; }
  uint16_t output_ma() const { return output_ma_; }
  uint16_t output_mv() const { return output_mv_; }

  /// A DS2502 page can be read only while its bay is connected, so the request waits here.
  void RequestPage(uint8_t bay_bit, uint8_t page) {
    page_bay_bit_ = bay_bit;
    page_ = page;
  }
  bool WantsPage(uint8_t bay_bits) const { return HasAny(page_bay_bit_, bay_bits); }
  uint8_t TakePageRequest() {
    page_bay_bit_ = 0;
    return page_;
  }

 private:
  uint8_t page_bay_bit_;
  uint8_t page_;
  uint8_t output_left_s_;
  uint16_t output_ma_;
  uint16_t output_mv_;
};

}  // namespace bc100
