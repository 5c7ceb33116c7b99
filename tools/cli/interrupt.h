// Turns Ctrl-C into an error, so that a verb can undo its work before the program ends.

#pragma once

#include "tools/cli/errors.h"

namespace tilegraph::tools {

// From now on the first SIGINT, SIGTERM or SIGHUP only makes CheckInterrupt() fail, so the caller
// must call that often. A second one ends the program at once.
void CatchInterrupts();

// From now on they end the program at once, for long work that leaves nothing to undo. Aborted if
// one has come already.
Status ReleaseInterrupts();

// Aborted once such a signal has come.
Status CheckInterrupt();

// Ends the program by the signal that was caught, if any, so that a calling script stops too.
void DieIfInterrupted();

}  // namespace tilegraph::tools
