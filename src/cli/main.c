#include "cli/command.h"

int main(int argc, char **argv)
{
    const xf_context one_process = {0};
    return xf_command_run(argc, argv, &one_process);
}
