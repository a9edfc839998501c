#pragma once

#include <string>

#include "allotter/cover.hpp"
#include "allotter/match.hpp"
#include "allotter/teams.hpp"
#include "io/write/json_writer.hpp"
#include "app/patrol/document.hpp"
#include "app/schedule/tables.hpp"

/// The data that each problem's script draws. It is cut down so that no page passes a few megabytes.
namespace allotter::report {

void draw_match(io::JsonWriter& json, const match::Problem& problem, const match::Plan& plan);
void draw_teams(io::JsonWriter& json, const teams::Problem& problem, const teams::Result& result);
void draw_cover(io::JsonWriter& json, const cover::Problem& problem, const cover::Result& result);
void draw_patrol(io::JsonWriter& json, const io::PatrolInput& input, const patrol::Plan& plan);
void draw_schedule(io::JsonWriter& json, const io::ScheduleInput& input, const schedule::Frontier& found);

/// To six digits, which is all that a chart can show.
Number brief(double value);

/// A name, cut short.
std::string label(const std::string& name);

/// An array of the arguments.
template <class... Items>
void write_tuple(io::JsonWriter& json, const Items&... items) {
  json.array([&] { (json.value(items), ...); });
}

}  // namespace allotter::report
