/* The edgewise command. */
#include <edgewise/testbench.h>

int main(int argc, char **argv)
{
    return ew_testbench_main(NULL, argc, argv);
}
