/* Assertions for the tests of the C API. The first that fails ends the program. */

#pragma once

#include "tilegraph/c.h"

/* Pass &error to each call. */
extern char* error;

/* The condition holds, and no call since the last check has failed. */
#define CHECK(condition) Check((condition) ? 1 : 0, #condition, __FILE__, __LINE__)
#define CHECK_OK(call) CHECK((call, 1))

/* The condition holds, and a call has failed with a message that holds `words`. */
#define CHECK_FAILS(condition, words) CheckFails((condition) ? 1 : 0, words, __FILE__, __LINE__)

void Check(int holds, const char* condition, const char* file, int line);
void CheckFails(int holds, const char* words, const char* file, int line);

void TestOwnDatabase(void);
void TestBulkLoadAndRepack(void);
void TestNames(void);
void TestBadInput(void);
void TestHostDatabase(void);
void TestHostTransaction(void);
void TestHostOptimisticTransaction(void);
void TestFolds(void);
void TestCounters(void);
void TestProperties(void);
void TestPropertiesInBatchAndTransaction(void);
void TestTraversals(void);
void TestTransfer(void);
