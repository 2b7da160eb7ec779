// Input beyond these sizes is refused before any work. docs/study-file.md states them.
#pragma once

#include <cstdint>

namespace twinyield {

inline constexpr uint64_t kMaxStudyBytes = 50'000'000;
inline constexpr uint64_t kMaxAttachmentBytes = 20'000'000;
inline constexpr uint64_t kMaxSamples = 4'000'000'000;
inline constexpr uint64_t kMaxFrequencies = 100'001;
/// At which a band is judged.
inline constexpr uint64_t kMaxBandFrequencies = 300'000;
inline constexpr uint64_t kMaxLimits = 100;
inline constexpr uint64_t kMaxPieces = 100;  ///< Of one side of one limit.
inline constexpr uint64_t kMaxIncludes = 100;
inline constexpr uint64_t kMaxTimes = 50'000;
inline constexpr uint64_t kMaxPairs = 1024;
inline constexpr uint64_t kMaxConditions = 32;
inline constexpr uint64_t kMaxVariants = 100;
inline constexpr uint64_t kMaxSweepAxes = 8;
inline constexpr uint64_t kMaxSweepPoints = 100'000;
/// Along one cable, or along one period of it.
inline constexpr uint64_t kMaxSteps = 2'000'000;
inline constexpr uint64_t kMaxShards = 100'000;
inline constexpr uint64_t kMaxQuantiles = 101;
inline constexpr uint64_t kMaxNameBytes = 1000;
inline constexpr uint64_t kMaxResultBytes = 2'000'000'000'000;
/// Of the histograms: one for each frequency and each distinct loss that is stored.
inline constexpr uint64_t kMaxStatisticsBytes = 4'000'000'000;
inline constexpr int kMaxThreads = 1024;

inline constexpr double kLowestFrequency = 1;
inline constexpr double kHighestFrequency = 1e12;

}  // namespace twinyield
