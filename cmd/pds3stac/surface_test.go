package main

import (
	"encoding/json"
	"flag"
	"fmt"
	"maps"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/urfave/cli/v2"

	"github.com/pds3stac/pds3stac/docs/findings"
	"github.com/pds3stac/pds3stac/internal/testkit/testenv"
	"github.com/pds3stac/pds3stac/internal/testkit/testtree"
)

var update = flag.Bool("update", false, "add what the program offers now to testdata/released/surface.txt")

// A surface is a set of lines, each stating one thing that other programs may rely on.
type surface map[string]bool

func (s surface) add(format string, args ...any) { s[fmt.Sprintf(format, args...)] = true }

// addFields adds the name and JSON type of each member of an object.
func (s surface) addFields(subject string, object map[string]any) {
	for name, value := range object {
		kind := "null"
		switch value.(type) {
		case string:
			kind = "string"
		case float64:
			kind = "number"
		case bool:
			kind = "boolean"
		case []any:
			kind = "array"
		case map[string]any:
			kind = "object"
		}
		s.add("%s %s %s", subject, name, kind)
	}
}

// TestTheReleasedSurfaceRemains fails for each line of the listing that is no longer true.
func TestTheReleasedSurfaceRemains(t *testing.T) {
	listing := testenv.Repo("testdata/released/surface.txt")
	text, err := os.ReadFile(listing)
	must(t, err)
	released := surface{}
	for line := range strings.Lines(string(text)) {
		released[strings.TrimSpace(line)] = true
	}

	now := surface{}
	listGoNames(t, now, released)
	listCommands(now)
	listReports(t, now)
	listRoutes(t, now)
	listDocuments(t, now)
	// TestEveryCodeIsDocumented, in diag, fails unless the source gives each of these codes.
	for _, code := range findings.Codes() {
		now.add("finding %s", code)
	}

	for _, line := range slices.Sorted(maps.Keys(released)) {
		if !now[line] {
			t.Errorf("released, but gone or changed: %s", line)
		}
	}
	if *update && !t.Failed() {
		testtree.Write(t, listing, strings.Join(slices.Sorted(maps.Keys(now)), "\n")+"\n")
	}
}

func listCommands(now surface) {
	for _, command := range newApp().Commands {
		for _, name := range command.Names() {
			now.add("command %s", name)
		}
		for _, option := range command.Flags {
			value := ""
			if option.(cli.DocGenerationFlag).TakesValue() {
				value = " VALUE"
			}
			names := option.Names()
			now.add("flag %s --%s%s", command.Name, names[0], value)
			for _, alias := range names[1:] {
				now.add("flag %s -%s is --%s", command.Name, alias, names[0])
			}
		}
	}
}

// listReports runs each command that writes a report. Some are given faults, so that there are diagnostics.
func listReports(t *testing.T, now surface) {
	r := copyRelease(t)
	sample := testenv.Repo("testdata/sample")
	testtree.Write(t, r.path("faulty/BAD.LBL"), "PDS_VERSION_ID = PDS3\nPRODUCT_ID = (\n")
	testtree.Write(t, r.path("faulty/item.json"), `{"type": "Feature", "stac_version": "1.1.0", "id": 1}`)
	testtree.Write(t, r.path("area/requests/r1.xml"), `<request id="r1" path_root="later"/>`)
	must(t, os.CopyFS(r.path("area/storage/later"), os.DirFS(r.path("later/PRB_0003"))))
	addReport := func(subject, file string) {
		var report struct {
			Summary     map[string]any
			Diagnostics []map[string]any
		}
		readJSON(t, file, &report)
		now.addFields("report "+subject+" summary", report.Summary)
		for _, diagnostic := range report.Diagnostics {
			now.addFields("report diagnostics", diagnostic)
		}
	}
	for _, args := range [][]string{
		{"check", "faulty"},
		{"convert", "archive", "-o", "converted"},
		{"convert", "later", "-o", "converted", "--ignore", "time-fallback"},
		{"export", "catalogue", "--to", "ndjson"},
		{"index", sample, "-o", "index"},
		{"ingest", "area", "-o", "ingested"},
		{"inspect", "faulty/BAD.LBL"},
		{"merge", "parts/1", "parts/2", "-o", "merged"},
		{"validate", "converted", "--assets"},
		{"validate", "faulty/item.json"},
	} {
		report := filepath.Join(t.TempDir(), "report.json")
		command := exec.Command("pds3stac", append(args, "--report", report)...)
		command.Dir = r.dir
		if out, _ := command.CombinedOutput(); !slices.Contains([]int{0, 1}, command.ProcessState.ExitCode()) {
			t.Fatalf("%v could not run:\n%s", args, out)
		}
		addReport(args[0], report)
	}
	addReport("delivery", r.path("area/processed/r1.report.json"))
}

// listRoutes lists the requests that the server answers, with the type of each answer. A new route needs a
// request here.
func listRoutes(t *testing.T, now surface) {
	r := copyRelease(t)
	r.run("convert", "archive", "-o", "local", "--site")
	base := serveInBackground(t, r.path("local"), "--assets", r.path("archive"))
	const scene = "PRODUCT_ID=SCENE&DATA_SET_ID=PRB-M-CAM-3-CAL-V1.0"
	requests := []string{"GET /", "GET /catalog.json", "HEAD /catalog.json", "OPTIONS /catalog.json"}
	for _, method := range []string{"GET", "HEAD", "POST", "OPTIONS"} {
		for _, path := range []string{"/pdap", "/pdap/metadata", "/pdap/product?" + scene, "/pdap/files?" + scene, "/stac/search"} {
			requests = append(requests, method+" "+path)
		}
	}
	const collection = "/collections/prb-m-cam-3-cal-v1.0"
	for _, path := range []string{"", "/conformance", "/api", "/api.html", "/queryables", "/collections",
		collection, collection + "/queryables", collection + "/items", collection + "/items/SCENE"} {
		requests = append(requests, "GET /stac"+path)
	}
	for _, format := range []string{"VOTABLE", "CSV", "HTML"} {
		requests = append(requests, "GET /pdap/metadata?RESOURCE_CLASS=PRODUCT&RETURN_TYPE="+format)
	}
	for _, line := range requests {
		method, path, _ := strings.Cut(line, " ")
		if response, _ := request(t, method, base+path); response.StatusCode < http.StatusBadRequest {
			mediaType, _, _ := strings.Cut(response.Header.Get("Content-Type"), ";")
			now.add("route %s gives %s", line, strings.TrimSpace(fmt.Sprint(response.StatusCode, " ", mediaType)))
		}
	}
	for _, class := range []string{"DATA_SET", "PRODUCT", "MAP_PROJECTED", "PRODUCT_METADATA"} {
		for column := range search(t, base, "RESOURCE_CLASS="+class+"&"+scene)[0] {
			now.add("route /pdap/metadata %s has %s", class, column)
		}
	}
	for _, parameter := range search(t, base, "RESOURCE_CLASS=METADATA") {
		now.add("route /pdap/metadata takes %s", parameter["NAME"])
	}
}

// listDocuments lists the fields and asset keys that the sample and the released archive are given.
func listDocuments(t *testing.T, now surface) {
	r := copyRelease(t)
	sample := testenv.Repo("testdata/sample")
	twoFiles := []string{`^IMAGE = "SCENE.IMG"`, `^TABLE = "FRAME.IMG"`}
	testtree.Product(t, r.path("archive/PRB_0001"), "PAIR", twoFiles...)
	r.run("convert", sample, "archive", "later", "-o", "stac", "--checksum", "md5")
	r.run("convert", sample, "-o", "pdssp", "-c", testenv.Repo("testdata/pdssp.yaml"))
	r.run("convert", sample, "-o", "stacplanet", "--profile", "stacplanet")
	for _, profile := range []string{"stac", "pdssp", "stacplanet"} {
		for name, text := range testtree.Files(t, r.path(profile)) {
			var whole map[string]any
			var parts document
			must(t, json.Unmarshal([]byte(text), &whole))
			readJSON(t, r.path(profile+"/"+name), &parts)
			subject := profile + " " + strings.ToLower(strings.Replace(parts.Type, "Feature", "item", 1))
			now.addFields(subject+" field", whole)
			now.addFields(subject+" property", parts.Properties)
			now.addFields(subject+" summary", parts.Summaries)
			for key, asset := range parts.Assets {
				now.add("%s asset %s", subject, key)
				now.addFields(subject+" asset field", asset)
			}
		}
	}
}
