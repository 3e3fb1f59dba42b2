#include "sim/replay/host_model.h"

#include <algorithm>
#include <cmath>

#include "sim/replay/log_pack.h"
#include "src/stage/meter.h"

namespace bc100::sim {
namespace {

constexpr int kAdcCounts = 1024;
constexpr int kConversionsPerTick = 4;
constexpr double kTemperatureNoiseDc = 0.5;
constexpr std::uint64_t kMeterStream = 100;

}  // namespace

ModelledMeter::ModelledMeter(const Settings& settings, const ToleranceSpec& spec, std::uint64_t seed)
    : spec_{eeprom::DefaultPack(settings)},
      range_mv_{static_cast<double>(settings.range_mv)},
      errors_{DrawTolerances(spec, BoardKind::kBc100, seed)},
      adc_{errors_, seed},
      random_{seed, kMeterStream} {}

std::uint16_t ModelledMeter::RestMv(double true_mv) {
  const double gain = (1 + errors_.divider) / (1 + errors_.reference);
  const double counts = true_mv * gain * kAdcCounts / range_mv_;
  double sum_mv = 0;
  for (int tick = 0; tick < kRestTicks; ++tick) {
    double sum = 0;
    for (int conversion = 0; conversion < kConversionsPerTick; ++conversion) {
      sum +=
          std::clamp(std::round(adc_.Convert(counts, AdcPath::kDirect, false, random_)), 0., kAdcCounts - 1.);
    }
    sum_mv += std::floor(sum * range_mv_ / (kAdcCounts * kConversionsPerTick));
  }
  return static_cast<std::uint16_t>(sum_mv / kRestTicks);
}

BayStatus ModelledMeter::Second(Pack& pack, double ambient_c, int divisor) {
  const int current_ma = spec_.current_ma / divisor;
  const double seconds = 1 / (1 + errors_.clock);
  const double before_c = pack.temp_c();
  pack.Step(current_ma, seconds, ambient_c);
  adc_.Advance(seconds);
  charge_mah_ += current_ma / 3600.0;
  if (errors_.ntc_lag_s > 0) {
    ntc_behind_c_ = (ntc_behind_c_ + pack.temp_c() - before_c) * std::exp(-seconds / errors_.ntc_lag_s);
  }
  BayStatus bay = Read(pack);
  bay.current_ma = static_cast<std::int16_t>(current_ma);
  return bay;
}

BayStatus ModelledMeter::Read(const Pack& pack) {
  BayStatus bay{};
  bay.profile_id = spec_.profile_id;
  bay.capacity_mah = spec_.capacity_mah;
  bay.charge_mah = static_cast<std::uint16_t>(charge_mah_);
  bay.rest_mv = RestMv(pack.emf_mv());
  bay.temp_dc = static_cast<std::int16_t>(
      std::lround(10 * (pack.temp_c() - ntc_behind_c_) + kTemperatureNoiseDc * random_.Gaussian()));
  return bay;
}

std::vector<Reading> ModelReadings(const LogCurve& curve, const LoggedPack& pack, const Settings& settings,
                                   const ToleranceSpec& spec, std::uint64_t seed) {
  ModelledMeter meter{settings, spec, seed};
  LogPack cells{curve, pack.description()};
  std::vector<Reading> readings{{meter.Read(cells), cells.log_s()}};
  for (BayStatus bay = meter.Second(cells); !cells.ran_out(); bay = meter.Second(cells)) {
    readings.push_back({bay, cells.log_s()});
  }
  return readings;
}

Stop FirstStop(std::span<const Reading> readings, const Profile& profile, const PeakShape& shape) {
  const auto start = std::ranges::find_if(readings, [&](const Reading& reading) {
    return reading.bay.rest_mv >= profile.voltage_mv[kPrequalStage];
  });
  if (start == readings.end()) return {};
  PeakDetectors detectors{};
  detectors.Start(start->bay, profile.peak);
  for (const Reading& reading : std::span{start + 1, readings.end()}) {
    const Reason reason =
        detectors.Update(reading.bay, profile.peak, profile.halts[kFastStage], profile.full_mv, shape);
    if (reason != Reason::kNone) return {reading.log_s, reason};
  }
  return {};
}

Settings SettingsOf(const eeprom::Image& image) { return eeprom::LiveSettings(image).value_or(Settings{}); }

Profile DefaultProfile(const Settings& settings) {
  return eeprom::FindProfile(settings, eeprom::DefaultPack(settings).profile_id).value_or(Profile{});
}

}  // namespace bc100::sim
