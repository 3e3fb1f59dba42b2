#include "sim/mcu/vcd_writer.h"

#include <stdexcept>

namespace bc100::sim::mcu {
namespace {

const char* Timescale(Time resolution) {
  Time::rep unit = 1;
  for (const char* name : {"1 ns", "10 ns", "100 ns", "1 us", "10 us", "100 us", "1 ms"}) {
    if (resolution.count() == unit) return name;
    unit *= 10;
  }
  throw std::invalid_argument("a VCD's resolution must be a power of ten, from 1 ns to 1 ms");
}

std::string Identifier(size_t signal) {
  const std::string last(1, static_cast<char>('a' + signal % 26));
  return signal < 26 ? last : Identifier(signal / 26) + last;
}

}  // namespace

VcdWriter::VcdWriter(const std::string& path, std::vector<Attiny::TracedPin> pins,
                     const std::vector<std::string>& wires, Time resolution, const Scheduler& scheduler,
                     const Ports& ports)
    : file_(path),
      pins_(std::move(pins)),
      wires_(wires.size()),
      resolution_(resolution),
      scheduler_(scheduler),
      ports_(ports) {
  file_.stream() << "$timescale " << Timescale(resolution) << " $end\n$scope module attiny $end\n";
  for (size_t i = 0; i < pins_.size() + wires.size(); ++i) {
    const std::string& name = i < pins_.size() ? pins_[i].name : wires[i - pins_.size()];
    file_.stream() << "$var wire 1 " << Identifier(i) << ' ' << name << " $end\n";
  }
  file_.stream() << "$upscope $end\n$enddefinitions $end\n";
  Record(~PinSet{0});
  for (size_t i = 0; i < wires_.size(); ++i) WriteLevel(pins_.size() + i, false);
}

void VcdWriter::Record(PinSet changed) {
  for (size_t i = 0; i < pins_.size(); ++i) {
    if ((changed & SetOf(pins_[i].pin)) != 0) WriteLevel(i, ports_.is_high(pins_[i].pin));
  }
}

void VcdWriter::SetWire(size_t index, bool high) {
  if (wires_.at(index) == high) return;
  wires_[index] = high;
  WriteLevel(pins_.size() + index, high);
}

// A decoder needs a last stamp to see the last edge.
void VcdWriter::Finish() {
  Stamp(step() + 1);
  file_.Commit();
}

void VcdWriter::WriteLevel(size_t signal, bool high) {
  Stamp(step());
  file_.stream() << (high ? '1' : '0') << Identifier(signal) << '\n';
}

void VcdWriter::Stamp(int64_t step) {
  if (step <= last_step_) return;
  last_step_ = step;
  file_.stream() << '#' << step << '\n';
}

}  // namespace bc100::sim::mcu
