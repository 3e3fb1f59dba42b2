// Writes a RunRecord from what the board and the firmware do.
#pragma once

#include <functional>
#include <vector>

#include "sim/bench/firmware_view.h"
#include "sim/board/board.h"
#include "sim/judge/invariants.h"
#include "sim/judge/service.h"
#include "sim/record/run_record.h"

namespace bc100::sim {

class Recorder {
 public:
  Recorder(const Board& board, const FirmwareView& view, const std::optional<Settings>& settings,
           bool judges_service);

  /// After each Board::StepCells() that ends a step, and before the state that it ran in is left.
  void OnStep();
  /// After the OnStep() that ends a second.
  const Sample& TakeSample();
  /// True if the state is new.
  bool OnFirmwareChange();
  void OnDuty(double duty);
  void OnRelay(Bay bay, bool closed, double amps);
  void OnLed(bool on) { record_.led_flashes += on ? 1 : 0; }
  void OnReset(ResetCause cause);
  void OnInsertion(Bay bay, bool is_another_pack = true);
  /// When the charger has nothing more to do.
  void OnEnd();
  /// Times the PWM's reaction too, if `timed`.
  void AddEvent(const std::string& text, std::optional<std::size_t> source, bool timed);

  /// With the totals brought up to now.
  RunRecord& Total();
  [[nodiscard]] const std::vector<StateChange>& states() const { return record_.states; }
  [[nodiscard]] std::optional<Duration> last_pwm_off() const { return last_pwm_off_; }
  /// When current last flowed, maintenance and probes aside.
  [[nodiscard]] Duration last_work() const { return last_work_; }

 private:
  [[nodiscard]] double now_s() const { return ToSeconds(board_.chip().now()); }
  void JudgeService(void (Service::*judge)(double, Bay, const BayService&));
  void StepBay(Bay bay, double seconds);
  void EnterState(State state);
  void NoteReason(std::optional<Bay> bay, Reason reason, Reason& last);
  void AccountAwakeTime();
  void WriteReactions();
  void CheckChips();
  void TotalBay(Bay bay);
  void Keep(const Sample& sample);

  const Board& board_;
  const FirmwareView& view_;
  Invariants invariants_;
  std::optional<Service> service_;
  double highest_supply_mv_ = 0;
  RunRecord record_;

  State state_ = State::kInit;
  bool maintenance_ = false;
  bool started_ = false;
  Reason fault_ = Reason::kNone;
  PerBay<Reason> reasons_;
  std::optional<Bay> served_;

  Duration stepped_at_{};
  PerBay<double> stepped_in_mas_;
  Duration last_work_{};

  Sample sample_;
  PerBay<Meters> sampled_meters_;
  double sampled_duty_seconds_ = 0;
  std::uint64_t seconds_ = 0;
  std::uint64_t seconds_per_kept_sample_ = 1;

  Duration awake_accounted_at_{};
  std::uint64_t awake_cycles_ = 0;

  bool pwm_on_ = false;
  std::optional<Duration> last_pwm_off_;
  std::vector<std::size_t> awaiting_reaction_;
};

}  // namespace bc100::sim
