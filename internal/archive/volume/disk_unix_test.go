//go:build unix

package volume

import (
	"os"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
)

func TestLinks(t *testing.T) {
	const a = "DATA/A.LBL[A.IMG]"
	for _, c := range []struct{ name, links, path, want, followed string }{
		{"to a folder inside", "v/LATEST>DATA", "v", a, a},
		{"to the root", "v/DATA/UP>..", "v", a, a},
		{"to above the root", "v/DATA/UP>../..", "v", a + " symlink-outside", a + " symlink-loop"},
		{"to itself", "v/DATA/B.LBL>B.LBL", "v", a + " symlink-broken", a + " symlink-broken"},
		{"to a hidden store", "v/DATA/S>../.store", "v", a + " DATA/S/S.IMG[S.IMG]", a + " DATA/S/S.IMG[S.IMG]"},
		{"to a file outside", "v/DATA/O.IMG>../../out/O.IMG", "v", a + " symlink-outside", a + " DATA/O.IMG[O.IMG]"},
		{"in INDEX", "v/INDEX/O.TXT>../../out/O.IMG", "v", a + " symlink-outside", a},
		{"in a loop outside", "v/DATA/O>../../out out/AGAIN>.", "v", a + " symlink-outside", a + " DATA/O/O.IMG[O.IMG] symlink-loop"},
		{"named outright", "v/DATA/O>../../out", "v/DATA/O", "DATA/O/O.IMG[O.IMG]", "DATA/O/O.IMG[O.IMG]"},
		{"to the volume", "same>v", "same v", a, a},
		{"into the volume", "data>v/DATA", "data", a, a},
	} {
		top := voldesc("V").with(tree{"DATA/A.LBL": detached("A", "A.IMG"), "DATA/A.IMG": "x", "INDEX/NOTE.TXT": "x", ".store/S.IMG": attached("S")}).
			under("v").with(tree{"out/O.IMG": attached("O")}).write(t)
		for link := range strings.FieldsSeq(c.links) {
			name, target, _ := strings.Cut(link, ">")
			if err := os.Symlink(target, filepath.Join(top, name)); err != nil {
				t.Fatal(err)
			}
		}
		for follow, want := range map[bool]string{false: c.want, true: c.followed} {
			if _, got, _ := strings.Cut(survey(t, Options{FollowSymlinks: follow}, top, c.path), " "); got != want {
				t.Errorf("%s, following %v:\n got %s\nwant %s", c.name, follow, got, want)
			}
		}
	}
}

func TestLinkedDataNamesTheFlag(t *testing.T) {
	top := tree{"v/A.LBL": detached("A", "A.IMG"), "A.IMG": "x"}.write(t)
	if err := os.Symlink("../A.IMG", filepath.Join(top, "v", "A.IMG")); err != nil {
		t.Fatal(err)
	}
	products, findings := productsOf(t, discover(t, Options{}, filepath.Join(top, "v", "A.LBL"))[0])
	if products[0].Files[0].OnDisk || len(findings) != 1 || !strings.Contains(findings[0].Hint, "--follow-symlinks") {
		t.Errorf("got %+v and %+v", products[0].Files, findings)
	}
}

func TestPipesAreNeverOpened(t *testing.T) {
	top := tree{"A.LBL": detached("A", "A.IMG")}.write(t)
	for _, name := range []string{"A.IMG", "B.LBL", "VOLDESC.CAT"} {
		if err := syscall.Mkfifo(filepath.Join(top, name), 0o666); err != nil {
			t.Fatal(err)
		}
	}
	if got, want := survey(t, Options{}, top, "."), "top(whole,,) A.LBL[A.IMG?] special-file special-file special-file data-missing"; got != want {
		t.Errorf("got %s", got)
	}
	if _, err := Discover(t.Context(), []string{filepath.Join(top, "B.LBL")}, Options{}, noFindings(t)); err == nil {
		t.Error("a pipe was accepted as a path")
	}
}
