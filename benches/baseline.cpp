// What people use today: Verilator's default build in a bare loop that clocks the design and
// stores its pixels. The benchmark defines the macros.

#include "Vtop.h"
#include "macros.h"

#include <cstdint>
#include <cstdlib>
#include <vector>

int main(int, char** argv) {
    Vtop top;
    std::vector<uint16_t> pixels(PIXELS_A_FRAME);
    const auto clock = [&top] {
        top.clk = 0;
        top.eval();
        top.clk = 1;
        top.eval();
    };
    SET_INPUTS;
    top.rst = 1;
    for (int held = 0; held < 8; ++held) clock();
    top.rst = 0;
    for (int frames = std::atoi(argv[1]); frames > 0; --frames) {
        for (uint16_t& pixel : pixels) {
            for (int phase = 0; phase < CLOCKS_A_PIXEL; ++phase) clock();
            pixel = COLOUR;
        }
    }
    return pixels[1000] == 0xFFFF;
}
