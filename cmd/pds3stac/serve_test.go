package main

import (
	"archive/tar"
	"bufio"
	"bytes"
	"encoding/csv"
	"io"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/pds3stac/pds3stac/internal/testkit/testenv"
)

// TestServeTheSample follows every reference in an answer about a converted volume.
func TestServeTheSample(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("a process cannot be interrupted")
	}
	t.Parallel()
	check := func(err error) {
		t.Helper()
		if err != nil {
			t.Fatal(err)
		}
	}
	sample, dir := testenv.Repo("testdata/sample"), t.TempDir()
	check(exec.Command("pds3stac", "convert", sample, "-o", dir).Run())
	server := exec.CommandContext(t.Context(), "pds3stac", "serve", dir, "--addr", "127.0.0.1:0", "--assets", sample)
	stdout, err := server.StdoutPipe()
	check(err)
	check(server.Start())
	line, err := bufio.NewReader(stdout).ReadString('\n')
	check(err)
	get := func(address string) []byte {
		t.Helper()
		response, err := http.Get(address)
		check(err)
		defer response.Body.Close()
		body, err := io.ReadAll(response.Body)
		if err != nil || response.StatusCode != http.StatusOK {
			t.Fatalf("%s: %s %v\n%s", address, response.Status, err, body)
		}
		return body
	}

	base := strings.TrimSpace(strings.TrimPrefix(line, "Serving on "))
	rows, err := csv.NewReader(bytes.NewReader(get(base + "/pdap?RESOURCE_CLASS=PRODUCT&RETURN_TYPE=CSV"))).ReadAll()
	check(err)
	postcards := 0
	for _, row := range rows[1:] {
		cell := func(name string) string { return row[slices.Index(rows[0], name)] }
		for _, name := range []string{"INSTRUMENT_HOST_NAME", "INSTRUMENT_NAME", "INSTRUMENT_TYPE", "TARGET_NAME",
			"TARGET_TYPE", "START_TIME", "CONTRIBUTOR", "PUBLISHING_DATE"} {
			if cell(name) == "" {
				t.Errorf("%s has no %s", cell("URN"), name)
			}
		}
		if icon := cell("ICON_ACCESS_REFERENCE"); icon != "" &&
			strings.HasPrefix(http.DetectContentType(get(icon)), "image/") {
			postcards++
		}
		files := tar.NewReader(bytes.NewReader(get(cell("DATA_ACCESS_REFERENCE"))))
		for header, err := files.Next(); err != io.EOF; header, err = files.Next() {
			check(err)
			got, _ := io.ReadAll(files)
			if want, err := os.ReadFile(filepath.Join(sample, "..", header.Name)); err != nil ||
				!bytes.Equal(got, want) {
				t.Errorf("%s is not the archive's file: %v", header.Name, err)
			}
		}
	}
	if postcards == 0 {
		t.Errorf("no postcard among %d products", len(rows)-1)
	}
	check(server.Process.Signal(os.Interrupt))
	check(server.Wait())
}
