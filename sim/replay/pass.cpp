#include "sim/replay/pass.h"

#include <algorithm>
#include <atomic>
#include <chrono>
#include <future>
#include <mutex>
#include <numeric>

#include "formats/input_error.h"

namespace bc100::sim {
namespace {

/// So that no core is left alone with a long log at the end.
std::vector<std::size_t> LongestFirst(std::span<const IndexedLog> logs) {
  std::vector<std::size_t> order(logs.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::sort(order, std::greater{},
                    [&](std::size_t i) { return logs[i].curve.end().charge_mas / logs[i].pack.current_ma; });
  return order;
}

}  // namespace

void CheckPacks(std::span<const IndexedLog> logs, const std::string& profile) {
  for (const IndexedLog& log : logs) {
    try {
      ReplayImage(log.pack, profile);
    } catch (const formats::InputError& error) {
      throw formats::InputError(log.name, error.what());
    }
  }
}

Pass ReplayAll(std::span<const IndexedLog> logs, const ReplayOptions& options, unsigned threads) {
  const auto start = std::chrono::steady_clock::now();
  const std::vector<std::size_t> order = LongestFirst(logs);
  Pass pass;
  pass.stops.resize(logs.size());
  std::mutex pass_mutex;
  std::atomic<std::size_t> next = 0;

  const auto work = [&] {
    for (std::size_t turn = next++; turn < order.size(); turn = next++) {
      const IndexedLog& log = logs[order[turn]];
      const Replayed replayed = Replay(log.curve, log.pack, options);
      const std::lock_guard lock{pass_mutex};
      pass.stops[order[turn]] = replayed.stop;
      pass.simulated_s += replayed.record.simulated_s;
      if (replayed.record.crash) pass.crashes.push_back(log.name + ": " + *replayed.record.crash);
    }
  };
  std::vector<std::future<void>> workers;
  for (unsigned i = 0; i < threads; ++i) workers.push_back(std::async(std::launch::async, work));
  for (std::future<void>& worker : workers) worker.get();

  pass.wall_s = ToSeconds(std::chrono::steady_clock::now() - start);
  return pass;
}

}  // namespace bc100::sim
