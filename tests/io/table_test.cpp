#include "io/roles/table.hpp"

#include <gtest/gtest.h>

#include "allotter/error.hpp"
#include "io/table/names.hpp"

namespace allotter::io {
namespace {

TEST(Words, ATitleKeepsItsMeaningInAnyDress) {
  for (const char* title : {"capacity", "Capacity (tasks)", "WEEKLY_CAPACITY", "Ｃａｐａｃｉｔｙ", "정원"})
    EXPECT_TRUE(means(title, "capacity")) << title;
  EXPECT_FALSE(means("Capacity planning", "capacity"));
  EXPECT_FALSE(means("Piano", "id"));
  EXPECT_TRUE(means("Staff no.", "id"));
}

TEST(Names, SpellingsOfOneNameAreMergedWithANote) {
  const Source source("a.csv", std::string(), {});
  Names names;
  EXPECT_EQ(names.merge("Zo\u00eb", source), 0);
  EXPECT_EQ(names.merge("Zoe\u0308", source), 0);
  EXPECT_TRUE(source.understanding().notes.pending().empty());
  EXPECT_EQ(names.merge("ZO\u00cb.", source), 0);
  EXPECT_EQ(source.understanding().notes.pending().size(), 1);
  EXPECT_EQ(names.merge("Zoe", source), 1);
}

TEST(Table, FindsItsHeaderAndTellsOfWhatItDidNotRead) {
  Source source("a.csv", std::string("Rota\n\nWorker;Shoe;Capacity\nAna;38;2,5\nTotal;38;2,5\n"), {});
  source.start_text();
  Table table(source, "agents", {{{"agent"}, {"capacity"}}});
  table.names_rows(table.require("agent"));
  const std::size_t capacity = table.require("capacity");
  ASSERT_TRUE(table.next());
  EXPECT_EQ(table.rows().value(capacity).real, 2.5);
  EXPECT_FALSE(table.next());
  const auto& notes = source.understanding().notes.pending();
  EXPECT_TRUE(std::ranges::any_of(notes, [](const Note& note) {
    return note.is_omission && note.text.find("'Shoe'") != std::string::npos;
  }));
}

TEST(Table, TwoColumnsForOneRoleAreRefused) {
  Source source("a.csv", std::string("Worker,Driver,capacity\nAna,Bo,1\n"), {});
  source.start_text();
  const Schema schema{{{"agent"}, {"capacity"}}};
  EXPECT_THROW(Table(source, "agents", schema), InputError);
}

}  // namespace
}  // namespace allotter::io
