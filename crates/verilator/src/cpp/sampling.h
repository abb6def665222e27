// Samples outputs that change too often, or are too many, to be watched at every clock.
//
//   SAMPLE_CLOCKS  time is cut into stretches of so many clocks, and each has one sample
//   sampled()      its bits, in four words

#include <vector>

namespace {

// A place in a stretch that no period of a design keeps step with.
inline uint64_t scatter(uint64_t stretch) {
    for (int round = 0; round < 3; ++round) stretch = (stretch ^ stretch >> 32) * 0x9E3779B97F4A7C15ULL;
    return stretch >> 32;
}

// Runs as `sim.run` does, and puts the samples' words after the changes, with an offset that none has.
template <typename Sim> size_t run_sampling(Sim& sim, uint32_t ticks, Change* out) {
    uint64_t period = ~0ULL;
    for (const Clock& clock : sim.clocks) period = std::min(period, clock.high + clock.low);
    const uint64_t start = sim.now, end = start + ticks, length = SAMPLE_CLOCKS * period;
    std::vector<Change> words;
    Change* next = out;
    for (uint64_t stretch = start / length; sim.now < end; ++stretch) {
        const uint64_t instant = stretch * length + (scatter(stretch) % length & ~1ULL);
        if (instant < start) continue;
        const uint32_t offset = sim.now - start;
        for (size_t count = sim.run(std::min(instant, end) - sim.now, next); count > 0; --count) {
            next++->offset += offset;
        }
        if (instant >= end) break;
        for (const uint32_t word : sampled(*sim.model->rootp)) words.push_back({~0U, word});
    }
    return std::copy(words.begin(), words.end(), next) - out;
}

}  // namespace
