#include "sim/bench/event_player.h"

#include <algorithm>
#include <utility>

#include "bc100/eeprom_layout.h"
#include "sim/scenario/words.h"

namespace bc100::sim {
namespace {

constexpr double kShortestBounceS = 0.2e-3;
constexpr double kLongestBounceS = 3e-3;

// The condition that an event with a value sets, if it is one of those.
double Conditions::*ConditionOf(Action action) {
  switch (action) {
    case Action::kSupply: return &Conditions::supply_mv;
    case Action::kAmbient: return &Conditions::ambient_c;
    case Action::kBoardHeat: return &Conditions::board_heat_c;
    case Action::kGroundOffset: return &Conditions::ground_offset_mv;
    case Action::kSpikes: return &Conditions::spike_mv;
    default: return nullptr;
  }
}

Action ActionFor(Ntc ntc) {
  if (ntc == Ntc::kOk) return Action::kNtcOk;
  return ntc == Ntc::kAbsent ? Action::kNtcOpen : Action::kNtcShort;
}

void ApplyToBoard(const Event& event, Conditions& conditions, Slot& slot) {
  if (const auto condition = ConditionOf(event.action)) conditions.*condition = event.value;
  switch (event.action) {
    case Action::kRemove: slot.set_inserted(false); break;
    case Action::kInsert: slot.set_inserted(true); break;
    case Action::kShort: slot.set_shorted(true); break;
    case Action::kShortEnds: slot.set_shorted(false); break;
    case Action::kNtcOpen: slot.set_ntc(Ntc::kAbsent); break;
    case Action::kNtcShort: slot.set_ntc(Ntc::kShorted); break;
    case Action::kNtcOk: slot.set_ntc(Ntc::kOk); break;
    case Action::kPackTemperature: slot.SetTemperature(event.value); break;
    case Action::kContact: slot.set_contact_mohm(event.value); break;
    case Action::kDrain: slot.Drain(event.value, conditions.ambient_c); break;
    case Action::kRelayStuckClosed: conditions.relay_faults[event.bay] = RelayFault::kStuckClosed; break;
    case Action::kRelayStuckOpen: conditions.relay_faults[event.bay] = RelayFault::kStuckOpen; break;
    case Action::kRelayOk: conditions.relay_faults[event.bay] = RelayFault::kNone; break;
    case Action::kSpikes: conditions.spike_share = event.share; break;
    case Action::kConverterDead: conditions.converter_dead = true; break;
    case Action::kConverterOk: conditions.converter_dead = false; break;
    case Action::kCurrentSensorStuck: conditions.current_sensor_stuck = true; break;
    case Action::kCurrentSensorOk: conditions.current_sensor_stuck = false; break;
    default: break;
  }
}

}  // namespace

EventPlayer::EventPlayer(const Scenario& scenario, Board& board, FirmwareView& view, Recorder& recorder,
                         Hooks hooks)
    : events_{scenario.events},
      armed_(events_.size()),
      board_{board},
      view_{view},
      recorder_{recorder},
      hooks_{std::move(hooks)},
      random_{scenario.seed, 2} {}

void EventPlayer::Arm(std::optional<State> state) {
  for (std::size_t source = 0; source < events_.size(); ++source) {
    if (armed_[source] || events_[source].after != state) continue;
    armed_[source] = true;
    Repeat(source, board_.chip().now() + FromSeconds(events_[source].at_s), 0);
  }
}

void EventPlayer::Later(Duration time, std::function<void()> task) {
  ++pending_;
  hooks_.schedule(time, [this, task = std::move(task)] {
    task();
    --pending_;
    last_event_ = board_.chip().now();
  });
}

void EventPlayer::Repeat(std::size_t source, Duration first, int done) {
  if (done >= events_[source].count) return;
  Later(first + FromSeconds(done * events_[source].every_s), [this, source, first, done] {
    Do(events_[source], source);
    Repeat(source, first, done + 1);
  });
}

void EventPlayer::Do(const Event& event, std::optional<std::size_t> source) {
  last_event_ = board_.chip().now();
  const Event undoing = Undoing(event);
  const bool arrives = event.action == Action::kInsert && (event.pack || !board_.slot(event.bay).inserted());
  recorder_.AddEvent(Describe(event), source, true);
  if (event.action == Action::kInsert && event.pack) {
    recorder_.OnStep();
    board_.Change([&](Conditions&, PerBay<Slot>& slots) { slots[event.bay].Load(*event.pack); });
  }
  Apply(event);
  if (arrives && board_.slot(event.bay).inserted()) recorder_.OnInsertion(event.bay, event.pack.has_value());
  if (event.bounce_ms > 0) Chatter(event, undoing);
  if (event.for_s && FactsOf(event.action).can_end) {
    Later(last_event_ + FromSeconds(*event.for_s), [this, undoing] { Do(undoing, std::nullopt); });
  }
}

// The event that brings back how things stand now.
Event EventPlayer::Undoing(const Event& event) const {
  Event undoing{.action = event.action, .bay = event.bay, .share = board_.conditions().spike_share};
  if (event.for_s) undoing.bounce_ms = event.bounce_ms;
  if (const auto condition = ConditionOf(event.action)) undoing.value = board_.conditions().*condition;
  const BaySpec& spec = board_.slot(event.bay).spec();
  switch (event.action) {
    case Action::kRemove: undoing.action = Action::kInsert; break;
    case Action::kInsert: undoing.action = Action::kRemove; break;
    case Action::kShort: undoing.action = Action::kShortEnds; break;
    case Action::kNtcOpen:
    case Action::kNtcShort:
    case Action::kNtcOk: undoing.action = ActionFor(spec.ntc); break;
    case Action::kContact: undoing.value = spec.contact_mohm; break;
    case Action::kRelayStuckClosed:
    case Action::kRelayStuckOpen: undoing.action = Action::kRelayOk; break;
    case Action::kConverterDead: undoing.action = Action::kConverterOk; break;
    case Action::kCurrentSensorStuck: undoing.action = Action::kCurrentSensorOk; break;
    default: break;
  }
  return undoing;
}

void EventPlayer::Chatter(const Event& event, const Event& undoing) {
  const Duration end = board_.chip().now() + FromSeconds(event.bounce_ms / 1000);
  Duration time = board_.chip().now();
  while (time < end) {
    for (const Event* flip : {&undoing, &event}) {
      time = std::min(end, time + FromSeconds(random_.Uniform(kShortestBounceS, kLongestBounceS)));
      Later(time, [this, flip = *flip] { Apply(flip); });
    }
  }
}

void EventPlayer::Apply(const Event& event) {
  if (event.action == Action::kMaster || event.action == Action::kConsole) {
    hooks_.talk(event);
  } else if (event.action >= Action::kReset) {
    ApplyToChip(event);
  } else {
    board_.Change([&](Conditions& conditions, PerBay<Slot>& slots) {
      ApplyToBoard(event, conditions, slots[event.bay]);
    });
  }
}

void EventPlayer::ApplyToChip(const Event& event) {
  Microcontroller& chip = board_.chip();
  const auto byte = static_cast<std::uint8_t>(event.value);
  switch (event.action) {
    case Action::kReset: chip.Reset(); break;
    case Action::kHang: chip.HangMainLoop(); break;
    case Action::kAdcInterruptDead: chip.KillInterrupt(Vector::kAdc); break;
    case Action::kCorruptState: view_.CorruptState(byte); break;
    case Action::kEepromErase: std::ranges::fill(chip.eeprom(), kErased); break;
    case Action::kEepromPoke:  // The smaller part ignores the top bit of an address.
      chip.eeprom()[static_cast<std::size_t>(event.address) % chip.eeprom().size()] = byte;
      break;
    default: break;
  }
}

}  // namespace bc100::sim
