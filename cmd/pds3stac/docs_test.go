package main

import (
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/pds3stac/pds3stac/internal/mapping/config"
	"github.com/pds3stac/pds3stac/internal/testkit/testenv"
)

var (
	fencedCode  = regexp.MustCompile("(?ms)^```.*?^```")
	inlineCode  = regexp.MustCompile("`[^`\n]*`")
	yamlCode    = regexp.MustCompile("(?ms)^```yaml\r?\n(.*?)^```")
	link        = regexp.MustCompile(`\]\(([^)\s]+)\)`)
	heading     = regexp.MustCompile(`(?m)^#+ +(.*)$`)
	punctuation = regexp.MustCompile(`[^\pL\pN _-]`)
	longFlag    = regexp.MustCompile(`--[a-z][a-z-]*`)
)

// manual returns the text of the README and of each page of docs/, by path.
func manual(t *testing.T) map[string]string {
	t.Helper()
	pages := map[string]string{}
	for _, pattern := range []string{"README.md", "docs/*.md", "docs/*/*.md"} {
		files, _ := filepath.Glob(filepath.Join(testenv.Repo("."), pattern))
		if len(files) == 0 {
			t.Fatalf("no page matches %s", pattern)
		}
		for _, file := range files {
			text, err := os.ReadFile(file)
			if err != nil {
				t.Fatal(err)
			}
			pages[file] = string(text)
		}
	}
	return pages
}

// anchors returns the fragments that GitHub makes of a page's headings.
func anchors(page string) (fragments []string) {
	for _, match := range heading.FindAllStringSubmatch(fencedCode.ReplaceAllString(page, ""), -1) {
		words := punctuation.ReplaceAllString(strings.ToLower(match[1]), "")
		fragments = append(fragments, strings.ReplaceAll(words, " ", "-"))
	}
	return fragments
}

func TestTheManualsLinksResolve(t *testing.T) {
	pages := manual(t)
	for file, text := range pages {
		prose := inlineCode.ReplaceAllString(fencedCode.ReplaceAllString(text, ""), "")
		for _, match := range link.FindAllStringSubmatch(prose, -1) {
			if strings.Contains(match[1], "://") {
				continue
			}
			name, fragment, _ := strings.Cut(match[1], "#")
			target := file
			if name != "" {
				target = filepath.Join(filepath.Dir(file), name)
			}
			if _, err := os.Stat(target); err != nil {
				t.Errorf("%s: %s leads to no file", file, match[1])
			} else if fragment != "" && !slices.Contains(anchors(pages[target]), fragment) {
				t.Errorf("%s: %s leads to no heading", file, match[1])
			}
		}
	}
}

func TestTheManualMentionsEveryFlag(t *testing.T) {
	var mentioned []string
	for file, text := range manual(t) {
		if file != filepath.Join(testenv.Repo("."), "README.md") {
			mentioned = append(mentioned, longFlag.FindAllString(text, -1)...)
		}
	}
	for _, command := range commands {
		for _, flag := range command.Flags {
			if name := "--" + flag.Names()[0]; !slices.Contains(mentioned, name) {
				t.Errorf("docs/ does not mention %s, a flag of %s", name, command.Name)
			}
		}
	}
}

func TestTheManualsConfigurationsLoad(t *testing.T) {
	file := filepath.Join(t.TempDir(), "example.yaml")
	for page, text := range manual(t) {
		if filepath.Base(page) == "ci.md" { // its YAML is for CI services
			continue
		}
		for _, match := range yamlCode.FindAllStringSubmatch(text, -1) {
			err := os.WriteFile(file, []byte(match[1]), 0o666)
			if err != nil {
				t.Fatal(err)
			}
			if strings.HasPrefix(match[1], "name:") {
				_, err = config.LoadProfile(file)
			} else {
				_, err = config.Load(file, "", "")
			}
			if err != nil {
				t.Errorf("%s: %v", page, err)
			}
		}
	}
}
