// The headers that most tests include. mk/precompiled.mk compiles them once.
#include <gtest/gtest.h>

#include "library.h"
