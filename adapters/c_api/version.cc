#include "tilegraph/version.h"

#define TILEGRAPH_QUOTE(major, minor, patch) #major "." #minor "." #patch
#define TILEGRAPH_DOTTED(major, minor, patch) TILEGRAPH_QUOTE(major, minor, patch)

const char* tilegraph_version(void) {
  return TILEGRAPH_DOTTED(TILEGRAPH_VERSION_MAJOR, TILEGRAPH_VERSION_MINOR,
                          TILEGRAPH_VERSION_PATCH);
}
