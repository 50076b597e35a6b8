package main

import (
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"unicode"

	"github.com/pds3stac/pds3stac/internal/testkit/testtree"
)

func TestNoControlCharacterReachesTheTerminal(t *testing.T) {
	const odd = "\x1b[2J\a\u009b31m\x7f"
	dir := t.TempDir()
	testtree.Write(t, filepath.Join(dir, "vol", "A"+odd+".LBL"), "PDS_VERSION_ID = PDS3\nPRODUCT_ID = ("+odd+"\n")
	testtree.Write(t, filepath.Join(dir, "vol", "B.LBL"), "PDS_VERSION_ID = PDS3\nDATA_SET_ID = X\nPRODUCT_ID = B\n"+
		"START_TIME = \""+odd+"\"\n^IMAGE = \""+odd+".IMG\"\nEND\n")
	for _, args := range [][]string{
		{"check", "vol"}, {"convert", "vol", "-o", "out"}, {"inspect", "vol/A" + odd + ".LBL"}, {"validate", odd},
		{"check", "vol", "--report", "/dev/stdout"}, {"check", "vol", "--github-annotations"},
	} {
		command := exec.Command("pds3stac", args...)
		command.Dir = dir
		out, _ := command.CombinedOutput()
		text := strings.ReplaceAll(string(out), "\n", " ")
		if strings.ContainsFunc(text, unicode.IsControl) || !strings.Contains(text, "[2J") {
			t.Errorf("%q printed %q", args, out)
		}
	}
}
