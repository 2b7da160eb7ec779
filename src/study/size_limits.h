// Input past these is refused before any work. docs/study-file.md states them.
#pragma once

#include <cstdint>

namespace twinyield {

inline constexpr uint64_t kMostStudyBytes = 50'000'000;
inline constexpr uint64_t kMostAttachmentBytes = 20'000'000;
inline constexpr uint64_t kMostSamples = 4'000'000'000;
inline constexpr uint64_t kMostFrequencies = 100'001;
inline constexpr uint64_t kMostLimits = 100;
inline constexpr uint64_t kMostSweepAxes = 8;
inline constexpr uint64_t kMostSweepPoints = 100'000;
inline constexpr uint64_t kMostSteps = 2'000'000;  ///< Along one cable, or along one period of it.
inline constexpr uint64_t kMostShards = 100'000;
inline constexpr uint64_t kMostQuantiles = 101;
inline constexpr uint64_t kMostNameBytes = 1000;
inline constexpr uint64_t kMostResultBytes = 2'000'000'000'000;
/// Of the histograms, which number the frequencies times the distinct losses that are stored.
inline constexpr uint64_t kMostStatisticsBytes = 4'000'000'000;
inline constexpr int kMostThreads = 1024;

inline constexpr double kLowestFrequency = 1;
inline constexpr double kHighestFrequency = 1e12;

}  // namespace twinyield
