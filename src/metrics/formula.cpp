#include "metrics/formula.h"

#include <fmt/format.h>
#include <muParser.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <mutex>
#include <span>

#include "text/text.h"
#include "twinyield/error.h"

namespace twinyield {
namespace {

constexpr std::string_view kVocabulary =
    "a formula has f, numbers with a decimal point, + - * / ^, sqrt, log10, ln, exp, abs, min and max";

/// A formula is often pasted from a document, with its typeset signs.
std::string in_plain_signs(const std::string& written) {
  std::string text = lower_case(trim(without_full_width_forms(written)));
  constexpr auto kSigns =
      std::to_array<std::pair<std::string_view, std::string_view>>({{"\u2212", "-"},
                                                                    {"\u2013", "-"},
                                                                    {"\u00D7", "*"},
                                                                    {"\u00B7", "*"},
                                                                    {"\u22C5", "*"},
                                                                    {"\u00F7", "/"},
                                                                    {"**", "^"},
                                                                    {"\u00B2", "^2"},
                                                                    {"\u2081\u2080", "10"},
                                                                    {"\u221Af", "sqrt(f)"},
                                                                    {"\u221A", "sqrt"},
                                                                    {"\n", " "},
                                                                    {"\t", " "}});
  for (const auto& [typeset, plain] : kSigns) replace_all(text, typeset, plain);
  // muparser wants a function's bracket directly after its name.
  for (size_t at = text.size(); at-- > 2;) {
    const bool follows_name = text[at - 2] == ' ' || (text[at - 2] >= 'a' && text[at - 2] <= 'z') ||
                              std::string_view(text).substr(0, at).ends_with("log10 ");
    if (text[at] == '(' && text[at - 1] == ' ' && follows_name) text.erase(at - 1, 1);
  }
  return text;
}

/// Unlike std::min and std::max, this lets no argument that is not a number go unnoticed. It takes just two
/// arguments, so that a decimal comma cannot pass for a third.
template <bool Largest>
double extreme_of(double a, double b) {
  return std::isnan(a) || std::isnan(b) ? NAN : Largest ? std::max(a, b) : std::min(a, b);
}

std::string complaint_about(const mu::ParserError& error, const std::string& text) {
  const std::string rest = printable(text.substr(std::min<size_t>(error.GetPos(), text.size())), 30);
  switch (error.GetCode()) {
    case mu::ecUNASSIGNABLE_TOKEN:
      if (rest.starts_with("log") && !rest.starts_with("log10"))
        return "does not say which logarithm; write log10 or ln";
      return fmt::format("cannot be read at \"{}\"; {}", rest, kVocabulary);
    case mu::ecUNEXPECTED_VAR:
    case mu::ecUNEXPECTED_VAL:
    case mu::ecUNEXPECTED_FUN:
    case mu::ecUNEXPECTED_PARENS:
      return fmt::format("has \"{}\" where it cannot stand; write each product with *, as 2*sqrt(f)",
                         printable(error.GetToken(), 30));
    case mu::ecTOO_MANY_PARAMS:
    case mu::ecUNEXPECTED_ARG:
    case mu::ecUNEXPECTED_ARG_SEP:
      return "has a comma too many; min and max take two values, and a number needs a decimal point";
    default:
      return fmt::format("cannot be read ({}); {}", printable(error.GetMsg(), 200), kVocabulary);
  }
}

}  // namespace

struct Formula::Parser {
  mu::Parser parser;
  double f = 1;
  std::mutex guard;
};

Formula::Formula(const std::string& written)
    : text_(in_plain_signs(written)), parser_(std::make_unique<Parser>()) {
  // muparser also knows comparisons and assignments, which would make a slip into a wrong limit.
  if (const size_t odd = text_.find_first_not_of("abcdefghijklmnopqrstuvwxyz0123456789.,+-*/^() ");
      odd != std::string::npos)
    throw InputError(
        fmt::format("cannot be read at \"{}\"; {}", printable(text_.substr(odd), 30), kVocabulary));
  mu::Parser& parser = parser_->parser;
  try {
    parser.ClearFun();
    parser.ClearConst();
    parser.DefineFun("sqrt", +[](double x) { return std::sqrt(x); });
    parser.DefineFun("log10", +[](double x) { return std::log10(x); });
    parser.DefineFun("ln", +[](double x) { return std::log(x); });
    parser.DefineFun("exp", +[](double x) { return std::exp(x); });
    parser.DefineFun("abs", +[](double x) { return std::abs(x); });
    parser.DefineFun("min", extreme_of<false>);
    parser.DefineFun("max", extreme_of<true>);
    parser.DefineVar("f", &parser_->f);
    parser.SetExpr(text_);
    parser.Eval();
    if (parser.GetNumResults() != 1) throw InputError("has a comma in a number; write a decimal point");
    depends_on_f_ = !parser.GetUsedVar().empty();
  } catch (const mu::ParserError& error) {
    throw InputError(complaint_about(error, text_));
  }
}

Formula::~Formula() = default;

double Formula::operator()(double f) const {
  const std::scoped_lock lock(parser_->guard);
  parser_->f = f;
  return parser_->parser.Eval();
}

/// A singularity has the largest second difference near it, and keeps a large one however closely it is
/// looked at. That of a continuous formula vanishes.
std::optional<double> Formula::zoom_in_on_singularity(double from, double to) const {
  constexpr size_t kSteps = 16;
  for (;;) {
    std::array<double, kSteps + 1> places{};
    std::array<double, kSteps + 1> values{};
    for (size_t i = 0; i <= kSteps; ++i) {
      places[i] = std::lerp(from, to, static_cast<double>(i) / kSteps);
      values[i] = (*this)(places[i]);
      if (!std::isfinite(values[i])) return places[i];
    }
    const auto bend_at = [&](size_t i) { return std::abs(values[i - 1] - 2 * values[i] + values[i + 1]); };
    size_t sharpest = 1;
    for (size_t i = 2; i < kSteps; ++i) sharpest = bend_at(i) > bend_at(sharpest) ? i : sharpest;
    const double bend = bend_at(sharpest) / (1 + std::abs(values[sharpest]));
    if (bend < 1e-10) return std::nullopt;
    if (to - from <= 1e-13 * to + 1e-30) return bend > 1e-3 ? std::optional(places[sharpest]) : std::nullopt;
    std::tie(from, to) = std::pair(places[sharpest - 1], places[sharpest + 1]);
  }
}

std::optional<double> Formula::find_singularity(double from, double to) const {
  // The stretches are even in ln f, so that a steep start cannot hide what happens later.
  constexpr int kStretches = 48;
  const double ratio = std::pow(to / std::max(from, 1e-6 * to), 1.0 / kStretches);
  double start = from;
  for (int left = kStretches - 1; left >= 0; --left) {
    const double end = to > 0 ? std::max(to / std::pow(ratio, left), start) : 0;
    if (const std::optional<double> place = zoom_in_on_singularity(start, end)) return place;
    start = end;
  }
  return std::nullopt;
}

}  // namespace twinyield
