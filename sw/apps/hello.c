/* AN202's demonstration. */
#include <stdio.h>

#include "board.h"

int main(void)
{
    for (;;) {
        printf("Hello");
        wait_ms(1000);
        printf("\n");
        wait_ms(1000);
    }
}
