// The yardstick for the simulator: the same design, clocked with nothing watching its pins.
#include <cstdlib>

#include "Vsoc.h"

int main(int, char **argv) {
    Vsoc soc;
    soc.inputs = atoi(argv[2]);
    for (long long clocks = atoll(argv[1]); clocks; clocks--) {
        soc.clk = !soc.clk;
        soc.eval();
    }
    soc.final();
}
