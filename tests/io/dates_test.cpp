#include "io/table/dates.hpp"

#include <gtest/gtest.h>

namespace allotter::io {
namespace {

std::string read_as(std::string_view text, const std::optional<std::string>& order = {}) {
  const auto moment = parse_moment(text, order);
  return moment ? to_string(*moment, false) : "nothing";
}

TEST(Dates, EveryWayToWriteOneEveningIsRead) {
  const std::string evening = read_as("2027-03-14 22:10");
  ASSERT_TRUE(evening.starts_with("2027-03-14") && evening.ends_with("22:10"));
  for (const char* text : {"2027-03-14T22:10:00", "2027-03-14T22:10:00+09:00", "14.03.2027 22:10",
                           "3/14/2027 10:10:00 PM", "14 Mar 2027 22:10", "March 14, 2027 10:10 p.m.",
                           "2027-03-14 오후 10:10", "2027년 3월 14일 오후 10시 10분", "2027/03/14 22:10"})
    EXPECT_EQ(read_as(text), evening) << text;
}

TEST(Dates, TwelveIsMidnightOrNoon) {
  EXPECT_EQ(read_as("12:05 AM"), "00:05");
  EXPECT_EQ(read_as("12:05 PM"), "12:05");
  EXPECT_EQ(read_as("오전 12:05"), "00:05");
}

TEST(Dates, ASecondMayHaveAnyNumberOfDecimals) {
  EXPECT_EQ(read_as("2027-03-04T08:29:59.99999999999680325"), "2027-03-04 08:30");
  EXPECT_EQ(read_as("2027-03-04T08:29:59.900000000000"), "2027-03-04 08:29");
  EXPECT_EQ(read_as("08:29:59."), "nothing");
}

TEST(Dates, WhatIsNoDateIsNotRead) {
  for (const char* text : {"", "2027-02-29", "2027-13-01", "31 Apr 2027", "13:00 PM", "10:61", "May", "12"})
    EXPECT_EQ(read_as(text), "nothing") << text;
}

TEST(Dates, AnAmbiguousDateNeedsAnOrderOrAnotherDate) {
  EXPECT_EQ(read_as("3/4/2027"), "nothing");
  EXPECT_TRUE(read_as("3/4/2027", "dmy").starts_with("2027-04-03"));
  DateOrder order(std::nullopt);
  ASSERT_TRUE(order.observe(parse_time("3/25/2027").value()));
  EXPECT_EQ(date_text(order.day_of(parse_time("3/4/2027").value()).value()), "2027-03-04");
  EXPECT_FALSE(order.observe(parse_time("25/3/2027").value()));
}

TEST(Dates, NumbersThatAreDates) {
  for (const double number : {46447.0, 20270301.0})
    EXPECT_EQ(date_text(time_of_number(number).value().days[0].value()), "2027-03-01");
  EXPECT_FALSE(time_of_number(2210));
  EXPECT_FALSE(time_of_number(20271301));
}

}  // namespace
}  // namespace allotter::io
