#include "study/toml/rewrite.h"

#include <doctest/doctest.h>
#include <fmt/format.h>

#include "seeded.h"

namespace twinyield {
namespace {

/// The rewriting is told only what the second text means, and must come to its very characters.
void check_becomes(const std::string& before, const std::string& after) {
  CHECK(rewritten(before, parse_document(after, "")) == after);
}

TEST_CASE("a changed value leaves all round it as it was") {
  check_becomes("[Wire]\n  \"\u00B5\" = { a='\u00B1',b = 1.50 }   # \u00B5m\n",
                "[Wire]\n  \"\u00B5\" = { a='\u00B1',b = 2 }   # \u00B5m\n");
  check_becomes("a = [\n  [1, 2], # low\n  [3, 4],\n]", "a = [\n  [1, 2], # low\n  [3, \"x\"],\n]");
  check_becomes("a = \"\"\"\nlong\n\"\"\" # c\nb = 1", "a = 5 # c\nb = 1");
  check_becomes("a = \u201Cone\u201D\nb = \u201Ctwo\u201D\n", "a = \u201Cone\u201D\nb = \"three\"\n");
}

TEST_CASE("a new key follows the last of its table, and is laid out as that is") {
  check_becomes("[w]\n  a = 1 # c\n\n# next\n[s]\n", "[w]\n  a = 1 # c\n  b = 2\n\n# next\n[s]\n");
  check_becomes("w.a.x = 1\n[s]\n", "w.a.x = 1\nw.a.y = 2\nw.b = 3\n[s]\n");
  check_becomes("[w] # c\n[w.a]\nx = 1\n", "[w] # c\nb = 2\n[w.a]\nx = 1\n");
  check_becomes("[w.a]\nx = 1", "[w.a]\nx = 1\n\n[w]\nb = 2\n");
  check_becomes("# top\n[w]\na = {x=1}\n", "# top\nt = 1\n[w]\na = {x=1, y = 2}\n");
  check_becomes("[[l]]\na = 1\n\n[s]\n", "[[l]]\na = 1\n\n[[l]]\na = 2\n\n[s]\n");
  check_becomes("a = [\n  1 # low\n]\n", "a = [\n  1, # low\n  2\n]\n");
}

TEST_CASE("what is removed leaves its comments") {
  check_becomes("[w]\na = 1  # why\nb = 2\nc = 3\n", "[w]\n# why\nc = 3\n");
  check_becomes("[w]\n\n[[l]]\na = 1\n\n[[l]]\na = 2\n\n[[l]]\na = 3\n",
                "[w]\n\n[[l]]\na = 1\n\n[[l]]\na = 3\n");
  check_becomes("a = [ # one\n  \"#\", # two\n]\n", "# one\n# two\na = 1\n");
  check_becomes("a = { x = 1, y = 2, z = 3 }", "a = { y = 2 }");
  check_becomes("a = [\n  1, # low,\n  2,\n  3,\n]", "a = [\n  # low,\n  3,\n]");
}

void collect_containers(Node& node, std::vector<Node*>& found) {
  if (!node.is_scalar()) found.push_back(&node);
  for (Node& child : node.children) collect_containers(child, found);
}

TEST_CASE("after any edits of any layout, the text says what was wanted and has every comment") {
  const std::string start = R"(# c0
title = "µ" # c1
cable.length = "1 m"
cable.pitch = { mean = 1, more.sigma = 2 } # c2

[wire] # c3
  diameter.mean = "1 ± 2" # c4
  dk = {mean=2,sigma=3}
  diameter.sigma = 4
[shield.slot] # c5
min = 0
[[limit]]
min = [ # c6
  ["a", 1], # c7
  ["b", 2]
]
[ drain ]
# c8
[[limit]] # c9
name = 'x'
[[limit.max]]
to = 1
[[limit.max]]
to = 2)";
  Seeded random(30);
  const auto pick = [&](size_t count) {
    return static_cast<size_t>(random.uniform(0, static_cast<double>(count)));
  };
  for (size_t trial = 0; trial < fewer_if_sanitized(400); ++trial) {
    std::string text = start;
    for (int step = 0; step < 4; ++step) {
      Node wanted = parse_document(text, "");
      std::vector<Node*> containers;
      collect_containers(wanted, containers);
      Node& parent = *containers[pick(containers.size())];
      const size_t place = pick(parent.children.size() + 1);
      const bool is_of_tables = parent.kind == Node::Kind::list && !parent.children.empty() &&
                                parent.children[0].kind == Node::Kind::table;
      Node value =
          parse_value(is_of_tables || pick(3) == 0 ? fmt::format("{{ v = {} }}", step) : "\"\u00B5 \\\" ]\"",
                      "")
              .value_or(Node());
      if (place == parent.children.size()) {
        value.key = parent.kind == Node::Kind::table ? fmt::format("new{}", step) : "";
        parent.children.push_back(value);
      } else if (pick(2) == 0) {
        parent.children.erase(parent.children.begin() + static_cast<ptrdiff_t>(place));
      } else {
        value.key = parent.children[place].key;
        parent.children[place] = value;
      }
      INFO(text, "\nis to say\n", format_document(wanted));
      REQUIRE_NOTHROW(text = rewritten(text, wanted));
      REQUIRE(states(parse_document(text, ""), wanted));
      for (int comment = 0; comment < 10; ++comment)
        REQUIRE(text.find(fmt::format("# c{}", comment)) != std::string::npos);
    }
  }
}

}  // namespace
}  // namespace twinyield
