// For *.simd.cpp files.
#pragma once

#include "runtime/checks/race_detector.h"

namespace tuff::simd {

// Compares each word that the lanes touch with its cells, and puts the access among them.
void checkRaces(RaceDetector& detector, BatchAccess& access);

}  // namespace tuff::simd
