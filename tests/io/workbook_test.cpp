#include <gtest/gtest.h>
#include <zip.h>

#include "io/table/rows.hpp"
#include "io/workbook/number_format.hpp"

namespace allotter::io {
namespace {

/// A workbook of one sheet, whose style 1 indents by two steps.
std::string workbook_with(const std::string& rows) {
  const std::vector<std::pair<const char*, std::string>> parts{
      {"_rels/.rels", R"(<r><Relationship Id="a" Type="/officeDocument" Target="book.xml"/></r>)"},
      {"_rels/book.xml.rels", R"(<r><Relationship Id="a" Type="/worksheet" Target="sheet.xml"/>)"
                              R"(<Relationship Id="b" Type="/styles" Target="styles.xml"/></r>)"},
      {"book.xml", R"(<workbook><sheet name="Plan" id="a"/></workbook>)"},
      {"styles.xml", R"(<s><cellXfs><xf/><xf><alignment indent="2"/></xf></cellXfs></s>)"},
      {"sheet.xml", "<sheetData>" + rows + "</sheetData>"}};
  zip_source_t* buffer = zip_source_buffer_create(nullptr, 0, 0, nullptr);
  zip_source_keep(buffer);
  zip_t* archive = zip_open_from_source(buffer, ZIP_TRUNCATE, nullptr);
  for (const auto& [name, xml] : parts)
    zip_file_add(archive, name, zip_source_buffer(archive, xml.data(), xml.size(), 0), 0);
  zip_close(archive);
  std::string packed(1 << 16, '\0');
  zip_source_open(buffer);
  packed.resize(zip_source_read(buffer, packed.data(), packed.size()));
  zip_source_close(buffer);
  zip_source_free(buffer);
  return packed;
}

TEST(Workbook, ARowKeepsItsOutlineLevelAndIndents) {
  Source source("a.xlsx",
                workbook_with(R"(<row><c><v>1</v></c><c t="str"><v>Roof</v></c></row><row outlineLevel="3"/>)"
                              R"(<row outlineLevel="1"><c><v>2</v></c><c t="str" s="1"><v>Tile</v></c></row>)"
                              R"(<row><c><v>3</v></c><c t="str"><v>Paint</v></c></row>)"),
                {});
  Rows rows(source, "");
  for (const auto& [name, level, indent] : {std::tuple("Roof", 0, 0), {"Tile", 1, 2}, {"Paint", 0, 0}}) {
    ASSERT_TRUE(rows.next());
    EXPECT_EQ(rows.cells()[1], name);
    EXPECT_EQ(rows.row().outline_level, level) << name;
    EXPECT_EQ(rows.row().indents, std::vector<std::uint8_t>({0, static_cast<std::uint8_t>(indent)})) << name;
  }
  EXPECT_FALSE(rows.next());
}

TEST(NumberFormat, OnlyAUnitOfTimeAfterTheNumberIsAUnit) {
  for (const char* code :
       {R"(0" days")", R"(0.0 "days")", R"(General\ \d\a\y\s)", R"([Red]#,##0" days";;"-")"})
    EXPECT_EQ(format_of_code(code).unit, "days") << code;
  EXPECT_EQ(format_of_code(R"(0" Wochen")").unit, "Wochen");
  for (const char* code :
       {R"("Day "0)", R"(0" W")", R"(0" m")", R"(0" pts")", R"("$"0" h")", R"(0.00" €/h")", R"(0,"h")",
        "[$€-407] 0.00", R"(0" weekly")", R"(0" per hour")", "0%", "0.00E+00", "General", "@", ""}) {
    EXPECT_EQ(format_of_code(code).unit, "") << code;
    EXPECT_EQ(format_of_code(code).shown, Shown::number) << code;
  }
}

TEST(NumberFormat, ATimeKeepsItsFractionWhereTheFormatHasOne) {
  const auto shown = [](double seconds, const char* code) {
    return shown_time(seconds / 86'400, format_of_code(code), false);
  };
  EXPECT_EQ(shown(30.45, "mm:ss.0"), "00:00:30.45");
  EXPECT_EQ(shown(59.9999, "mm:ss.00"), "00:01:00.00");
  EXPECT_EQ(shown(3723.5, "h:mm:ss.000"), "01:02:03.5");
  EXPECT_EQ(shown(90'000.25, "[h]:mm:ss.00"), "25:00:00.25");
  EXPECT_EQ(shown(3723.4, "h:mm:ss"), "01:02:03");
  EXPECT_EQ(shown(46'447 * 86'400.0 + 0.5, "dd.mm.yyyy hh:mm:ss.0"), "2027-03-01 00:00:00.5");
}

}  // namespace
}  // namespace allotter::io
