package main

import (
	"bytes"
	"encoding/json"
	"fmt"
	"net/http"
	"net/http/httptest"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/pds3stac/pds3stac/diag"
)

// validateOnLoopback runs validate, and gives its exit status and findings. The
// schemas of STAC itself come from a folder, and a proxy on loopback fails the
// test if any other host is asked for.
func validateOnLoopback(t *testing.T, home string, args ...string) string {
	t.Helper()
	proxy := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		t.Errorf("%s was requested", r.Host)
		w.WriteHeader(http.StatusForbidden)
	}))
	defer proxy.Close()
	core := filepath.Join(home, "schemas/schemas.stacspec.org/v1.1.0/catalog-spec/json-schema/catalog.json")
	if err := os.MkdirAll(filepath.Dir(core), 0o777); err != nil {
		t.Fatal(err)
	}
	if err := os.WriteFile(core, []byte(`{"required": ["id"]}`), 0o666); err != nil {
		t.Fatal(err)
	}
	file := filepath.Join(t.TempDir(), "report.json")
	command := exec.Command("pds3stac",
		append([]string{"validate", "--schema-dir", filepath.Join(home, "schemas"), "--report", file}, args...)...)
	command.Env = append(os.Environ(), "HTTP_PROXY="+proxy.URL, "HTTPS_PROXY="+proxy.URL, "NO_PROXY=", "no_proxy=",
		"HOME="+home, "XDG_CACHE_HOME="+home, "LocalAppData="+home)
	if out, err := command.CombinedOutput(); command.ProcessState == nil {
		t.Fatalf("%v\n%s", err, out)
	}
	var report struct{ Diagnostics []diag.Finding }
	if text, err := os.ReadFile(file); err == nil && json.Unmarshal(text, &report) != nil {
		t.Fatalf("the report is %s", text)
	}
	got := fmt.Sprint(command.ProcessState.ExitCode())
	for _, f := range report.Diagnostics {
		got += " " + f.Code + " " + f.File + "#" + f.Pointer
	}
	return got
}

func TestValidateOnTheWeb(t *testing.T) {
	t.Parallel()
	catalog := func(w http.ResponseWriter, id, more string) {
		fmt.Fprintf(w, `{"type": "Catalog", "stac_version": "1.1.0", "id": %q, "description": "x", %s}`, id, more)
	}
	var schemaRequests atomic.Int32
	// A catalogue lists the child that its folder is named after.
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		folder, name, _ := strings.Cut(r.URL.Path[1:], "/")
		switch strings.TrimSuffix(name, ".json") {
		case "catalog":
			if folder == "absent" {
				http.NotFound(w, r)
			} else {
				catalog(w, "root", `"links": [{"rel": "child", "href": "`+folder+`.json"}]`)
			}
		case "good":
			catalog(w, "child", `"links": []`)
		case "extended":
			catalog(w, "child", `"links": [], "stac_extensions": ["http://`+r.Host+`/lab/schema.json"]`)
		case "schema":
			schemaRequests.Add(1)
			fmt.Fprint(w, `{"required": ["lab:code"]}`)
		case "moved":
			http.Redirect(w, r, "good.json", http.StatusMovedPermanently)
		case "failing":
			w.WriteHeader(http.StatusInternalServerError)
		case "slow":
			<-r.Context().Done()
		case "huge":
			w.Header().Set("Content-Length", fmt.Sprint(1<<30))
			w.Write(bytes.Repeat([]byte(" "), 1<<16))
		default:
			http.NotFound(w, r)
		}
	}))
	defer server.Close()

	home := t.TempDir()
	const broken = "1 link-broken catalog.json#/links/0/href"
	for _, c := range []struct{ path, flags, want string }{
		{"/good/catalog.json", "--strict", "0"},
		{"/good/", "--strict", "0"},
		{"/moved/catalog.json", "--strict", "0"},
		{"/absent/catalog.json", "", "2"},
		{"/lost/catalog.json", "", broken + " nothing-checked #"},
		{"/failing/catalog.json", "", broken + " nothing-checked #"},
		{"/slow/catalog.json", "--timeout 1s", broken + " nothing-checked #"},
		{"/huge/catalog.json", "", "1 json-size huge.json# nothing-checked #"},
		{"/extended/catalog.json", "", "0 schema-unchecked extended.json#/stac_extensions/0"},
		{"/extended/catalog.json", "--online", "1 schema extended.json#"},
		{"/extended/catalog.json", "--online", "1 schema extended.json#"},
	} {
		if got := validateOnLoopback(t, home, append(strings.Fields(c.flags), server.URL+c.path)...); got != c.want {
			t.Errorf("%s %s: got %q, want %q", c.path, c.flags, got, c.want)
		}
	}
	if n := schemaRequests.Load(); n != 1 {
		t.Errorf("the schema was requested %d times, and should have been cached after one", n)
	}
}
