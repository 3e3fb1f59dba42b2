#include "eeprom/ntc.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <vector>

#include "eeprom/board.h"

namespace bc100::eeprom {
namespace {

using formats::Toml;

constexpr double kKelvinAt0C = 273.15;
constexpr int kAccurateUpToC = 60;
constexpr double kAllowedErrorC = 0.5;
constexpr double kFirmwareStepC = 0.1;
constexpr int kLeastCountsAt0C = 256;
constexpr int kMostCountsAt0C = 1007;  // Nearer to full scale, the ADC's errors would make 0 C read as open.

const Layers::Keys kSuspects = {"ntc.table", "ntc.r25_ohm", "ntc.b_k", "ntc.pull_up_ohm"};

struct Point {
  double temp_c;
  double ohm;
};

/// A thermistor and its pull-up. Between and beyond the points, it follows the B equation.
struct Circuit {
  std::vector<Point> points;
  double pull_up_ohm;

  [[nodiscard]] double CountsAt(double temp_c) const {
    size_t upper = 1;
    while (upper + 1 < points.size() && points[upper].temp_c < temp_c) ++upper;
    const Point& cold = points[upper - 1];
    const Point& warm = points[upper];
    const auto inverse = [](double celsius) { return 1 / (celsius + kKelvinAt0C); };
    const double share =
        (inverse(temp_c) - inverse(cold.temp_c)) / (inverse(warm.temp_c) - inverse(cold.temp_c));
    return PulledUpCounts(cold.ohm * std::pow(warm.ohm / cold.ohm, share), pull_up_ohm);
  }
};

std::vector<Point> ReadBetaPoints(const Layers& keys) {
  if (!keys.Find("ntc.b_k")) keys.Fail({"ntc.r25_ohm"}, "needs b_k beside it: the B value in kelvin");
  if (!keys.Find("ntc.r25_ohm")) keys.Fail({"ntc.b_k"}, "needs r25_ohm beside it: the resistance at 25 C");
  const double r25_ohm = keys.Require("ntc.r25_ohm").AsNumber(100, 1e6);
  const double b_k = keys.Require("ntc.b_k").AsNumber(1000, 10000);
  return {{25, r25_ohm}, {50, r25_ohm * std::exp(b_k * (1 / (50 + kKelvinAt0C) - 1 / (25 + kKelvinAt0C)))}};
}

std::vector<Point> ReadTablePoints(const Toml& table) {
  std::vector<Point> points;
  for (const Toml& row : table.AsArray()) {
    const std::vector<Toml> pair = row.AsArray();
    if (pair.size() != 2) row.Fail("must hold pairs of [degrees C, ohms]");
    const Point point{pair[0].AsNumber(-80, 300), pair[1].AsNumber(1, 1e8)};
    if (!points.empty() && point.temp_c <= points.back().temp_c) {
      pair[0].Fail(
          fmt::format("is out of order: it follows {} C, and temperatures must rise", points.back().temp_c));
    }
    if (!points.empty() && point.ohm >= points.back().ohm) {
      pair[1].Fail(
          fmt::format("is out of order: it follows {} ohm, and an NTC's resistance falls as it warms",
                      points.back().ohm));
    }
    points.push_back(point);
  }
  if (points.empty() || points.front().temp_c > 0 || points.back().temp_c < kAccurateUpToC) {
    table.Fail(fmt::format("must cover 0 to {} C", kAccurateUpToC));
  }
  return points;
}

/// Each point is moved by half the sag of the chords beside it, which halves the interpolation's error.
NtcCounts Fit(const Circuit& circuit) {
  const auto sag = [&circuit](size_t step) {
    const auto from_c = static_cast<double>(step * kNtcStepC);
    return circuit.CountsAt(from_c + kNtcStepC / 2.0) -
           (circuit.CountsAt(from_c) + circuit.CountsAt(from_c + kNtcStepC)) / 2;
  };
  NtcCounts counts{};
  for (size_t i = 0; i < counts.size(); ++i) {
    const double shift = (sag(i == 0 ? 0 : i - 1) + sag(std::min<size_t>(i, kNtcSteps - 1))) / 4;
    counts.at(i) =
        static_cast<int>(std::lround(circuit.CountsAt(static_cast<double>(i * kNtcStepC)) + shift));
  }
  return counts;
}

double InterpolatedC(const NtcCounts& counts, double reading) {
  size_t step = 0;
  while (step + 1 < kNtcSteps && reading < counts.at(step + 1)) ++step;
  const double share = (counts.at(step) - reading) / (counts.at(step) - counts.at(step + 1));
  return (static_cast<double>(step) + share) * kNtcStepC;
}

double WorstErrorC(const Circuit& circuit, const NtcCounts& counts) {
  double worst_c = 0;
  for (int tenths = 0; tenths <= kAccurateUpToC * 10; ++tenths) {
    const double temp_c = tenths / 10.0;
    worst_c =
        std::max(worst_c, std::abs(InterpolatedC(counts, std::round(circuit.CountsAt(temp_c))) - temp_c));
  }
  return worst_c + kFirmwareStepC;
}

/// Why the format cannot hold `counts`, or "".
std::string Objection(const NtcCounts& counts) {
  if (counts[0] > kMostCountsAt0C)
    return "saturates the ADC at 0 C, so a cold pack would read as having no NTC";
  if (counts[0] < kLeastCountsAt0C) return "uses too little of the ADC's range";
  for (size_t step = 0; step < kNtcSteps; ++step) {
    const int fall = counts.at(step) - counts.at(step + 1);
    if (fall < 1 || fall > UINT8_MAX) {
      return fmt::format("falls by {} counts from {} C to the next point; 1 to 255 fit", fall,
                         step * kNtcStepC);
    }
  }
  return "";
}

NtcCounts ReadCircuit(const Layers& keys) {
  const bool beta = keys.Prefers("ntc.r25_ohm", "ntc.table") || keys.Prefers("ntc.b_k", "ntc.table");
  const Circuit circuit{beta ? ReadBetaPoints(keys) : ReadTablePoints(keys.Require("ntc.table")),
                        keys.Require("ntc.pull_up_ohm").AsNumber(100, 1e7)};
  const NtcCounts counts = Fit(circuit);
  std::string objection = Objection(counts);
  if (objection.empty() && WorstErrorC(circuit, counts) > kAllowedErrorC) {
    objection = fmt::format("would read up to {:.2f} C wrong, where {} is allowed",
                            WorstErrorC(circuit, counts), kAllowedErrorC);
  }
  if (objection.empty()) return counts;

  constexpr double kGoodCountsAt0C = 980;
  const double good_ohm =
      PulledUpOhm(circuit.CountsAt(0), circuit.pull_up_ohm) / PulledUpOhm(kGoodCountsAt0C, 1);
  keys.Fail(kSuspects,
            fmt::format("{}. Check the values; this thermistor suits a pull-up of about {:.0f} ohm "
                        "(ntc.pull_up_ohm)",
                        objection, good_ohm));
}

NtcCounts ReadCounts(const Toml& list) {
  const std::vector<Toml> values = list.AsArray();
  NtcCounts counts{};
  if (values.size() != counts.size()) list.Fail("must hold the 8 readings at 0, 10, ... 70 C");
  std::ranges::transform(values, counts.begin(),
                         [](const Toml& value) { return static_cast<int>(value.AsInteger(0, 1023)); });
  if (const std::string objection = Objection(counts); !objection.empty()) list.Fail(objection);
  return counts;
}

}  // namespace

NtcTable ReadNtc(const Layers& keys) {
  const bool raw = std::ranges::all_of(
      kSuspects, [&keys](std::string_view key) { return keys.Prefers("ntc.adc_counts", key); });
  const NtcCounts counts = raw ? ReadCounts(keys.Require("ntc.adc_counts")) : ReadCircuit(keys);
  NtcTable table{};
  table.counts_at_0c = static_cast<uint16_t>(counts[0]);
  for (size_t step = 0; step < kNtcSteps; ++step) {
    table.fall_counts[step] = static_cast<uint8_t>(counts.at(step) - counts.at(step + 1));
  }
  return table;
}

NtcCounts CountsOf(const NtcTable& table) {
  NtcCounts counts{table.counts_at_0c};
  for (size_t step = 0; step < kNtcSteps; ++step)
    counts.at(step + 1) = counts.at(step) - table.fall_counts[step];
  return counts;
}

}  // namespace bc100::eeprom
