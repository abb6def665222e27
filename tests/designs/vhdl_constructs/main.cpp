// Applies each line of standard input to the converted designs, then has them print their outputs.
#include <iostream>

#include "Vall.h"

int main() {
    Vall all;
    all.eval();
    for (unsigned step; std::cin >> step;) {
        all.step = step;
        all.sample = 0;
        all.eval();
        all.sample = 1;
        all.eval();
    }
}
