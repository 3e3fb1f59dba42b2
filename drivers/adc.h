// The ADC scan, paced by Timer0. Ten conversions make one control tick of 3.92 ms.
#pragma once

#include "src/charger.h"

namespace bc100 {

void AdcInit();

/// For power-down, where a running ADC would still draw current.
void AdcStop();
void AdcResume();

/// Whether a tick's readings are complete. The first is overwritten 1.5 ms later, so use them at once.
bool AdcTickIsReady();

/// Also drops a tick that came meanwhile, whose readings may be half replaced.
void AdcTickDone();

const RawReadings& AdcReadings();

}  // namespace bc100
