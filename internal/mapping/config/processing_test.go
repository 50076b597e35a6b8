package config

import (
	"path/filepath"
	"strings"
	"testing"
	"time"
)

func TestProcessingIsNoSettingOfAConversion(t *testing.T) {
	const (
		catalog    = "catalog:\n  title: A\n"
		dataSets   = "datasets: [{exclude: X}]"
		processing = "\n# On demand\nprocessing:\n  cog:\n    command: [gdal_translate, '{label}']\n\n"
	)
	want := mustLoad(t, catalog+dataSets).Digest()
	for _, text := range []string{
		processing + catalog + dataSets, catalog + processing + dataSets, catalog + dataSets + processing,
		`{catalog: {title: A}, processing: {a: {command: b}}, datasets: [{exclude: X}]}`,
	} {
		if mustLoad(t, text).Digest() != want {
			t.Errorf("the digest changes with %q", text)
		}
	}
	if none, _ := Load("", "", ""); mustLoad(t, processing).Digest() != none.Digest() {
		t.Error("a file of processing alone is not like no file")
	}
}

func TestTheDigestTellsSettingsApart(t *testing.T) {
	seen := map[string]string{}
	for _, text := range []string{
		"", "catalog: {id: 10}", "catalog: {id: 010}", "catalog: {title: 10}",
		"catalog: {extra: {a: 1}}", "catalog: {extra: {a: '1'}}", "catalog: {extra: {a: [1]}}",
		"catalog: {extra: {a: []}}", "catalog: {extra: {a: {}}}", "catalog: {extra: {a: null}}",
		"catalog: {extra: {processing: 1}}", "catalog: {extra: {processing: 2}}",
		"datasets: {properties: {a: {from: A, table: {x: 1, '*': 2}}}}",
		"datasets: {properties: {a: {from: A, table: {'*': 2, x: 1}}}}",
		"processing: {p: {command: &a x}}\ncatalog: {title: *a}",
		"processing: {p: {command: &a y}}\ncatalog: {title: *a}",
	} {
		digest := mustLoad(t, text).Digest()
		if other, ok := seen[digest]; ok {
			t.Errorf("%q and %q have one digest", text, other)
		}
		seen[digest] = text
	}
}

func TestFaultsOfProcessing(t *testing.T) {
	for entry, want := range map[string]string{
		`{timeout: 1s}`:                   "command",
		`{command: []}`:                   "command",
		`null`:                            "processing.p has no command",
		`{command: ["{data}"]}`:           "the program cannot hold a placeholder",
		`{command: "cp {data} {out}"}`:    "write the command as a list",
		`{command: [cp, "{lable}"]}`:      `{lable} is no placeholder`,
		`{command: [cp, "{output}/a"]}`:   `{output} is no placeholder`,
		`{command: a, timeout: 30}`:       "with its unit",
		`{command: a, timeout: -1s}`:      "with its unit",
		`{command: a, types: {"*": tif}}`: `"tif" is no media type`,
	} {
		c, err := load(t, "processing: {p: "+entry+"}")
		if err == nil {
			_, err = c.Processing()
		}
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", entry, err, want)
		}
	}
}

func TestAProgramIsFoundFromTheConfiguration(t *testing.T) {
	const text = "processing: {a: {command: [bin/a, b/c]}, b: {command: [awk, '{print $1}'], timeout: 90s}}"
	dir := t.TempDir()
	c, err := Parse(filepath.Join(dir, "c.yaml"), []byte(text), "", "")
	if err != nil {
		t.Fatal(err)
	}
	got, err := c.Processing()
	a, b := got["a"], got["b"]
	if err != nil || a.Command[0] != filepath.Join(dir, "bin/a") || a.Command[1] != "b/c" || b.Command[0] != "awk" {
		t.Errorf("got %v, %v", got, err)
	}
	if a.Timeout != Duration(10*time.Minute) || b.Timeout != Duration(90*time.Second) {
		t.Errorf("the limits are %v and %v", a.Timeout, b.Timeout)
	}
}
