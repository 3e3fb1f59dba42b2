// Pin levels as a Value Change Dump. simavr's writer counts in cycles of one fixed clock, at a fixed 10 ns.
#pragma once

#include <string>
#include <vector>

#include "formats/output_file.h"
#include "sim/mcu/attiny.h"
#include "sim/mcu/ports.h"
#include "sim/mcu/scheduler.h"

namespace bc100::sim::mcu {

class VcdWriter {
 public:
  /// `resolution` is a power of ten, from 1 ns to 1 ms.
  VcdWriter(const std::string& path, std::vector<Attiny::TracedPin> pins,
            const std::vector<std::string>& wires, Time resolution, const Scheduler& scheduler,
            const Ports& ports);

  void Record(PinSet changed);
  void SetWire(size_t index, bool high);
  /// Ends the trace and puts the file in place. Throws formats::InputError if it could not be written.
  void Finish();

 private:
  void WriteLevel(size_t signal, bool high);
  void Stamp(int64_t step);
  int64_t step() const { return scheduler_.now() / resolution_; }

  formats::OutputFile file_;
  std::vector<Attiny::TracedPin> pins_;
  std::vector<bool> wires_;
  Time resolution_;
  const Scheduler& scheduler_;
  const Ports& ports_;
  int64_t last_step_ = -1;
};

}  // namespace bc100::sim::mcu
