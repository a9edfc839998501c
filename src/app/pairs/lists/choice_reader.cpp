#include "app/pairs/lists/choice_reader.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <numeric>
#include <utility>

#include "app/pairs/lists/choice_layout.hpp"
#include "app/pairs/lists/task_lists.hpp"
#include "app/pairs/sheet/line_roles.hpp"
#include "io/roles/leftovers.hpp"

namespace allotter::app {
namespace {

class ChoiceReader {
 public:
  ChoiceReader(Rows& rows, const PairFormat& format, ChoiceLayout layout)
      : rows_(rows),
        source_(rows.source()),
        layout_(std::move(layout)),
        titles_(layout_.titles),
        columns_(layout_.columns) {
    std::vector<std::size_t> others;
    for (std::size_t at = 0; at < titles_.size(); ++at) {
      const bool is_blank = titles_[at].empty() && layout_.profiles[at].filled == 0;
      if (!is_blank && std::ranges::count(columns_, at, &ChoiceColumn::at) == 0 &&
          !source_.understanding().ignore.has(title_or_place(titles_[at], at)))
        others.push_back(at);
    }
    if (others.empty())
      source_.fail(source_.place(layout_.header_line), "a table of choices needs a column of names");
    names_ = NameColumns(source_, titles_, layout_.profiles, others, "agent");
    std::erase_if(others, [&](std::size_t at) {
      return at == names_.name || at == names_.second || takes_fact(format, at);
    });
    if (columns_.empty()) take_by_place(others);
    require_one_order();
    tell_of_columns(others);
    while (rows_.line() < layout_.header_line) rows_.next();
  }

  PairSheet read() {
    std::vector<Margin> people;
    std::vector<std::vector<Wish>> wishes;
    while (rows_.next() && !rows_.skips_footer()) {
      if (rows_.is_blank()) continue;
      rows_.require_width(titles_.size(), names_.name + 1);
      Margin person = names_.read(rows_.row(), source_);
      if (source_.understanding().ignore.has(person.text)) continue;
      people.push_back(std::move(person));
      wishes.push_back(read_wishes());
      for (auto& [kind, at, column] : facts_) column.push_back(fact_cell(kind, rows_, at));
      leftovers_.sample(rows_);
    }
    if (people.empty()) source_.fail("", "the table has a header, but no rows");
    std::vector<std::size_t> chosen(people.size());
    std::iota(chosen.begin(), chosen.end(), 0);
    names_.resolve_namesakes(source_, people, chosen);
    const Names members = names_of(source_, people, chosen, "agent");
    const std::vector<std::string>& agents = members.all();
    for (Index agent = 0; agent < std::ssize(chosen); ++agent) {
      if (source_.understanding().wants_roles)
        source_.assign(source_.place(people[chosen[agent]].line), agents[agent], "agent");
      add_wishes(agent, agents[agent], wishes[chosen[agent]]);
    }
    const auto ends_in_task = [&](const std::string& name) {
      return name.find(',') != std::string::npos && tasks_.find(name.substr(name.rfind(',') + 1));
    };
    if (std::ranges::all_of(agents, ends_in_task))
      source_.fail("", fmt::format("{} looks like a name and a choice; put the same mark between all cells, "
                                   "or each list in quotes",
                                   quote(agents[0])));
    PairSheet sheet{.table = PairTable::list(static_cast<Index>(agents.size()), tasks_.size(), entries_)
                                 .with_names(agents, tasks_.all()),
                    .is_ranked = !layout_.are_ticks,
                    .tasks_named = TasksNamed::chosen,
                    .doubtful_choices = std::move(doubtful_)};
    for (const auto& [kind, at, all] : facts_) {
      Facts::Column column(chosen.size());
      std::ranges::transform(chosen, column.begin(), [&all = all](std::size_t row) { return all[row]; });
      sheet.facts.set(kind, std::move(column), source_, [&](Index agent) { return agents[agent]; });
    }
    if (const std::vector<std::string> unread = leftovers_.names(); !unread.empty()) {
      leftovers_.judge(source_, kUnreadPairRules, std::array<const Names*, 2>{&members, &tasks_});
      source_.note_omission("not read: " + in_words(unread));
    }
    return sheet;
  }

 private:
  struct Wish {
    Index rank;
    std::string task;
  };

  bool takes_fact(const PairFormat& format, std::size_t at) {
    const auto kind = std::ranges::find_if(format.facts, [&](const FactKind& one) {
      return one.side == Side::agents && one.titles_line(source_, titles_[at]) &&
             suits(one.holds, titles_[at], layout_.profiles[at]);
    });
    if (kind == format.facts.end()) return false;
    facts_.emplace_back(*kind, at, Facts::Column());
    note_fact(source_, source_.column_place(at), titles_[at], *kind);
    return true;
  }

  /// With no titles to go by, the choices are the columns after the names, but for those that are unlike the
  /// rest.
  void take_by_place(std::vector<std::size_t>& others) {
    std::vector<std::size_t> found = others;
    std::erase_if(found, [&](std::size_t at) {
      return at < names_.name || at == names_.identifier || is_about_person(titles_[at]);
    });
    const auto is_alike = [&](std::size_t one, std::size_t other) {
      const std::vector<std::string>& cells = layout_.profiles[one].cells;
      return one != other && std::ranges::find_first_of(cells, layout_.profiles[other].cells) != cells.end();
    };
    const auto recurs = [&](std::size_t at) {
      return std::ranges::any_of(found, [&](std::size_t other) { return is_alike(at, other); });
    };
    const bool has_text =
        std::ranges::any_of(found, [&](std::size_t at) { return layout_.profiles[at].is_text(); });
    const auto first = std::ranges::find_if(found, recurs);
    const auto last = std::ranges::find_if(found.rbegin(), found.rend(), recurs);
    for (const std::size_t at : found) {
      const Profile& held = layout_.profiles[at];
      const Title title(titles_[at]);
      const bool is_score = held.numbers > 0 && held.numbers == held.filled && !title.is_numbered() &&
                            !title.mentions("choice") &&
                            (title.mentions("no count") || (has_text && !recurs(at)));
      // Where some columns share their cells, another belongs only if it follows on, and is of their kind.
      const bool follows_on =
          first != found.end() && at > *first &&
          (at < *last || (!columns_.empty() && columns_.back().at + 1 == at)) &&
          held.is_text() == layout_.profiles[*first].is_text() && held.dates == 0 &&
          (titles_[at].empty() || title.is_numbered() == Title(titles_[*first]).is_numbered());
      const bool is_other_question =
          first != found.end() && !title.is_numbered() && held.filled > 0 && !recurs(at) && !follows_on;
      if (is_score || is_other_question) continue;
      columns_.push_back({at, static_cast<Index>(columns_.size()) + 1});
      std::erase(others, at);
    }
  }

  void require_one_order() const {
    const auto twice =
        std::ranges::adjacent_find(columns_, [](const ChoiceColumn& one, const ChoiceColumn& next) {
          return one.rank == next.rank && one.prefix == next.prefix;
        });
    if (twice != columns_.end())
      source_.fail(source_.place(layout_.header_line, twice[1].at),
                   fmt::format("{} and {} are both {}; leave one out with `ignore`",
                               quote(titles_[twice->at]), quote(titles_[twice[1].at]),
                               twice->rank > 0     ? fmt::format("choice {}", twice->rank)
                               : layout_.are_ticks ? "lists of tasks"
                                                   : "rankings"));
    if (!columns_.empty() && columns_.back().rank > std::ssize(columns_) &&
        source_.understanding().ignore.empty())
      source_.fail(
          source_.place(layout_.header_line, columns_.back().at),
          fmt::format("this is choice {}, but not all before it have such titles; `format=choices` takes "
                      "the columns in order",
                      columns_.back().rank));
  }

  void tell_of_columns(const std::vector<std::size_t>& others) {
    source_.assign(source_.column_place(names_.name), titles_[names_.name], "the agents' names");
    for (const ChoiceColumn& column : columns_)
      source_.assign(source_.column_place(column.at), titles_[column.at],
                     column.rank > 0     ? fmt::format("choice {}", column.rank)
                     : layout_.are_ticks ? "tick boxes"
                                         : "choices in order");
    source_.note(layout_.are_ticks ? "the cells were taken as tick boxes, so a task that is listed has the "
                                     "value 1, and any other is forbidden"
                                   : "the cells were taken as choices, whose value is their rank; if they "
                                     "are costs, give `format=matrix`");
    for (const std::size_t at : others) {
      source_.assign(source_.column_place(at), titles_[at], "not read");
      leftovers_.add(at, titles_[at]);
    }
  }

  [[nodiscard]] std::vector<Wish> read_wishes() const {
    std::vector<Wish> wishes;
    for (const auto& [at, rank, separator, prefix] : columns_) {
      if (rows_.text(at).empty()) continue;
      const std::string_view cell = rows_.name(at, "task");
      Index place = rank > 0 ? rank - 1 : 0;
      for (std::string_view name : rank > 0 ? std::vector{cell} : tasks_in(cell, separator)) {
        ++place;
        // A frame with an empty cell has 3.0 for the project 3.
        if (name.ends_with(".0") && parse_cell(name).is_number()) name.remove_suffix(2);
        const bool is_nothing = name == "-" || (layout_.are_ticks && is_mark(name, "no mark")) ||
                                (!prefix.empty() && is_no_answer(name));
        if (!is_nothing && !source_.understanding().ignore.has(name))
          wishes.push_back({layout_.are_ticks ? 1 : place, prefix + std::string(name)});
      }
    }
    return wishes;
  }

  [[nodiscard]] bool is_no_answer(std::string_view name) const {
    return (is_mark(name, "missing mark") || is_mark(name, "no choice mark")) &&
           !source_.understanding().keep.has(name);
  }

  void add_wishes(Index agent, const std::string& name, const std::vector<Wish>& wishes) {
    for (const auto& [rank, text] : wishes) {
      if (!tasks_.find(text) && is_no_answer(text)) {
        doubtful_.push_back({agent, text, rank});
        continue;
      }
      const Index task = tasks_.merge(text, source_);
      last_chooser_.resize(tasks_.size(), kNone);
      if (std::exchange(last_chooser_[task], agent) != agent) {
        entries_.push_back({agent, task, rank});
      } else if (!layout_.are_ticks) {
        source_.note(fmt::format("{} chose {} twice, and the better rank counts", quote(name), quote(text)));
      }
    }
  }

  Rows& rows_;
  Source& source_;
  ChoiceLayout layout_;
  const std::vector<std::string>& titles_;
  std::vector<ChoiceColumn>& columns_;
  NameColumns names_;
  std::vector<std::tuple<FactKind, std::size_t, Facts::Column>> facts_;
  Leftovers leftovers_;
  Names tasks_;
  /// By task.
  std::vector<Index> last_chooser_;
  std::vector<PairEntry<std::int64_t>> entries_;
  std::vector<PairSheet::DoubtfulChoice> doubtful_;
};

}  // namespace

std::optional<PairSheet> read_choices(Rows& rows, const PairFormat& format) {
  std::optional<ChoiceLayout> layout = find_choices(rows, format);
  if (!layout) return std::nullopt;
  return ChoiceReader(rows, format, *std::move(layout)).read();
}

}  // namespace allotter::app
