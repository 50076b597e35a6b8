package volume

import (
	"strings"
	"testing"

	"github.com/pds3stac/pds3stac/diag"
)

func TestChecksums(t *testing.T) {
	const sum = "0123456789abcdef0123456789abcdef"
	for _, c := range []struct{ table, text, file, want string }{
		{"INDEX/CHECKSUM.TAB", "# DATA/A.IMG    \r\n", "DATA/A.IMG", "#"},
		{"DOCUMENT/checksum.tab", "#  data/a.img", "DATA/A.IMG", "#"},
		{"INDEX/MD5.TAB", strings.ToUpper(sum) + `  DATA\A.IMG`, "DATA/A.IMG", "#"},
		{"CHECKSUMS.TXT", "#  ./DATA/A.IMG\n", "DATA/A.IMG", "#"},
		{"V_1_md5.txt", "#  V_1/DATA/A.IMG\n", "DATA/A.IMG", "#"},
		{"MD5SUMS", "# *DATA/A B.IMG\n", "DATA/A B.IMG", "#"},
		{"MD5SUMS", "#  DATA/A,B.IMG\n", "DATA/A,B.IMG", "#"},
		{"MD5SUMS", "#  DATA/B.IMG\r#  DATA/A.IMG\r", "DATA/A.IMG", "#"},
		{"MD5SUMS", "\xff\xfe0\x001\x00", "DATA/A.IMG", " checksum-table-unreadable"},
		{"all.md5", "MD5 (DATA/A.IMG) = #\n", "DATA/A.IMG", "#"},
		{"INDEX/CHECKSUM.TAB", `"/DATA/A.IMG   ","#",  12`, "DATA/A.IMG", "#"},
		{"INDEX/CHECKSUM.TAB", `"#",   12,"DATA/A.IMG "`, "DATA/A.IMG", "#"},
		{"INDEX/CHECKSUM.TAB", "#,DATA/A.IMG,12", "DATA/A.IMG", "#"},
		{"INDEX/CHECKSUM.TAB", "CHECKSUM,FILE\n# DATA/GONE.IMG\n", "DATA/GONE.IMG", "#"},
		{"INDEX/CHECKSUM.TAB", "# DATA/A.IMG\n" + strings.Repeat("f", 32) + " DATA/A.IMG", "DATA/A.IMG", ""},
		{"INDEX/CHECKSUM.TAB", "# DATA/TWIN", "DATA/twin", ""},
		{"INDEX/CHECKSUM.TAB", "#" + sum + " DATA/A.IMG", "DATA/A.IMG", ""},
		{"INDEX/CHECKSUM.TAB", "# DATA/A.IMG\n0123 DATA/B.IMG\n", "DATA/A.IMG", "# checksum-table-unreadable"},
		{"INDEX/CHECKSUM.TAB", "# ../A.IMG\n", "../A.IMG", " checksum-table-unreadable"},
	} {
		files := voldesc("V_1").with(tree{"DATA/A.IMG": "", "DATA/TWIN": "", "DATA/twin": "", c.table: strings.ReplaceAll(c.text, "#", sum)})
		codes := ""
		got, _ := wholeVolume(files.fs(), "v", noFindings(t)).Checksums(func(f diag.Finding) { codes += " " + f.Code }).MD5(c.file)
		if got = strings.ReplaceAll(got, sum, "#") + codes; got != c.want {
			t.Errorf("%q: got %q, want %q", c.text, got, c.want)
		}
	}
}
