#include <fmt/format.h>

#include <charconv>
#include <nlohmann/json.hpp>

#include "report/page_data.h"
#include "results/json/findings.h"
#include "text/text.h"

namespace twinyield::report {

Json rounded(std::span<const double> values, int digits) {
  Json list = Json::array();
  for (double value : values) {
    const std::string text = fmt::format("{:.{}g}", value, digits);
    std::from_chars(text.data(), text.data() + text.size(), value);
    list.push_back(value);
  }
  return list;
}

std::string page_of(const Json& data, const std::string& title, const std::string& verdict) {
  std::string json = json_text(data);
  // With every < escaped, no user's text can end the script that holds it.
  replace_all(json, "<", "\\u003c");
  const std::string heading = as_markup(title);

  // The template is filled in one pass, so that a user's text is never searched for the next mark.
  std::string html;
  std::string_view rest = page_template();
  for (const auto& [mark, text] : {std::pair<std::string_view, std::string_view>("%TITLE%", heading),
                                   {"%TITLE%", heading},
                                   {"%VERDICT%", verdict},
                                   {"%DATA%", json}}) {
    const size_t at = rest.find(mark);
    html.append(rest.substr(0, at)).append(text);
    rest.remove_prefix(at + mark.size());
  }
  return html.append(rest);
}

}  // namespace twinyield::report
