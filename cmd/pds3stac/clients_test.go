package main

import (
	"bufio"
	"os/exec"
	"strings"
	"testing"

	"github.com/pds3stac/pds3stac/internal/testkit/testenv"
)

func TestPystacClientAndGDALSearchTheAPI(t *testing.T) {
	testenv.Shared(t, "tools/python")
	t.Parallel()
	sample, dir := testenv.Repo("testdata/sample"), t.TempDir()
	if out, err := exec.Command("pds3stac", "convert", sample, "-o", dir).CombinedOutput(); err != nil {
		t.Fatalf("%v\n%s", err, out)
	}
	server := exec.Command("pds3stac", "serve", dir, "--addr", "127.0.0.1:0", "--assets", sample)
	stdout, err := server.StdoutPipe()
	if err == nil {
		err = server.Start()
	}
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() {
		server.Process.Kill()
		server.Wait()
	})
	line, err := bufio.NewReader(stdout).ReadString('\n')
	if err != nil {
		t.Fatal(err)
	}
	address := strings.TrimSpace(strings.TrimPrefix(line, "Serving on ")) + "/stac"
	if got := testenv.Python(t, "testdata/stac_clients.py", address, dir); got != "ok\n" {
		t.Error(got)
	}
}
