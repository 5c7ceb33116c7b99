/* The version of tilegraph, for C and C++. CMake reads it from here. */

#pragma once

#include "tilegraph/export.h"

/* Of these headers. */
#define TILEGRAPH_VERSION_MAJOR 3
#define TILEGRAPH_VERSION_MINOR 0
#define TILEGRAPH_VERSION_PATCH 0

#ifdef __cplusplus
extern "C" {
#endif

/* Of the library that is loaded, such as "3.0.0". Do not free it. */
TILEGRAPH_API const char* tilegraph_version(void);

#ifdef __cplusplus
}
#endif
