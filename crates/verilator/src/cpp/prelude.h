// What the runtime, the child's main and every model share. It is precompiled.

#ifndef VGABENCH_PRELUDE_H
#define VGABENCH_PRELUDE_H

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <cstring>
#include <memory>
#include <mutex>
#include <string>
#include <type_traits>
#include <utility>

namespace vgabench {

// Mirrors Change in signal.rs.
struct Change {
    uint32_t offset;
    uint32_t levels;
};

// Mirrors Api in linked.rs. No exception crosses it: a design that stops says so in `stopped`.
struct Api {
    void* (*open)(uint32_t seed);
    void (*close)(void* sim);
    void (*set_wave)(void* sim, uint32_t clock, uint64_t delay, uint64_t high, uint64_t low);
    void (*set)(void* sim, uint32_t signal, uint64_t value);
    uint64_t (*get)(void* sim, uint32_t signal);
    size_t (*run)(void* sim, uint32_t ticks, Change* out);
    const char* (*stopped)(void* sim);
    void (*record)(void* sim, const char* path, uint64_t femtoseconds_a_tick);
    // Without `bytes` it only gives the size, which is 0 if the state cannot be moved.
    size_t (*exchange)(void* sim, char* bytes, bool is_loading);
};

// Some 64 bits of a value of any size.
template <typename Value> uint64_t piece(const Value& value, size_t index) {
    uint64_t bits = 0;
    const size_t at = std::min(8 * index, sizeof value);
    std::memcpy(&bits, reinterpret_cast<const char*>(&value) + at, std::min<size_t>(8, sizeof value - at));
    return bits;
}

struct Stop {
    std::string reason;
};

[[noreturn]] __attribute__((cold)) void stop(const char* file, int line, const char* scope,
                                             const char* what);
int print(const char* format, ...);
void read_memory(bool hex, int bits, uint64_t depth, int lsb, const std::string& name,
                 const char* target, void* memory, uint64_t start, uint64_t end);
uint32_t open_file(const std::string& name, const std::string& mode);

// The child sets these to count what the design prints, and to ask for the files that it reads.
extern void (*on_print)(const char* text);
// It also sets this, to hear of a failed assertion in the form of a Stop's reason.
extern void (*on_assertion)(const std::string& failure);
// For a memory, `radix` is 2 or 16, and `words` is its size if the file is meant for all of it.
// `filling` is then its lowest index, the first and the last that are filled, and its name in C++.
extern std::string (*locate_file)(const std::string& name, int radix, uint64_t words, int bits,
                                  const std::string& filling);

}  // namespace vgabench

// GCC's `flatten` inlines calls at any depth, but Clang's only a function's own.
#ifdef __clang__
#define FLATTEN_FROM_HERE _Pragma("clang attribute push(__attribute__((flatten)), apply_to = function)")
#define FLATTEN_TO_HERE _Pragma("clang attribute pop")
#else
#define FLATTEN_FROM_HERE
#define FLATTEN_TO_HERE
#endif

// Code that seldom runs would take longer to optimise than to run.
#ifdef __clang__
#define COLD_FROM_HERE _Pragma("clang optimize off")
#define COLD_TO_HERE _Pragma("clang optimize on")
#else
#define COLD_FROM_HERE _Pragma("GCC push_options") _Pragma("GCC optimize(\"O0\")")
#define COLD_TO_HERE _Pragma("GCC pop_options")
#endif

#define VL_PRINTF vgabench::print
#define VL_TIME_CONTEXT
#include "verilated.h"

#endif
