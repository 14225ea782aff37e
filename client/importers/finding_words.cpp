#include "client/importers/finding_words.h"

#include <algorithm>
#include <set>
#include <string>

#include "client/importers/table/heading.h"

namespace fleettwin {
namespace {

// Removes the first of the words that starts the text, so a word must come before its own start.
bool skip_any_word(std::string_view& text, std::initializer_list<std::string_view> words) {
  const auto* found =
      std::ranges::find_if(words, [&](std::string_view word) { return text.starts_with(word); });
  text.remove_prefix(found == words.end() ? 0 : found->size());
  return found != words.end();
}

// Whether it is a flaw's name and perhaps a verb, as "cracksfound" is, or only a verb.
bool names_flaw(std::string_view text) {
  bool has_noun = false;
  while (skip_any_word(text, {"cracking", "cracks", "crack", "indications", "indication", "defects",
                              "defect", "flaws", "flaw", "findings", "finding", "faults", "fault",
                              "damage", "discrepancies", "discrepancy", "anomalies", "anomaly"})) {
    has_noun = true;
    skip_any_word(text, {"or", "of"});
  }
  skip_any_word(text, {"were", "was"});
  const bool has_verb = skip_any_word(text, {"found", "noted", "detected", "observed", "seen",
                                             "present", "evident", "indicated", "visible"}) ||
                        (has_noun && skip_any_word(text, {"reported", "recorded"}));
  return text.empty() && (has_noun || has_verb);
}

}  // namespace

v1::UnsizedFinding finding_named_by(std::string_view text) {
  static const std::set<std::string, std::less<>> nothing{"nd",         "ndd",
                                                          "ndf",        "ndn",
                                                          "ncd",        "ncf",
                                                          "nff",        "ni",
                                                          "nri",        "nad",
                                                          "nil",        "none",
                                                          "miss",       "nothing",
                                                          "negative",   "notdetected",
                                                          "nrin",       "nif",
                                                          "noind",      "crackfree",
                                                          "defectfree", "nothingtoreport",
                                                          "uncracked",  "notcracked"};
  static const std::set<std::string, std::less<>> found{"found",           "crack",
                                                        "cracked",         "hit",
                                                        "detected",        "crackfound",
                                                        "cracksfound",     "crackdetected",
                                                        "cracknoted",      "crackindication",
                                                        "indication",      "indicationfound",
                                                        "indicationnoted", "relevantindication",
                                                        "defectfound"};
  const std::string folded = folded_name(text);
  if (found.contains(folded)) {
    return v1::CRACK_FOUND;
  }
  // "N/I" also stands for "not inspected".
  if (folded == "ni" && text.find('/') != std::string_view::npos) {
    return v1::UNSIZED_FINDING_UNSPECIFIED;
  }
  std::string_view rest = folded;
  const bool is_denied = skip_any_word(rest, {"nothing", "none", "no", "nil"});
  skip_any_word(rest, {"evidenceof", "signsof", "signof", "relevant", "recordable", "reportable",
                       "visible", "apparent", "detectable"});
  return nothing.contains(folded) || (is_denied && names_flaw(rest))
             ? v1::NOTHING_FOUND
             : v1::UNSIZED_FINDING_UNSPECIFIED;
}

bool contradicts_nothing_found(std::string_view remark) {
  static const std::set<std::string, std::less<>> verdicts{"fail",     "failed",   "reject",
                                                           "rejected", "deferred", "skipped"};
  const std::string folded = folded_name(remark);
  std::string_view rest = folded;
  return verdicts.contains(folded) ||
         skip_any_word(rest, {"cracked", "crackfound", "cracksfound", "crackdetected",
                              "cracksdetected", "cracknoted", "cracksnoted", "crackconfirmed",
                              "indicationfound", "defectfound", "notinspected", "notperformed",
                              "notdone", "notaccessible", "noaccess", "inaccessible"});
}

}  // namespace fleettwin
