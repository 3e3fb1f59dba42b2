#include "sim/bench/recorder.h"

#include <fmt/core.h>

#include <algorithm>
#include <numeric>
#include <utility>

#include "sim/bench/ending.h"
#include "sim/scenario/words.h"

namespace bc100::sim {
namespace {

using namespace std::chrono_literals;

constexpr Duration kLongerThanAPause = 100ms;

const char* Name(ResetCause cause) {
  switch (cause) {
    case ResetCause::kPowerOn: return "power-on";
    case ResetCause::kExternal: return "the RESET pin";
    case ResetCause::kBrownOut: return "brown-out";
    case ResetCause::kWatchdog: return "the watchdog";
  }
  return "an unknown cause";
}

}  // namespace

Recorder::Recorder(const Board& board, const FirmwareView& view, const std::optional<Settings>& settings,
                   bool judges_service)
    : board_{board}, view_{view}, invariants_{settings} {
  if (judges_service) service_.emplace(invariants_, LongerThanAnyLook(board));
}

void Recorder::OnStep() {
  const Duration now = board_.chip().now();
  const double seconds = ToSeconds(now - stepped_at_);
  stepped_at_ = now;
  for (const Bay bay : kBays) StepBay(bay, seconds);
  if (board_.load_on()) last_work_ = now;
}

void Recorder::StepBay(Bay bay, double seconds) {
  const Slot& slot = board_.slot(bay);
  if (slot.pack() == nullptr) return;
  const double in_mas = slot.meters().in_mas - stepped_in_mas_[bay];
  stepped_in_mas_[bay] = slot.meters().in_mas;

  BayResult& result = record_.bays[bay];
  const bool charging = state_ >= State::kPrequal && state_ <= State::kTrickleCharge;
  if (maintenance_) result.maintenance_mah += in_mas / 3600;
  if (board_.relay_driven(bay) && (charging || state_ == State::kDischarge)) served_ = bay;
  if (board_.relay_driven(bay) && state_ == State::kFastCharge) result.fast_charge_s += seconds;
  if (in_mas > 0 && charging && !maintenance_) last_work_ = stepped_at_;
  if (service_ && board_.relay_driven(bay) && slot.inserted()) service_->OnLook(bay, slot.pack()->emf_mv());

  invariants_.OnStep(
      now_s(), bay,
      {.seconds = seconds,
       .in_mas = in_mas,
       .temp_c = slot.pack()->temp_c(),
       .ntc_c = slot.ntc_c(),
       .highest_cell_mv = in_mas > 0 && seconds > 0 ? slot.pack()->HighestCellMv(in_mas / seconds) : 0,
       .capacity_mah = slot.pack()->capacity_mah(),
       .charge_percent = slot.pack()->charge_percent(),
       .state = state_,
       .maintenance = maintenance_,
       .relay_driven = board_.relay_driven(bay)});
}

const Sample& Recorder::TakeSample() {
  const bool only_b = board_.slot(Bay::kB).inserted() && !board_.slot(Bay::kA).inserted();
  sample_ = {.time_s = static_cast<double>(++seconds_),
             .state = state_,
             .bay = served_.value_or(only_b ? Bay::kB : Bay::kA),
             .bays = {},
             .supply_mv = static_cast<float>(board_.conditions().supply_mv),
             .duty = static_cast<float>(board_.duty_seconds() - sampled_duty_seconds_),
             .status = view_.kept_status()};
  sampled_duty_seconds_ = board_.duty_seconds();

  for (const Bay bay : kBays) {
    const Slot& slot = board_.slot(bay);
    if (slot.pack() == nullptr) continue;
    const Meters& now = slot.meters();
    const Meters before = std::exchange(sampled_meters_[bay], now);
    const double connected_s = now.connected_s - before.connected_s;
    sample_.bays[bay] = {
        .present = slot.inserted(),
        .voltage_mv = static_cast<float>(
            connected_s > 0 ? (now.millivolt_seconds - before.millivolt_seconds) / connected_s : 0),
        .current_ma = static_cast<float>(now.in_mas - before.in_mas - (now.out_mas - before.out_mas)),
        .temp_c = static_cast<float>(slot.pack()->temp_c()),
        .charge_percent = static_cast<float>(slot.pack()->charge_percent()),
        .charge_in_mah = static_cast<float>(now.in_mas / 3600)};
  }
  Keep(sample_);
  JudgeService(&Service::OnSecond);
  if (board_.duty() > 0 || seconds_ % 64 == 0) CheckChips();
  return sample_;
}

void Recorder::OnEnd() { JudgeService(&Service::OnEnd); }

void Recorder::JudgeService(void (Service::*judge)(double, Bay, const BayService&)) {
  if (!service_ || board_.chip().state() == CpuState::kOff) return;
  const double supply_mv = board_.conditions().supply_mv;
  highest_supply_mv_ = std::max(highest_supply_mv_, supply_mv);
  for (const Bay bay : kBays) {
    const Slot& slot = board_.slot(bay);
    if (!slot.inserted()) continue;
    const BayService now{.charge_percent = slot.pack()->charge_percent(),
                         .emf_mv = slot.pack()->emf_mv(),
                         .shown = view_.kept_status().bays[Index(bay)],
                         .out_of_sight = board_.relay_driven(bay == Bay::kA ? Bay::kB : Bay::kA),
                         .supply_has_sagged = supply_mv < highest_supply_mv_,
                         .long_stored = slot.spec().pack.long_stored};
    std::invoke(judge, *service_, now_s(), bay, now);
  }
}

void Recorder::Keep(const Sample& sample) {
  if (seconds_ % seconds_per_kept_sample_ != 0) return;
  std::vector<Sample>& samples = record_.samples;
  samples.push_back(sample);
  if (samples.size() < RunRecord::kMaxSamples) return;
  seconds_per_kept_sample_ *= 2;
  std::erase_if(samples, [this](const Sample& kept) {
    return static_cast<std::uint64_t>(kept.time_s) % seconds_per_kept_sample_ != 0;
  });
}

bool Recorder::OnFirmwareChange() {
  const Status& status = view_.kept_status();
  NoteReason(std::nullopt, status.charger.fault, fault_);
  for (const Bay bay : kBays) NoteReason(bay, status.bays[Index(bay)].reason, reasons_[bay]);
  if (view_.state() == state_) return false;
  EnterState(view_.state());
  return true;
}

void Recorder::EnterState(State state) {
  AccountAwakeTime();
  invariants_.OnFreshStart();
  const Status& status = view_.kept_status();
  Bay bay = status.charger.active_bay == 0 ? Bay::kA : Bay::kB;
  if (board_.relay_driven(Bay::kA) != board_.relay_driven(Bay::kB)) {
    bay = board_.relay_driven(Bay::kA) ? Bay::kA : Bay::kB;
  }
  // A top-off follows the fast charge at once, or goes on after BATCON. Any other TRICKLECHARGE is a pulse.
  maintenance_ = state == State::kTrickleCharge && state_ != State::kFastCharge && state_ != State::kBatCon;
  if (state == State::kPrequal || state == State::kDischarge) last_work_ = board_.chip().now();
  if (state == State::kFastCharge) ++record_.bays[bay].fast_charges;
  state_ = state;
  record_.states.push_back({now_s(), state, bay});
}

void Recorder::NoteReason(std::optional<Bay> bay, Reason reason, Reason& last) {
  if (reason == last) return;
  last = reason;
  record_.reasons.push_back({now_s(), bay, reason});
  if (bay && reason != Reason::kNone) record_.bays[*bay].reason = reason;
}

void Recorder::OnDuty(double duty) {
  if ((duty > 0) == pwm_on_) return;
  const Duration now = board_.chip().now();
  if (pwm_on_) {
    last_pwm_off_ = now;
  } else if (now - last_pwm_off_.value_or(Duration{}) >= kLongerThanAPause) {
    WriteReactions();
    awaiting_reaction_.clear();
  }
  pwm_on_ = duty > 0;
}

void Recorder::WriteReactions() {
  for (const std::size_t index : awaiting_reaction_) {
    EventRecord& event = record_.events[index];
    event.reaction_ms.reset();
    if (pwm_on_) continue;
    event.reaction_ms = std::max(0.0, ToSeconds(last_pwm_off_.value_or(Duration{})) - event.at_s) * 1000;
  }
}

void Recorder::AddEvent(const std::string& text, std::optional<std::size_t> source, bool timed) {
  const bool was_on = pwm_on_ || (last_pwm_off_ && board_.chip().now() - *last_pwm_off_ < kLongerThanAPause);
  if (timed && was_on) awaiting_reaction_.push_back(record_.events.size());
  record_.events.push_back({.at_s = now_s(), .text = text, .source = source, .pwm_was_on = was_on});
}

void Recorder::OnRelay(Bay bay, bool closed, double amps) {
  const Slot& slot = board_.slot(bay);
  // A reversed pack drives its own current through the freewheel diode, and only the relay can end that.
  if (!slot.inserted() || !slot.spec().pack.reversed) invariants_.OnRelay(now_s(), bay, closed, amps * 1000);
  if (!closed) return;
  ++record_.bays[bay].relay_closures;
  OnStep();
  invariants_.OnFreshStart();

  const Bay other = bay == Bay::kA ? Bay::kB : Bay::kA;
  const bool both_driven = board_.relay_driven(bay) && board_.relay_driven(other);
  if (board_.relay_closed(other) && (both_driven || (slot.inserted() && board_.slot(other).inserted()))) {
    invariants_.Report(now_s(), Invariant::kBothRelays, Bay::kA, "both relays were closed at once");
  }
}

void Recorder::OnReset(ResetCause cause) {
  if (std::exchange(started_, true)) {
    ++record_.resets;
    if (cause == ResetCause::kWatchdog) ++record_.watchdog_resets;
    AddEvent(fmt::format("restart by {}", Name(cause)), std::nullopt, false);
  }
  EnterState(State::kInit);
}

void Recorder::OnInsertion(Bay bay, bool is_another_pack) {
  const BaySpec& spec = board_.slot(bay).spec();
  invariants_.OnInsertion(bay, spec);
  if (service_) {
    service_->OnInsertion(bay, {.sound = spec.sound,
                                .shown = view_.kept_status().bays[Index(bay)].phase,
                                .is_another = is_another_pack,
                                .emf_mv = board_.slot(bay).pack()->emf_mv()});
  }
  record_.bays[bay].used = true;
  record_.bays[bay].pack = Describe(spec.pack);
}

void Recorder::AccountAwakeTime() {
  const Microcontroller& chip = board_.chip();
  const std::uint64_t cycles = chip.statistics().awake_cycles;
  if (cycles < awake_cycles_) awake_cycles_ = 0;  // A test has cleared the statistics.
  StateTime& time = record_.time_in[static_cast<std::size_t>(state_)];
  time.total_s += ToSeconds(chip.now() - std::exchange(awake_accounted_at_, chip.now()));
  time.awake_s += static_cast<double>(cycles - std::exchange(awake_cycles_, cycles)) / chip.clock_hz();
}

void Recorder::CheckChips() {
  const ChipStatistics statistics = board_.chip().statistics();
  if (statistics.stack_bytes > record_.stack_bytes) {
    record_.stack_bytes = statistics.stack_bytes;
    record_.stack_margin_bytes = statistics.lowest_stack_pointer + 1 - view_.static_data_end();
    invariants_.OnStackMargin(now_s(), record_.stack_margin_bytes);
  }
  for (const Bay bay : kBays) {
    const Ds2502* const ds2502 = board_.slot(bay).ds2502();
    if (ds2502 == nullptr || ds2502->violations().empty()) continue;
    const TimingViolation& first = ds2502->violations().front();
    invariants_.Report(first.at_us * 1e-6, Invariant::kOneWireTiming, bay, first.what);
  }
}

void Recorder::TotalBay(Bay bay) {
  BayResult& result = record_.bays[bay];
  result.phase = record_.status.bays[Index(bay)].phase;
  const Slot& slot = board_.slot(bay);
  if (slot.pack() == nullptr) return;
  const Extremes extremes = slot.whole_run();
  result.capacity_mah = slot.pack()->capacity_mah();
  result.charge_in_mah = slot.meters().in_mas / 3600;
  result.charge_out_mah = slot.meters().out_mas / 3600;
  result.charge_percent = slot.pack()->charge_percent();
  result.max_temp_c = extremes.max_temp_c;
  result.min_mv = extremes.min_mv;
  result.max_mv = extremes.max_mv;
  result.peak_ma = extremes.peak_ma;
}

RunRecord& Recorder::Total() {
  AccountAwakeTime();
  WriteReactions();
  CheckChips();
  record_.status = view_.status();
  for (const Bay bay : kBays) TotalBay(bay);
  record_.violations = invariants_.violations();

  const std::span<const std::uint32_t> writes = board_.chip().eeprom_writes();
  record_.eeprom_writes = std::accumulate(writes.begin(), writes.end(), std::uint64_t{0});
  record_.eeprom_max_writes = std::ranges::max(writes);

  StateTime whole{.total_s = now_s()};
  for (const StateTime& time : record_.time_in) whole.awake_s += time.awake_s;
  record_.simulated_s = whole.total_s;
  record_.awake_percent = whole.awake_percent();
  return record_;
}

}  // namespace bc100::sim
