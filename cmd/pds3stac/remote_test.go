//go:build unix

package main

import (
	"crypto/sha256"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/pds3stac/pds3stac/internal/testkit/synth"
	"github.com/pds3stac/pds3stac/internal/testkit/testbundle"
	"github.com/pds3stac/pds3stac/internal/testkit/testserver"
	"github.com/pds3stac/pds3stac/internal/testkit/testtree"
)

func TestEveryCommandReadsServersAndBundles(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	volume := filepath.Join(dir, "v")
	must(t, synth.PSA(volume, 3))
	zip := testbundle.Pack(t, filepath.Join(dir, "v.zip"), dir, "v")
	server := testserver.Nginx(t, dir, "autoindex on;")
	outputs := func(root string) (texts []string) {
		out := t.TempDir()
		for _, args := range [][]string{
			{"check", root, "--rate", "5000"}, {"init", root, "--rate", "5000"},
			{"inspect", root + "/DATA/0000/BMC_0000001.LBL"},
			{"inspect", root + "/INDEX/INDEX.TAB"}, {"inspect", "--item", root + "/DATA/0000/BMC_0000001.LBL"},
			{"index", root, "-o", out, "--rate", "5000"},
		} {
			texts = append(texts, strings.ReplaceAll(succeed(t, args...), out, ""))
		}
		return append(texts, fmt.Sprint(testtree.Files(t, out)))
	}
	want := outputs(volume)
	for _, root := range []string{server + "/v", zip + "/v", server + "/v.zip/v"} {
		for i, got := range outputs(root) {
			if got != want[i] {
				t.Errorf("%s gives\n%s\nand not\n%s", root, got, want[i])
			}
		}
	}
	succeed(t, "index", zip, "-o", t.TempDir())
	out := filepath.Join(dir, "out")
	succeed(t, "convert", zip, "-o", out)
	succeed(t, "validate", "--assets", "--strict", out)
	if text := succeed(t, "convert", server+"/v", "-o", t.TempDir()); !strings.Contains(text, " requests.") {
		t.Errorf("convert does not tell of its requests:\n%s", text)
	}
}

func TestWhatAURLCannotBe(t *testing.T) {
	t.Parallel()
	server := testserver.NewMirror(t, t.TempDir()).URL
	guarded := strings.Replace(server, "//", "//me:hunter2@", 1)
	for want, args := range map[string][]string{
		"no PDS3 products in " + server: {"convert", guarded, "-o", t.TempDir()},
		"no PDS3 product in " + server:  {"check", guarded},
		"404 Not Found":                 {"inspect", guarded + "/A.LBL"},
		"is not a file":                 {"inspect", guarded},
		"cannot have a query":           {"init", server + "/?key=hunter2"},
		"none of http, https and s3":    {"check", "ftp://me:hunter2@127.0.0.1/"},
		"the name of a bucket":          {"check", "s3://me:hunter2@bucket/"},
		"cannot read http:/127.0.0.1":   {"check", "http:/me:hunter2@127.0.0.1/"},
		"--rate must be":                {"check", server, "--rate", "0"},
		"neither lower nor upper":       {"convert", server, "-o", t.TempDir(), "--path-case", "camel"},
	} {
		status, text := exitOf(exec.Command("pds3stac", args...))
		if status != 2 || !strings.Contains(text, want) || strings.Contains(text, "hunter2") {
			t.Errorf("%v: status %d, and no %q in\n%s", args, status, want, text)
		}
	}
}

func TestIngestTakesBundles(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	area, volume := filepath.Join(dir, "area"), testtree.Volume(t, dir, "V1", "TST-M-CAM-3-RDR-V1.0")
	testtree.Product(t, volume, "A")
	content, err := os.ReadFile(filepath.Join(volume, "DATA", "A.IMG"))
	must(t, err)
	testtree.Write(t, filepath.Join(area, "storage", "cut.zip"), "PK")
	testbundle.Pack(t, filepath.Join(area, "storage", "V1.tar.gz"), dir, "V1")
	for name, c := range map[string]struct{ bundle, path, content string }{
		"a": {"V1.tar.gz", "DATA/A.IMG", string(content)}, "b": {"V1.tar.gz", "V1/DATA/A.IMG", "other"},
		"c": {"V1.tar.gz", "DATA/B.IMG", ""}, "d": {"cut.zip", "DATA/A.IMG", ""},
	} {
		request := filepath.Join(area, "requests", name+".xml")
		testtree.Write(t, request, fmt.Sprintf(`<request id=%q path_root=%q><item file_sub_path=%q hash="%x"/></request>`,
			name, c.bundle, c.path, sha256.Sum256([]byte(c.content))))
		must(t, os.Chtimes(request, time.Time{}, time.Now().Add(-time.Minute)))
	}
	out, base := filepath.Join(dir, "out"), "https://example.org/{folder}/"
	_, text := exitOf(exec.Command("pds3stac", "ingest", area, "-o", out, "--asset-base", base))
	for _, want := range []string{"a: processed", "listed-hash-mismatch", "listed-file-missing", "bundle-unreadable"} {
		if !strings.Contains(text, want) {
			t.Errorf("no %q in\n%s", want, text)
		}
	}
	succeed(t, "convert", volume, "-o", filepath.Join(dir, "want"), "--asset-base", base)
	testtree.Same(t, out, filepath.Join(dir, "want"))
}
