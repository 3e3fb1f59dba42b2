#include "test/sim/shrink/differential.h"

#include <algorithm>
#include <random>

namespace bc100::test {
namespace {

constexpr unsigned kSramStart = 0x60, kUsiOverflowVector = 8, kAdcVector = 11, kConversionsPerTick = 10;

struct Case {
  CoreState plain;
  CoreState shrunk;
  Inputs inputs;
  std::vector<std::array<uint8_t, 2>> comparisons;
  uint32_t way = 0;                  ///< In the plain code, which this case was the first to take.
  std::vector<unsigned> counters{};  ///< The addresses of the bytes that its run raised by one.
};

class Fuzzer {
 public:
  explicit Fuzzer(const Experiment& experiment)
      : plain_(experiment.plain, 4),
        shrunk_(experiment.shrunk, 2),
        random_(experiment.seed),
        mutates_only_inputs_(experiment.mutates_only_inputs) {
    for (const auto& [name, symbol] : experiment.plain.symbols) {
      if (name.starts_with("__vector_") && symbol.is_function) {
        vectors_.push_back(static_cast<unsigned>(std::stoi(name.substr(9))));
      }
    }
    for (unsigned at = kFirstGpior; at < kFirstGpior + kGpiors; ++at) variables_.push_back(at);
    for (unsigned at = kSramStart; at < plain_.statics_end(); ++at) variables_.push_back(at);
  }

  Finding Run(const Experiment& experiment) {
    Case reset;
    reset.plain.data.fill(0xC3);
    reset.shrunk.data.fill(0x3C);
    Try(reset);
    for (const Inputs& sample : experiment.samples) {
      reset.inputs = sample;
      Try(reset, true);
    }
    if (corpus_.empty() && finding_.difference.empty()) finding_.difference = "plain: " + plain_.trouble();
    for (int trial = 0; trial < experiment.trials && finding_.difference.empty(); ++trial) {
      Case next = Pick();
      if (!experiment.samples.empty() && Random(4) == 0)
        Borrow(next, experiment.samples[Random(experiment.samples.size())]);
      const bool wound_on = !mutates_only_inputs_ && Random(8) == 0 && WindOn(next);
      for (size_t count = wound_on ? Random(2) : size_t{1} << Random(6); count > 0; --count) Mutate(next);
      Try(next);
    }
    CountCoverage();
    finding_.stack_bytes = shrunk_.main_stack_bytes() + shrunk_.handler_stack_bytes();
    return finding_;
  }

 private:
  size_t Random(size_t bound) { return random_() % bound; }

  /// Favours the cases whose code has run least.
  const Case& Pick() {
    const Case* best = &corpus_[Random(corpus_.size())];
    for (size_t rivals = Random(12); rivals > 0; --rivals) {
      const Case& rival = corpus_[Random(corpus_.size())];
      if (plain_.ways()[rival.way] < plain_.ways()[best->way]) best = &rival;
    }
    return *best;
  }

  /// Mutation alone would seldom find a right CRC.
  void Borrow(Case& next, const Inputs& sample) {
    constexpr std::array<size_t, 5> kParts{Inputs::kAdc, Inputs::kLinkCount, Inputs::kOneWire,
                                           Inputs::kEeprom, sizeof(Inputs)};
    const size_t part = Random(kParts.size() - 1);
    std::copy_n(&sample.bytes[kParts[part]], kParts[part + 1] - kParts[part],
                &next.inputs.bytes[kParts[part]]);
  }

  /// Sets a counter to one short of a value that it was compared with. Timers nest, and mutation alone would
  /// seldom have them all run out together.
  bool WindOn(Case& next) {
    if (next.counters.empty()) return false;
    const unsigned at = next.counters[Random(next.counters.size())];
    std::vector<uint8_t> limits{0};
    for (const auto& [counted, limit] : next.comparisons) {
      if (counted == static_cast<uint8_t>(next.plain.data[at] + 1)) limits.push_back(limit);
    }
    next.plain.data[at] = next.shrunk.data[at] = static_cast<uint8_t>(limits[Random(limits.size())] - 1);
    return true;
  }

  std::vector<unsigned> CountersRaised(const CoreState& before, const CoreState& after) const {
    std::vector<unsigned> counters = variables_;
    std::erase_if(counters,
                  [&](unsigned at) { return after.data[at] != static_cast<uint8_t>(before.data[at] + 1); });
    return counters;
  }

  void Mutate(Case& next) {
    const size_t variables = mutates_only_inputs_ ? 0 : variables_.size();
    const size_t places = variables + (Random(3) == 0 ? next.inputs.bytes.size() : Inputs::kEeprom);
    const auto byte = [&](size_t place) -> uint8_t& {
      return place < variables ? next.plain.data[variables_[place]] : next.inputs.bytes[place - variables];
    };
    size_t place = Random(places);
    const std::array<size_t, 8> values{0,
                                       0xFF,
                                       Random(4),
                                       Random(16),
                                       Random(256),
                                       Random(256),
                                       byte(place) ^ (1U << Random(8)),
                                       byte(place) + Random(5) - 2};
    size_t value = values[Random(values.size())];
    if (!next.comparisons.empty() && Random(3) == 0) {
      // Gives some byte that equals one side of a comparison the value of the other side.
      const auto& sides = next.comparisons[Random(next.comparisons.size())];
      const size_t side = Random(2);
      for (size_t i = 0; i < places && byte(place) != sides[side]; ++i) place = (place + 1) % places;
      value = sides[1 - side] - Random(4) / 3;
    }
    for (size_t count = Random(4) == 0 ? 2 : 1; count > 0 && place < places; --count, ++place) {
      byte(place) = static_cast<uint8_t>(value);
      if (place < variables) next.shrunk.data[variables_[place]] = byte(place);
    }
  }

  void Wake(BareCore& core) const {
    for (const unsigned vector : vectors_) {
      unsigned count = vector == kAdcVector ? kConversionsPerTick : 1;
      if (vector == kUsiOverflowVector) count = core.inputs().bytes[Inputs::kLinkCount] % 16U;
      while (count-- > 0) core.Interrupt(vector);
    }
  }

  std::string Difference() const {
    if (!shrunk_.trouble().empty()) return shrunk_.trouble();
    if (mutates_only_inputs_ && plain_.handler_trespassed()) return "a handler touches bc100_charger";
    const auto &expected = plain_.effects(), &actual = shrunk_.effects();
    const auto [one, other] = std::ranges::mismatch(expected, actual);
    if (one != expected.end() || other != actual.end()) {
      const auto show = [](const Effect& e) {
        return std::string{e.kind, ' '} + std::to_string(e.what) + "=" + std::to_string(e.value);
      };
      return "effect " + (one == expected.end() ? "none" : show(*one)) + " became " +
             (other == actual.end() ? "none" : show(*other));
    }
    const CoreState plain = plain_.state(), shrunk = shrunk_.state();
    for (const unsigned at : variables_) {
      if (plain.data[at] != shrunk.data[at]) return "the variable at " + std::to_string(at) + " differs";
    }
    return "";
  }

  /// Runs both for a few wake-ups, and keeps the states before and after any that does something new.
  void Try(Case now, bool keep = false) {
    for (size_t wakes = 1 + Random(3); wakes > 0 && finding_.difference.empty(); --wakes) {
      const bool from_reset = now.plain.pc == 0;
      const auto run = [&](BareCore& core, const CoreState& state) {
        core.Start(state, now.inputs);
        if (!from_reset) Wake(core);
        core.RunToSleep();
      };
      const unsigned ways = plain_.way_count() + shrunk_.way_count();
      run(plain_, now.plain);
      if (!plain_.trouble().empty()) return;
      run(shrunk_, now.shrunk);
      ++finding_.compared;
      finding_.difference = Difference();
      keep |= plain_.way_count() + shrunk_.way_count() > ways;
      if (keep) {
        now.comparisons = plain_.comparisons();
        now.way = plain_.newest_way();
        now.counters = CountersRaised(now.plain, plain_.state());
        corpus_.push_back(now);
      }
      now = {plain_.state(), shrunk_.state(), plain_.inputs(), now.comparisons, now.way};
      if (keep) corpus_.push_back(now), ++wakes;
      keep = false;
    }
  }

  void CountCoverage() {
    const sim::Firmware& firmware = shrunk_.firmware();
    for (uint32_t at = firmware.symbols.at("__ctors_end").address; at < firmware.symbols.at("_etext").address;
         at += 2) {
      ++finding_.instructions;
      (shrunk_.ways()[at] + shrunk_.ways()[at + 1] == 0 ? finding_.never_run : finding_.run).push_back(at);
      const bool lds_or_sts = (firmware.flash[at + 1] & 0xFC) == 0x90 && (firmware.flash[at] & 0x0F) == 0;
      if (lds_or_sts) at += 2;
    }
  }

  BareCore plain_;
  BareCore shrunk_;
  std::mt19937 random_;
  bool mutates_only_inputs_;
  std::vector<unsigned> vectors_;
  std::vector<unsigned> variables_;  ///< The address of each byte.
  std::vector<Case> corpus_;
  Finding finding_;
};

}  // namespace

Experiment LoadPair(const std::string& name) {
  constexpr std::array<sim::ElfTarget, 1> kLarge{{{"attiny167", 35, 0x4000, 512}}};
  constexpr std::array<sim::ElfTarget, 1> kSmall{{{"attiny", 25, 0x2000, 512}}};
  return {.plain = sim::LoadElfFor(name + ".plain.elf", kLarge).firmware,
          .shrunk = sim::LoadElfFor(name + ".unchecked.elf", kSmall).firmware};
}

Finding Compare(const Experiment& experiment) { return Fuzzer(experiment).Run(experiment); }

}  // namespace bc100::test
