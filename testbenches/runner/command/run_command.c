/* `edgewise run`: one run, from its start to its end. */
#include "testbenches/runner/command/commands.h"
#include "testbenches/runner/command/session.h"

int ew__run_command(const ew__options *options)
{
    ew__session session;
    ew_error error;
    bool failed = ew__session_open(&session, options, NULL, &error) ||
                  ew__run_execute(session.run, ew__session_goes_on, &session, &error);

    return ew__session_close(&session, failed ? &error : NULL);
}
