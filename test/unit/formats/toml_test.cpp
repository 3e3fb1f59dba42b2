#include "formats/toml.h"

#include "test/unit/formats/support.h"

namespace bc100::formats {
namespace {

Toml Parse(const std::string& text) { return Toml::Parse(text, "p.toml"); }

TEST(Toml, ReadsEachType) {
  const Toml root =
      Parse("on = true\nrate = 1\nkind = 'NiCd'\n[pack]\ncells = 3.0\n[[row]]\nat = [1, 2.5]\n");
  EXPECT_EQ(root.Boolean("on"), true);
  EXPECT_EQ(root.Number("rate", 0, 2), 1.0);
  EXPECT_EQ(root.Choice("kind", {"nimh", "nicd"}), 1U);
  EXPECT_EQ(root.Table("pack").Integer("cells", 1, 12), 3);
  EXPECT_EQ(root.Array("row").at(0).Array("at").at(1).AsNumber(0, 9), 2.5);
  EXPECT_EQ(root.Table("absent").String("name"), std::nullopt);
  EXPECT_EQ(root.Keys(), (std::vector<std::string>{"on", "rate", "kind", "pack", "row"}));
  EXPECT_NO_THROW(root.RejectUnknownKeys());
}

TEST(Toml, NamesFileLineValueAndCause) {
  const Toml root = Parse("\ncells = 13\nhalf = 1.5\nrate = '1C'\nodd = nan\nkind = 'nimhh'\n[event]\n");
  EXPECT_REFUSED(root.Integer("cells", 1, 12), "p.toml:2: cells = 13 is outside the range 1 to 12");
  EXPECT_REFUSED(root.Integer("half", 1, 12), "p.toml:3: half = 1.5 must be a whole number");
  EXPECT_REFUSED(root.Number("rate", 0, 2), "p.toml:4: rate = \"1C\" must be a number, without quotes");
  EXPECT_REFUSED(root.Number("odd", 0, 2), "p.toml:5: odd = nan is outside");
  EXPECT_REFUSED(root.Choice("kind", {"nimh", "nicd"}), "did you mean nimh?");
  EXPECT_REFUSED(root.Array("event"), "p.toml:7: [event] must be a list: write [[event]]");
  EXPECT_REFUSED(root.Table("cells"), "must be a table");
  EXPECT_REFUSED(root.Boolean("cells"), "must be true or false");
  EXPECT_REFUSED(Parse("a = 1\nrate = 0,5\n"), "p.toml:2: \"rate = 0,5\" is not TOML");
}

TEST(Toml, SuggestsTheNearestKeyAtAnyDepth) {
  const Toml root = Parse("[[event]]\nat_s = 1\n[[event]]\nat = 2\n");
  for (const Toml& event : root.Array("event")) event.Number("at_s", 0, 9);
  EXPECT_REFUSED(root.RejectUnknownKeys(), "p.toml:4: unknown key \"at\" in [event]; did you mean at_s?");
  EXPECT_REFUSED(Parse("cels = 3").Require("cells"), "needs the key cells; is \"cels\" on line 1 meant");
}

TEST(Toml, RefusesDeepNestingOfEveryKind) {
  EXPECT_NO_THROW(Parse("a = " + Repeat("[", 16) + Repeat("]", 16)));
  EXPECT_REFUSED(Parse("a = " + Repeat("[", 17) + Repeat("]", 17)), "limit of 16 levels");
  EXPECT_REFUSED(Parse("a = " + Repeat("[", 100'000)), "p.toml:1:");
  EXPECT_REFUSED(Parse("a = " + Repeat("{b=", 100'000)), "p.toml:1:");
  EXPECT_REFUSED(Parse(Repeat("a.", 100'000) + "a = 1"), "limit of 16 levels");
  EXPECT_REFUSED(Parse("[" + Repeat("','.", 100'000) + "a]"), "limit of 16 levels");
  EXPECT_NO_THROW(Parse("table = [" + Repeat("1.5, ", 1000) + "]"));
}

}  // namespace
}  // namespace bc100::formats
