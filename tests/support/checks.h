// Assertions for rocksdb::Status and codec::Result.

#pragma once

#include <string>
#include <string_view>

#include <gtest/gtest.h>

namespace tilegraph::test {

template <typename Status>
testing::AssertionResult IsOk(const Status& status) {
  if (status.ok()) return testing::AssertionSuccess();
  return testing::AssertionFailure() << status.ToString();
}

// An error whose message holds `words`.
template <typename Status>
testing::AssertionResult FailsWith(const Status& status, std::string_view words) {
  if (!status.ok() && status.ToString().find(words) != std::string::npos) {
    return testing::AssertionSuccess();
  }
  return testing::AssertionFailure() << "wanted \"" << words << "\", got " << status.ToString();
}

}  // namespace tilegraph::test

#define ASSERT_OK(status) ASSERT_TRUE(::tilegraph::test::IsOk(status))
#define EXPECT_OK(status) EXPECT_TRUE(::tilegraph::test::IsOk(status))
#define EXPECT_ERROR(status, words) EXPECT_TRUE(::tilegraph::test::FailsWith(status, words))
