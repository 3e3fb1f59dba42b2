// Reading and writing files, whatever their format.
#include <unistd.h>

#include <filesystem>

#include "formats/data_files.h"
#include "formats/output_file.h"
#include "formats/strings.h"
#include "formats/text_file.h"
#include "test/unit/formats/support.h"

namespace bc100::formats {
namespace {

using namespace std::string_literals;
namespace fs = std::filesystem;

std::string Decode(const std::string& bytes) { return DecodeText(bytes, "f"); }

TEST(Text, EveryEncodingGivesTheSameText) {
  for (const std::string& bytes : {
           "T °C\n"s,
           "\xEF\xBB\xBFT °C\n"s,
           "\xEF\xBB\xBF\xEF\xBB\xBFT °C\n"s,
           "T \xB0\x43\n"s,
           "\xFF\xFET\0 \0\xB0\0C\0\n\0"s,
           "\xFE\xFF\0T\0 \0\xB0\0C\0\n"s,
           "T\0 \0\xB0\0C\0\n\0"s,
           "\0T\0 \0\xB0\0C\0\n"s,
           "\xFF\xFE\0\0T\0\0\0 \0\0\0\xB0\0\0\0C\0\0\0\n\0\0\0"s,
       }) {
    EXPECT_EQ(Decode(bytes), "T °C\n");
  }
}

TEST(Text, ReadsEveryByteOfACodePage) {
  EXPECT_EQ(Decode("\x80 \x96"), "€ –");
  EXPECT_EQ(Decode("\x81\xE4"), "\u0081ä");
}

TEST(Text, EveryLineEndBecomesOneNewline) {
  EXPECT_EQ(Decode("a\r\nb\rc\nd\r\r\n\r\ne\x1A"), "a\nb\nc\nd\n\ne");
}

TEST(Text, NamesWhatIsNotText) {
  EXPECT_REFUSED(Decode("PK\x03\x04..."), "save the sheet as CSV");
  EXPECT_REFUSED(Decode("first line\nsecond\0line"s), "f:2: holds a zero byte");
  EXPECT_REFUSED(Decode("\xFF\xFEx\0\n\0y"s), "f:2: the UTF-16LE text is damaged");
}

TEST(Strings, QuotesSafely) {
  EXPECT_EQ(Quote("a\x1B[2Jb"), "\"a [2Jb\"");
  EXPECT_EQ(Quote("x" + Repeat("é", 100)), "\"x" + Repeat("é", 29) + "...\"");
}

TEST(Strings, SuggestsOnlyWhatIsNear) {
  const std::vector<std::string> known{"cells", "capacity_mah", "current_ma"};
  EXPECT_EQ(Nearest("Cell", known), "cells");
  EXPECT_EQ(Nearest("current", known), "current_ma");
  EXPECT_EQ(Suggest("colour", known), "use one of cells, capacity_mah, current_ma");
}

class Files : public testing::Test {
 protected:
  void SetUp() override { fs::create_directories(folder_); }
  void TearDown() override { fs::remove_all(folder_); }

  std::string Path(const std::string& name) const { return folder_ / name; }
  std::string Read(const std::string& name) const { return ReadFile(Path(name), kMebibyte); }
  long Count() const { return std::distance(fs::directory_iterator(folder_), {}); }

 private:
  fs::path folder_ = fs::temp_directory_path() / ("bc100-files-" + std::to_string(getpid()));
};

TEST_F(Files, ReadingStopsAtTheLimit) {
  WriteFile(Path("a"), "12345");
  EXPECT_EQ(ReadFile(Path("a"), 5), "12345");
  EXPECT_REFUSED(ReadFile(Path("a"), 4), "larger than the limit of 4 bytes");
  EXPECT_REFUSED(ReadFile("/dev/zero", kMebibyte), "larger than the limit of 1 MiB");
}

TEST_F(Files, ReadingNamesTheCause) {
  EXPECT_REFUSED(Read("absent"), "absent: cannot be read: No such file");
  EXPECT_REFUSED(Read("."), "Is a directory");
}

TEST_F(Files, AnAbandonedOutputLeavesTheOldFileAndNothingElse) {
  WriteFile(Path("a"), "old");
  {
    OutputFile file(Path("a"));
    file.stream() << "new" << std::flush;
    EXPECT_EQ(Read("a"), "old");
  }
  EXPECT_EQ(Read("a"), "old");
  EXPECT_EQ(Count(), 1);
}

TEST_F(Files, ReplacingKeepsLinksAndPermissions) {
  WriteFile(Path("a"), "old");
  fs::permissions(Path("a"), fs::perms::owner_all);
  fs::create_symlink("a", Path("link"));
  WriteFile(Path("link"), "new");
  EXPECT_EQ(Read("a"), "new");
  EXPECT_TRUE(fs::is_symlink(Path("link")));
  EXPECT_EQ(fs::status(Path("a")).permissions(), fs::perms::owner_all);
}

TEST_F(Files, ABadOutputFailsWithItsCause) {
  EXPECT_REFUSED(OutputFile{Path("absent/a")}, "cannot be written: No such file");
  EXPECT_REFUSED(OutputFile{Path("")}, "Is a directory");
  EXPECT_REFUSED(WriteFile("/dev/full", "x"), "No space left");
}

TEST_F(Files, AnInputIsNotOverwritten) {
  WriteFile(Path("a"), "log");
  EXPECT_REFUSED(RefuseToOverwrite(Path("a"), Path("./a")), "is also the input");
  EXPECT_NO_THROW(RefuseToOverwrite(Path("a"), Path("b")));
}

TEST_F(Files, FindsShippedFilesOrSaysWhereItLooked) {
  EXPECT_TRUE(fs::equivalent(FindBuiltFile("unit_tests"), "/proc/self/exe"));
  EXPECT_REFUSED(FindBuiltFile("absent.elf"), "share/bc100; run make");
  WriteFile(Path("mine.toml"), "");
  EXPECT_EQ(FindScenario(Path("mine.toml")), Path("mine.toml"));
  EXPECT_REFUSED(FindScenario("absent"), "neither a file nor a shipped scenario");
}

}  // namespace
}  // namespace bc100::formats
