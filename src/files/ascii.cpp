#include "files/ascii.h"

#include <nlohmann/json.hpp>

#include "text/text.h"

namespace twinyield {

std::string as_ascii(std::string text) {
  for (const auto& [sign, spelling] :
       {std::pair("±", "+/-"), {"µ", "u"}, {"μ", "u"}, {"Ω", "ohm"}, {"°", "deg"}})
    replace_all(text, sign, spelling);
  const std::string quoted =
      nlohmann::json(text).dump(-1, ' ', true, nlohmann::json::error_handler_t::replace);
  text = quoted.substr(1, quoted.size() - 2);
  replace_all(text, "\\\"", "\"");
  return text;
}

}  // namespace twinyield
