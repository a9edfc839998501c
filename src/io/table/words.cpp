#include "io/table/words.hpp"

#include <algorithm>
#include <array>
#include <ranges>
#include <unordered_map>

#include "core/base/text.hpp"
#include "io/bytes/unicode.hpp"

namespace allotter::io {
namespace {

/// A meaning, and its words in lower case with no spaces. A word after * may also end a longer title.
constexpr auto kWords = std::to_array<std::pair<std::string_view, std::string_view>>({
    // Who and what.
    {"agent",
     "agent worker employee person people staff staffmember member student pupil reviewer teacher tutor "
     "driver nurse doctor resident volunteer player swimmer athlete technician engineer operator "
     "candidate applicant participant respondent courier crew officer inspector judge referee mentor who "
     "작업자 직원 사원 근로자 담당자 학생 교사 기사 간호사 선수 지원자 참가자 심사자 근무자 mitarbeiter "
     "employé empleado"},
    {"task",
     "task job machine project paper submission shift route room course class slot position station "
     "activity duty order client customer target ward topic 작업 업무 과제 기계 설비 프로젝트 논문 과목 "
     "강좌 노선 교실 근무 공정 aufgabe tâche tarea"},
    {"name", "*name naam nom nombre 이름 성명 성함 *자명 직원명 학생명 사원명"},
    {"first name", "firstname givenname forename first 이름 vorname prénom"},
    {"last name", "lastname surname familyname last 성 nachname"},
    {"id", "*id *no *nr *number # *phone *번호 사번 학번 연락처 ext extension"},
    {"label", "*code ref reference badge mobile tel zip postcode 코드 전화 내선"},
    {"email", "*email emailaddress mail username 이메일 이메일주소"},
    {"serial", "index row seq serial sn unnamed0 연번 순번 순서"},
    {"timestamp",
     "timestamp starttime completiontime lastmodifiedtime submitted submittedat submissiondate 타임스탬프 "
     "제출시간 제출일시 시작시간 완료시간"},
    {"scenario", "시나리오"},
    {"low", "lower 하한"},
    {"high", "upper 상한"},
    {"remark", "note comment remark description 비고 메모 설명 특이사항"},
    // Pair tables.
    {"value",
     "value cost probability chance score bid rank rating preference time minute hour duration distance "
     "km price profit gain weight affinity similarity odd 비용 점수 시간 소요시간 거리 확률 선호도 값 "
     "순위 fee quote"},
    {"conflict",
     "conflict conflicted conflictofinterest coi forbidden blocked banned excluded unavailable 불가 금지 "
     "제외 이해충돌"},
    {"allowed", "allowed available eligible qualified feasible permitted 가능 가능여부"},
    {"capacity",
     "*capacity cap limit maxload maxtask maxjob maxshift maxpaper maxassignment maxreview maxstudent "
     "quota 용량 최대작업수 최대건수 한도 정원 수용인원 kapazität"},
    {"needs",
     "*need *needed demand *required requirement headcount place seat spot vacancy vacancie opening "
     "*필요인원 소요인원 인원 인원수 수요 모집인원 bedarf"},
    {"min",
     "mintask minjob minshift minpaper minload minreview minstudent minsize atleast 최소인원 최소작업수"},
    {"min if used", "minifused minimumifused minifopen minifrun 최소개설인원"},
    {"copies", "count copy copie quantity qty available unit stock howmany 수량 대수 개수 보유량"},
    {"worth", "*value *weight worth priority importance reward wert *가치 가중치 중요도 우선순위"},
    {"group", "group role trade category 그룹 조 직종 역할 분류"},
    {"about an agent",
     "age *rate *wage *salary pay year yearofbirth birthyear yeargroup experience workexperience "
     "yearsofexperience yearsexperience yearsofservice seniority tenure fte gpa sex gender 나이 연령 시급 "
     "급여 연봉 일당 경력 근속 근속연수 연차 학년 성별 입사년도 yob born band payband paygrade shoesize"},
    {"about a task",
     "duration deadline due duedate priority importance difficulty 기한 마감 우선순위 중요도 난이도"},
    {"doubtful",
     "hour maxhour contracthour hoursperweek weeklyhour level skilllevel grade score rating rank weight "
     "height price cost value budget size load workload 등급 점수 순위 단가 예산 직급 floor channel"},
    {"choice", "choice preference pref wish 지망 희망 순위 선호 wahl choix"},
    {"homeroom", "class form homeroom tutorgroup 반 학급"},
    {"ranking", "rank ranking order choice 순위 지망"},
    {"unit", "unit 단위"},
    {"also a name", "정원"},
    // Rows and columns that the others determine.
    {"total",
     "total sum grandtotal subtotal summe gesamt gesamtergebnis somme totale totaal suma σ ∑ 합계 총계 "
     "소계 총합 총합계 계 合計 合计"},
    {"mean", "average avg mean overall stdev stddev variance mittelwert durchschnitt moyenne 평균 표준편차"},
    {"extreme",
     "min max minimum maximum best worst lowest highest cheapest fastest slowest least most median range "
     "count 최소 최대 최솟값 최댓값 최소값 최대값 최저 최고 중앙값"},
    {"median", "median 중앙값"},
    {"range", "range"},
    {"tally", "count"},
    // Places and events.
    {"site", "site location place spot checkpoint 장소 지점 위치 지점명 장소명"},
    {"lat", "위도"},
    {"lon", "long 경도"},
    {"rate", "발생률"},
    {"count", "건수 발생건수 횟수"},
    {"weight", "가중치"},
    {"dwell", "dwelltime servicetime visittime visitduration 체류시간"},
    {"event_time",
     "datetime incidentdatetime when occurred occurredat 시각 시간 일시 발생일시 발생시각 발생시간"},
    {"event_date", "date day incidentdate eventdate 날짜 일자 발생일 발생일자"},
    // Jobs in time.
    {"job", "activity taskname jobname activityname workorder outage 작업 작업명 공사명 업무 업무명"},
    {"duration", "day durationday workday 기간 소요일 소요일수 소요기간 공기 작업일수"},
    {"earliest",
     "startafter notbefore releasedate release ready readydate availablefrom earlieststartdate "
     "earliestdate 시작가능일 착수가능일 최초시작일"},
    {"latest", "startby lateststartdate 최종시작일 시작기한"},
    {"deadline", "finishby endby completeby latestfinish 완료기한 마감 마감일 기한 납기"},
    {"risk", "위험 위험도 리스크"},
    {"after",
     "after predecessor dependson dependency dependencie prerequisite prerequisitetask blockedby 선행 "
     "선행작업"},
    {"resource", "crew 자원 작업조 인력"},
    {"max", "limit 최대 한도 가용인원"},
    {"setting", "parameter 설정 항목"},
    {"holiday", "holiday calendar daysoff 휴일 공휴일 휴무일"},
    {"lag", "delay wait 지연"},
    {"job id", "id taskid jobid activityid no # 번호"},
    {"crews", "resourcename resource assignedto 자원이름"},
    {"outline", "outlinelevel 개요수준"},
    {"planned start", "start startdate plannedstart scheduledstart 시작 시작일"},
    // Units of a duration.
    {"in hours", "h hr hour 시간"},
    {"in days", "d dy day calendarday daily 일"},
    {"in working days", "workingday workday businessday weekday 근무일 영업일 작업일"},
    {"in weeks", "w wk week weekly 주"},
    {"in months", "mo mon month monthly 개월 달 월"},
    // Cells that are marks.
    {"missing mark", "n/a na n.a. n.a none null -- --- ∞ infinity 해당없음 없음 nobid noquote"},
    {"no choice mark", "nopreference any nochoice 상관없음 무관"},
    {"no mark", "no n false × ✗ ✘ ✕ ❌ ☐ unavailable 불가 불가능 아니오 아니요"},
    {"yes mark", "yes y true ok o ✓ ✔ √ ☑ ✅ ○ ◯ ● ⭕ v available 가능 예 네"},
});

bool has_meaning(std::string_view word, std::string_view meaning, bool as_ending) {
  using Entry = std::pair<std::string_view, bool>;
  static const auto kMeanings = [] {
    std::unordered_multimap<std::string_view, Entry> meanings;
    for (const auto& [name, words] : kWords) {
      for (const auto part : std::views::split(words, ' ')) {
        const std::string_view one(part.begin(), part.end());
        meanings.emplace(one.substr(one.starts_with('*') ? 1 : 0), Entry(name, one.starts_with('*')));
      }
    }
    return meanings;
  }();
  const auto [first, end] = kMeanings.equal_range(word);
  return std::any_of(first, end, [&](const auto& entry) {
    return entry.second.first == meaning && (entry.second.second || !as_ending);
  });
}

bool has_meaning_or_is_plural(std::string_view word, std::string_view meaning, bool as_ending = false) {
  return has_meaning(word, meaning, as_ending) ||
         (word.size() > 2 && word.ends_with('s') &&
          has_meaning(word.substr(0, word.size() - 1), meaning, as_ending));
}

}  // namespace

Title::Title(std::string_view cell) {
  constexpr std::size_t kLongestTitle = 300;
  if (cell.size() > kLongestTitle) return;
  std::string text = folded(cell);
  if (const std::size_t open = text.find_last_of("([");
      open != std::string::npos && open > 0 && (text.ends_with(')') || text.ends_with(']')))
    text.resize(open);
  bool is_in_word = false;
  for (const char c : text) {
    const bool is_letter =
        static_cast<unsigned char>(c) >= 0x80 || (c >= 'a' && c <= 'z') || (c >= '0' && c <= '9') || c == '#';
    if (is_letter && !is_in_word) words_.emplace_back();
    is_in_word = is_letter;
    if (!is_letter) continue;
    words_.back() += c;
    joined_ += c;
  }
}

bool Title::means(std::string_view meaning) const {
  if (has_meaning_or_is_plural(joined_, meaning)) return true;
  if (words_.size() > 1 &&
      (has_meaning_or_is_plural(words_.back(), meaning, true) || (words_.back() == "#" && meaning == "id")))
    return true;
  // Korean joins its words, so an ending may begin at any syllable.
  constexpr std::size_t kSyllableBytes = 3;
  for (std::size_t size = kSyllableBytes;
       size < joined_.size() && static_cast<unsigned char>(joined_.back()) >= 0x80; size += kSyllableBytes) {
    if (has_meaning(std::string_view(joined_).substr(joined_.size() - size), meaning, true)) return true;
  }
  return false;
}

bool Title::mentions(std::string_view meaning) const {
  return std::ranges::any_of(
      words_, [&](const std::string& word) { return has_meaning_or_is_plural(word, meaning); });
}

bool Title::is_numbered() const { return joined_.find_first_of("0123456789") != std::string::npos; }

bool is_mark(std::string_view cell, std::string_view meaning) {
  constexpr std::size_t kLongestMark = 16;
  if (cell.size() > kLongestMark) return false;
  std::string text = folded(cell);
  std::erase(text, ' ');
  return has_meaning(text, meaning, false);
}

}  // namespace allotter::io
