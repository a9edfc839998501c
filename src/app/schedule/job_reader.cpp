// The table of jobs, which may be a project tool's export: with IDs, durations in words, the names of the
// crews, and summary rows that stand for the rows under them.

#include <ranges>
#include <set>

#include "app/schedule/draft_table.hpp"
#include "io/bytes/unicode.hpp"

namespace allotter::app {
namespace {

/// A column whose cells all name other rows, by a name or an ID.
struct Links {
  std::size_t column;
  bool all_point_up;
};

std::optional<Links> links_in(Body body, std::size_t column, std::span<const std::size_t> keys) {
  std::map<std::string, std::size_t> row_of;
  for (std::size_t row = 0; row < body.size(); ++row) {
    for (const std::size_t key : keys) row_of.emplace(name_key(cell_at(*body[row], key)), row);
  }
  Links links{column, true};
  std::size_t count = 0;
  std::size_t rows_without = 0;
  for (std::size_t row = 0; row < body.size(); ++row) {
    const std::string_view cell = cell_at(*body[row], column);
    if (Rows::kind_of(cell) == Cell::Kind::forbidden || is_mark(cell, "missing mark")) {
      ++rows_without;
      continue;
    }
    for (const std::string_view item : row_of.contains(name_key(cell)) ? std::vector{cell} : items_of(cell)) {
      const auto other = row_of.find(name_key(item));
      if (other == row_of.end() || other->second == row) return std::nullopt;
      links.all_point_up = links.all_point_up && other->second < row;
      ++count;
    }
  }
  return count > 0 && rows_without > 0 ? std::optional(links) : std::nullopt;
}

class JobReader {
 public:
  JobReader(ScheduleDraft& draft, Source& source)
      : draft_(draft), source_(source), table_(draft, source, schemas::kJobs) {}

  void read() {
    find_columns();
    while (table_.next()) read_row();
    name_jobs();
    for (std::size_t row = 0; row < rows_.size(); ++row) link(row);
    if (!unlimited_.empty())
      source_.note_omission(fmt::format("no limit was given for {}; `limit=NAME=MAX` gives one",
                                        in_words({unlimited_.begin(), unlimited_.end()})));
  }

 private:
  struct JobRow {
    std::string name;
    std::string id;
    std::string after;
    double level;
    Index lag;
    bool is_active;
    ScheduleDraft::Job job;
    /// The jobs that it stands for: itself, or those under a summary row.
    std::vector<Index> jobs = {};
  };

  [[nodiscard]] bool holds_dates(std::optional<std::size_t> column) {
    return column && holds_any_date(table_.rows(), *column);
  }

  void find_columns() {
    name_ = table_.require("job");
    duration_ = table_.require("duration");
    earliest_ = table_.column("earliest");
    latest_ = table_.column("latest");
    deadline_ = table_.column("deadline");
    risk_ = table_.column("risk");
    const auto& names = draft_.resource_names.all();
    for (Index resource = 0; resource < std::ssize(names); ++resource) {
      for (const std::size_t column : table_.other_columns()) {
        if (name_key(table_.rows().cells()[column]) == name_key(names[resource]))
          workloads_.emplace_back(resource, table_.take(column, "workload"));
      }
    }
    table_.match(schemas::kJobLinks);
    if (!table_.column("after")) find_links_by_cells();
    if (!table_.column("outline")) table_.match({{schemas::kOutlineNumber}});
    after_ = table_.column("after");
    id_ = table_.column("id");
    lag_ = table_.column("lag");
    level_ = table_.column("outline");
    wbs_ = table_.column("wbs");
    active_ = table_.column("active");
    header_line_ = table_.rows().line();
    for (const std::size_t column : table_.other_columns()) {
      const std::string& title = table_.titles()[column];
      const bool is_given = has_given_role(source_, title, "resources");
      if (!crews_ && (is_given || (means(title, "crews") && table_.profiles()[column].words > 0)))
        crews_ = table_.take(column, "resources");
      if (!after_ && is_titled(title, "successor"))
        table_.rows().fail(column,
                           "successors cannot be read; list each job's predecessors, or give `ignore`");
    }
    if (crews_) table_.match({.unread_rules = {schemas::kCrewSizes}});
    if (after_ || draft_.step) find_planned_start();
    table_.refuse_mistyped({"earliest", "latest", "deadline", "risk", "predecessors"});
    table_.refuse_mistyped(names);
    for (const std::size_t column : table_.other_columns()) {
      const std::string title(table_.rows().cells()[column]);
      if (names.empty() && table_.profiles()[column].words == 0 && !means(title, "id") &&
          !means(title, "serial"))
        source_.note(
            fmt::format("if {} is a resource, `limit={}=MAX` makes it one", quote(title), printable(title)));
    }
    table_.names_rows(name_);
    draft_.settle_step(source_);
    // Where periods are only numbers, they are in the title's unit already.
    if (!draft_.step && !draft_.first && !holds_dates(earliest_) && !holds_dates(latest_) &&
        !holds_dates(deadline_))
      draft_.unit_of_periods = unit_in_title(table_.titles()[duration_]);
    table_.refers_to(listed_names_);
  }

  /// A title that speaks of links gives them to any cells that suit. Under another title, the cells must name
  /// jobs, and only jobs further up, since numbers could be anything.
  void find_links_by_cells() {
    const std::vector<const Row*> body = full_rows_ahead(table_.rows());
    std::vector<std::size_t> keys{name_};
    for (const std::size_t column : table_.other_columns()) {
      if (means(table_.titles()[column], "job id")) keys.push_back(column);
    }
    for (const std::size_t column : table_.other_columns()) {
      const std::string& text = table_.titles()[column];
      const Title title(text);
      const Profile& held = table_.profiles()[column];
      const auto links = links_in(body, column, keys);
      const bool is_other_link = title.mentions("other link") && !title.mentions("link");
      const bool is_named =
          title.mentions("after") && held.filled > 0 && held.dates + held.marks == 0 && !title.means("lag");
      if (!is_named && !(links && (held.numbers < held.filled - held.missing || title.mentions("link"))))
        continue;
      if (is_titled(text, "successor")) return;
      if (is_other_link || (links && !links->all_point_up && !title.mentions("link")))
        table_.rows().fail(
            column, fmt::format("{0} names other jobs; if they must end first, give `columns=after={1}`, and "
                                "otherwise `ignore={1}` plans without it",
                                quote(text), printable(text)));
      if (is_named && !links && held.numbers == held.filled && !title.mentions("link")) continue;
      table_.take_as(column, "after");
      if (!title.mentions("link")) source_.doubt({text, "the predecessors"});
      return table_.match(schemas::kJobLinks);
    }
  }

  /// A project tool's own starts are planned afresh, but they tell when the project begins.
  void find_planned_start() {
    for (const std::size_t column : table_.other_columns()) {
      if (planned_ || draft_.first || !means(table_.rows().cells()[column], "planned start") ||
          !holds_dates(column))
        continue;
      planned_ = table_.take(column, "the first date");
      source_.note(fmt::format("the dates in {} are planned afresh, from the first of them{}",
                               quote(table_.rows().cells()[column]),
                               draft_.step ? "" : ", in working days; `step=day` counts every day"));
      if (!draft_.step) draft_.step = PeriodLength{PeriodLength::Kind::working_day};
      table_.pass_over({"finish", "finish date", "end", "end date"});
    }
  }

  void read_row() {
    const auto text = [&](std::optional<std::size_t> column) {
      return column ? std::string(table_.rows().cells()[*column]) : "";
    };
    ScheduleDraft::Job job{
        table_.origin(), {}, table_.when(earliest_), table_.when(latest_), table_.when(deadline_)};
    if (const auto planned = table_.when(planned_)) draft_.planned_starts.push_back(*planned);
    if (table_.has(duration_)) job.duration = table_.duration(duration_);
    if (table_.has(risk_)) job.risks.push_back({table_.origin(), {}, {table_.number(*risk_, "a risk")}});
    for (const auto& [resource, column] : workloads_) {
      if (table_.has(column))
        job.workloads[resource].push_back({table_.origin(), {}, {table_.number(column, "a workload")}});
    }
    for (const std::string_view crew : items_of(crews_ ? table_.rows().text(*crews_) : ""))
      add_crew(job, crew);
    listed_names_.add(table_.rows().text(name_));
    // Without IDs, tools refer to a row by its number in the outline, or else by its place in the table.
    const std::string number = wbs_ ? text(wbs_) : std::to_string(table_.rows().line() - header_line_);
    const double level = table_.has(level_) ? table_.number(*level_, "the outline level")
                                            : static_cast<double>(std::ranges::count(number, '.'));
    rows_.push_back({std::string(table_.name(name_, "job")), id_ ? text(id_) : number, text(after_), level,
                     table_.has(lag_) ? table_.duration(*lag_) : 0, !is_mark(text(active_), "no mark"),
                     std::move(job)});
  }

  /// "Fitters", or "Fitters[200%]" for two of them.
  void add_crew(ScheduleDraft::Job& job, std::string_view crew) {
    const std::size_t open = crew.ends_with(']') ? crew.rfind('[') : std::string_view::npos;
    const std::string_view name = trimmed(crew.substr(0, open));
    const auto resource = draft_.resource_names.match(name, source_);
    if (!resource) return (void)unlimited_.insert(quote(name));
    const Cell amount =
        parse_cell(open == std::string_view::npos ? "1" : crew.substr(open + 1, crew.size() - open - 2));
    if (!amount.is_number() || std::abs(amount.real) > kLargestNumber)
      table_.rows().fail(*crews_,
                         fmt::format("{} should be like 'Fitters[2]' or 'Fitters[200%]'", quote(crew)));
    job.workloads[*resource].push_back({table_.origin(), {}, {amount.real}});
  }

  void name_jobs() {
    std::map<std::string, Index> uses;
    for (const JobRow& row : rows_) ++uses[name_key(row.name)];
    std::vector<std::size_t> summaries;
    for (std::size_t at = 0; at < rows_.size(); ++at) {
      JobRow& row = rows_[at];
      if (!row.id.empty() && !row_of_id_.try_emplace(row.id, at).second)
        Origin{&source_, row.job.origin.line, id_}.fail(
            fmt::format("the ID {} is listed twice", quote(row.id)));
      if (uses[name_key(row.name)] > 1 && (id_ || wbs_) && !row.id.empty())
        row.name += fmt::format(" ({})", row.id);
      if (row_names_.merge(row.name, source_) < static_cast<Index>(at))
        Origin{&source_, row.job.origin.line, name_}.fail(
            fmt::format("the job {} is listed twice", quote(row.name)));
      while (!summaries.empty() && rows_[summaries.back()].level >= row.level) summaries.pop_back();
      const bool is_summary = at + 1 < rows_.size() && rows_[at + 1].level > row.level;
      summaries.push_back(at);
      if (is_summary) {
        if (row.job.earliest || row.job.latest || row.job.deadline || !row.job.workloads.empty())
          row.job.origin.fail(
              "a summary row cannot have dates or resources of its own; give them to the jobs under it");
        source_.assign(source_.place(row.job.origin.line), row.name, "a summary of the rows under it");
        continue;
      }
      if (!row.is_active) {
        source_.note(fmt::format("{} is not active, and was left out", quote(row.name)));
        continue;
      }
      const Index job = draft_.job_names.add(row.name);
      for (const std::size_t above : summaries) rows_[above].jobs.push_back(job);
      draft_.jobs.push_back(row.job);
    }
  }

  [[nodiscard]] std::optional<std::size_t> row_called(std::string_view text) const {
    const auto known = row_of_id_.find(text);
    const auto named = id_ && known != row_of_id_.end() ? std::nullopt : row_names_.match(text, source_);
    if (named) return *named;
    if (known == row_of_id_.end()) return std::nullopt;
    if (id_ || wbs_) return known->second;
    // Among jobs that are named by numbers, an unknown number is a slip.
    if (parse_cell(rows_[0].name).is_number()) return std::nullopt;
    source_.note(
        "numbers among the predecessors were taken as rows, from 1 under the titles; `columns=id=TITLE` "
        "names a column of IDs");
    return known->second;
  }

  /// A name or an ID, which may go on as in "4FS+2 days".
  [[nodiscard]] std::pair<std::size_t, Index> row_and_lag(std::string_view item, const Origin& cell) const {
    if (const auto row = row_called(item)) return {*row, 0};
    for (std::size_t at = 1; at < item.size(); ++at) {
      const std::string kind = lower_case(item.substr(at, 2));
      const bool has_kind = kind == "fs" || kind == "ss" || kind == "ff" || kind == "sf";
      const std::string_view lag = trimmed(item.substr(at + (has_kind ? 2 : 0)));
      if (lag.empty() ? !has_kind : lag[0] != '+' && !(has_kind && lag[0] == '-')) continue;
      const auto row = row_called(trimmed(item.substr(0, at)));
      if (!row) continue;
      if ((has_kind && kind != "fs") || lag.starts_with('-'))
        cell.fail(fmt::format("{} lets two jobs overlap, but a predecessor must end before the job starts",
                              quote(item)));
      if (lag.empty()) return {*row, 0};
      if (const auto periods = draft_.periods_in(trimmed(lag.substr(1)), cell)) return {*row, *periods};
      const Cell periods = parse_cell(trimmed(lag.substr(1)));
      if (periods.kind != Cell::Kind::integer || periods.integer < 0 || periods.integer > kMostPeriods)
        cell.fail(fmt::format("the wait in {} should be like +2 or +2 days", quote(item)));
      return {*row, static_cast<Index>(periods.integer)};
    }
    const bool needs_ids = !id_ && parse_cell(item).is_number();
    cell.fail(fmt::format("there is no job {}{}", quote(item),
                          needs_ids ? "; if that is an ID, name its column with `columns=id=TITLE`"
                                    : did_you_mean(item, row_names_.all())));
  }

  void link(std::size_t at) {
    constexpr std::size_t kMostPrecedences = 5'000'000;
    const JobRow& row = rows_[at];
    const Origin cell{&source_, row.job.origin.line, after_};
    if (row.after.empty() || (!row_called(row.after) && (Rows::kind_of(row.after) == Cell::Kind::forbidden ||
                                                         is_mark(row.after, "missing mark"))))
      return;
    // A name may hold a comma.
    for (const std::string_view item :
         row_names_.find(row.after) ? std::vector<std::string_view>{row.after} : items_of(row.after)) {
      const auto [other, lag] = row_and_lag(item, cell);
      if (draft_.precedences.size() + std::uint64_t{rows_[other].jobs.size()} * row.jobs.size() >
          kMostPrecedences)
        cell.fail("the summary rows come to more than 5 million predecessors");
      for (const Index before : rows_[other].jobs) {
        for (const Index after : row.jobs)
          draft_.precedences.push_back({before, after, lag + std::min(row.lag, kMostPeriods)});
      }
    }
  }

  ScheduleDraft& draft_;
  Source& source_;
  DraftTable table_;
  std::size_t name_ = 0;
  std::size_t duration_ = 0;
  std::size_t header_line_ = 0;
  std::optional<std::size_t> earliest_;
  std::optional<std::size_t> latest_;
  std::optional<std::size_t> deadline_;
  std::optional<std::size_t> risk_;
  std::optional<std::size_t> after_;
  std::optional<std::size_t> id_;
  std::optional<std::size_t> level_;
  std::optional<std::size_t> wbs_;
  std::optional<std::size_t> lag_;
  std::optional<std::size_t> active_;
  std::optional<std::size_t> crews_;
  std::optional<std::size_t> planned_;
  std::vector<std::pair<Index, std::size_t>> workloads_;
  std::vector<JobRow> rows_;
  /// As they are typed, and as they are once namesakes have their IDs.
  Names listed_names_;
  Names row_names_;
  std::map<std::string, std::size_t, std::less<>> row_of_id_;
  std::set<std::string> unlimited_;
};

}  // namespace

void ScheduleDraft::read_jobs(Source& source) {
  set_limits(source);
  JobReader(*this, source).read();
}

}  // namespace allotter::app
