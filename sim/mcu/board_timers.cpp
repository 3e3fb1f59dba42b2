#include "sim/mcu/board_timers.h"

#include <algorithm>

namespace bc100::sim::mcu {

BoardTimers::BoardTimers(Scheduler& scheduler) : scheduler_(scheduler) {
  scheduler_.SetHandler(Event::kBoard, [this] { Fire(); });
}

uint64_t BoardTimers::Add(Time when, std::function<void()> callback) {
  heap_.push_back({when, ++last_id_, std::move(callback)});
  std::push_heap(heap_.begin(), heap_.end(), Later);
  if (heap_.front().id == last_id_) Arm();
  return last_id_;
}

void BoardTimers::Cancel(uint64_t id) {
  if (std::erase_if(heap_, [id](const Timer& timer) { return timer.id == id; }) == 0) return;
  std::make_heap(heap_.begin(), heap_.end(), Later);
  Arm();
}

void BoardTimers::Arm() {
  if (heap_.empty()) {
    scheduler_.Cancel(Event::kBoard);
  } else {
    scheduler_.AtTime(Event::kBoard, heap_.front().when);
  }
}

void BoardTimers::Fire() {
  std::pop_heap(heap_.begin(), heap_.end(), Later);
  const std::function<void()> callback = std::move(heap_.back().callback);
  heap_.pop_back();
  Arm();
  callback();
}

}  // namespace bc100::sim::mcu
