// The converter's duty, the relays and the load. Nothing else touches them, and the drivers copy them to the
// pins after each tick.
#pragma once

#include <stdint.h>

#include "src/base/fixed_point.h"
#include "src/features.h"

namespace bc100 {

/// The output is on for a tick only if it was asked for in the one before, so it cannot outlive its owner.
class Output {
 public:
  /// Call at the start of each tick.
  void Lapse() { Age(history_); }

  /// Has the output on for the next tick.
  void Drive() { SetBits(history_, kNext); }

  /// Until Cut(), it is the load that Drive() switches on.
  void SelectLoad() { is_loading_ = true; }

  /// Takes the duty to zero and the load off.
  void Cut() {
    duty_q8_ = 0;
    if (feature::kDischarge) is_loading_ = false;
    ClearBits(history_, kNext);
  }

  /// Moves the duty by 256ths of a PWM step, as far as it goes. The fraction dithers the PWM.
  __attribute__((noinline)) void Adjust(int16_t change_q8) {
    const uint16_t duty_q8 = Plus(duty_q8_, change_q8);
    if (change_q8 < 0) {
      duty_q8_ = HighByte(duty_q8) > set_duty() ? 0 : duty_q8;
    } else {
      duty_q8_ = HighByte(duty_q8) < set_duty() ? 0xFFFF : duty_q8;
    }
  }

  /// Sets the duty at which an ideal converter would give just below this voltage.
  void StartBelow(uint16_t voltage_mv, uint16_t supply_mv) {
    duty_q8_ = MulDiv(voltage_mv, kNearlyFullQ8, supply_mv);
  }

  /// Answers a step in the supply with the opposite step in duty.
  void FollowSupply(uint16_t old_mv, uint16_t new_mv) { duty_q8_ = MulDiv(duty_q8_, old_mv, new_mv); }

  /// Switch the relays only once the current has died away.
  void Connect(uint8_t bay_bit) { relays_ = bay_bit; }
  void Disconnect() { relays_ = 0; }

  /// The duty that is set, even while it pauses, in PWM steps.
  uint8_t set_duty() const { return HighByte(duty_q8_); }
  /// What that duty would give with no losses.
  __attribute__((noinline)) uint16_t IdealMv(uint16_t supply_mv) const {
    return Scale(supply_mv, set_duty(), 8);
  }
  bool IsConverting() const { return duty_q8_ != 0; }
  bool IsAtFullDuty() const { return set_duty() == 0xFF; }
  bool IsLoadSelected() const { return feature::kDischarge && is_loading_; }
  bool IsConnected() const { return relays_ != 0; }

  bool WillBeOn() const { return HasAny(history_, kNext); }
  bool WasOn() const { return HasAny(history_, kLast); }
  /// Whether this tick's readings were taken with the output on and settled.
  bool WasSteady() const { return HasAll(history_, kLast | kLastButOne); }
  /// Whether the two latest ticks that have been decided are both off.
  bool HasRested() const { return !HasAny(history_, kNext | kLast); }

  // For the pins.
  uint8_t duty() const { return WillBeOn() ? set_duty() : uint8_t{0}; }
  bool load() const { return IsLoadSelected() && WillBeOn(); }
  uint8_t relays() const { return relays_; }  ///< A BayBit(), or 0.

 private:
  static constexpr uint8_t kNext = 0b001;
  static constexpr uint8_t kLast = 0b010;
  static constexpr uint8_t kLastButOne = 0b100;
  static constexpr uint16_t kNearlyFullQ8 = 0xFE00;

  uint16_t duty_q8_;
  uint8_t history_;  ///< A bit for each tick in which the output is on, the newest lowest.
  uint8_t relays_;
  bool is_loading_;
};

}  // namespace bc100
