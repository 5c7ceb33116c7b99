/* Tests the C API from C. Makes its databases in the current folder. */

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "checks.h"

char* error = NULL;

void Check(int holds, const char* condition, const char* file, int line) {
  if (holds && error == NULL) return;
  fprintf(stderr, "%s:%d: %s: %s\n", file, line, condition, error != NULL ? error : "false");
  _Exit(1);
}

void CheckFails(int holds, const char* words, const char* file, int line) {
  if (!holds || error == NULL || strstr(error, words) == NULL) Check(0, words, file, line);
  tilegraph_free(error);
  error = NULL;
}

static void TestVersion(void) {
  char of_headers[32];
  snprintf(of_headers, sizeof of_headers, "%d.%d.%d", TILEGRAPH_VERSION_MAJOR,
           TILEGRAPH_VERSION_MINOR, TILEGRAPH_VERSION_PATCH);
  CHECK(strcmp(tilegraph_version(), of_headers) == 0);
}

int main(void) {
  TestVersion();
  TestOwnDatabase();
  TestBulkLoadAndRepack();
  TestNames();
  TestBadInput();
  TestHostDatabase();
  TestHostTransaction();
  TestHostOptimisticTransaction();
  TestFolds();
  TestCounters();
  TestProperties();
  TestPropertiesInBatchAndTransaction();
  TestTraversals();
  TestTransfer();
  return 0;
}
