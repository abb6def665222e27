// Verilator's runtime, changed so that a design which ends throws instead of ending the process.

#define VL_USER_FINISH
#define VL_USER_STOP
#define VL_USER_FATAL
#define VL_USER_WARN

#include "prelude.h"

#include "verilated.cpp"
#include "verilated_threads.cpp"

namespace vgabench {

void (*on_print)(const char* text) = [](const char* text) { std::fputs(text, stdout); };
std::string (*locate_file)(const std::string&, int, uint64_t, int, const std::string&) =
    [](const std::string& name, int, uint64_t, int, const std::string&) { return name; };

void (*on_assertion)(const std::string&) = [](const std::string&) {};

static thread_local char last_printed[2048];

static std::string reason(const char* file, int line, const char* what) {
    return std::string(file ? file : "") + "\n" + std::to_string(line) + "\n" + what;
}

void stop(const char* file, int line, const char*, const char* what) {
    throw Stop{reason(file, line, what)};
}

int print(const char* format, ...) {
    va_list arguments;
    va_start(arguments, format);
    const int length = std::vsnprintf(last_printed, sizeof last_printed, format, arguments);
    va_end(arguments);
    on_print(last_printed);
    return length;
}

// Verilator reads on past the end of a range, and only upwards. So it is given just the range,
// which is turned round meanwhile if it runs downwards.
void read_memory(bool hex, int bits, uint64_t depth, int lsb, const std::string& name,
                 const char* target, void* memory, uint64_t start, uint64_t end) {
    const bool is_whole = start == 0 && end == ~0ULL;
    const uint64_t first = lsb, last = first + depth - 1;
    start = std::clamp(start, first, last);
    end = std::clamp(end, first, last);
    std::string filling = target;
    filling.erase(std::remove(filling.begin(), filling.end(), ' '), filling.end());
    for (const uint64_t index : {end, start, first}) filling.insert(0, std::to_string(int64_t(index)) + ",");
    const std::string path = locate_file(name, hex ? 16 : 2, is_whole ? depth : 0, bits, filling);
    const uint64_t low = std::min(start, end), count = std::max(start, end) - low + 1;
    const size_t size = bits <= 8 ? 1 : bits <= 16 ? 2 : bits <= 32 ? 4 : bits <= 64 ? 8 : 4 * VL_WORDS_I(bits);
    char* const range = static_cast<char*>(memory) + (low - first) * size;
    const auto turn_round = [&] {
        for (uint64_t row = 0; start > end && row < count / 2; ++row)
            std::swap_ranges(range + row * size, range + (row + 1) * size, range + (count - 1 - row) * size);
    };
    turn_round();
    try {
        VL_READMEM_N(hex, bits, count, low, path, range, low, ~0ULL);
    } catch (const Stop& stopped) {
        // Synthesis tools ignore words that the memory has no room for.
        if (stopped.reason.find("beyond bounds") == std::string::npos) throw;
    }
    turn_round();
}

uint32_t open_file(const std::string& name, const std::string& mode) {
    return VL_FOPEN_NN(mode == "r" || mode == "rb" ? locate_file(name, 0, 0, 0, "") : name, mode);
}

}  // namespace vgabench

void vl_finish(const char* file, int line, const char* scope) {
    vgabench::stop(file, line, scope, "$finish");
}

// $fatal and $error print their message and then call $stop. assertions.rs marks an assertion's.
void vl_stop(const char* file, int line, const char* scope) {
    if (const char* said = std::strstr(vgabench::last_printed, "vgabench assertion:")) {
        vgabench::on_assertion(vgabench::reason(file, line, said));
        vgabench::last_printed[0] = '\0';
        return;
    }
    vgabench::stop(file, line, scope, (std::string("$stop ") + vgabench::last_printed).c_str());
}

void vl_fatal(const char* file, int line, const char* scope, const char* message) {
    vgabench::stop(file, line, scope, message);
}

void vl_warn(const char* file, int line, const char* scope, const char* message) {
    if (std::strstr(message, "not found")) vgabench::stop(file, line, scope, message);
}
