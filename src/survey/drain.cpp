#include "src/survey/drain.h"

namespace bc100 {
namespace {

constexpr uint16_t kDrainedMv = 256;
constexpr uint8_t kPollTicks = Ticks(390);

/// In these 16 s the voltage must fall by an eighth, as it does with a time constant of up to 100 s.
constexpr uint8_t kMaxPolls = 40;

}  // namespace

Reason Drain::Poll(const Sensors& sensors, Output& output, Delay& delay) {
  const uint16_t voltage_mv = sensors.voltage_mv();
  uint8_t polls = polls_;
  polls_ = 0;
  const Reason fault_if_empty = fault_if_empty_;
  fault_if_empty_ = Reason::kNone;
  // The voltage means nothing until it has been read with the relays open.
  if (!output.IsConnected() && Level(voltage_mv) < Level(kDrainedMv)) {
    relays_are_open_ = true;
    return fault_if_empty;
  }
  output.Disconnect();
  if (polls == 0 || voltage_mv < goal_mv_) {
    goal_mv_ = Minus(voltage_mv, voltage_mv / 8);
    polls = 0;
  }
  if (++polls == kMaxPolls) return relays_are_open_ ? Reason::kSlowDrain : Reason::kRelayStuck;
  polls_ = polls;
  delay.Start(kPollTicks);
  return Reason::kNone;
}

}  // namespace bc100
