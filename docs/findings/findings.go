// Package findings reads the codes of findings from the tables that document
// them, so that the program and its manual cannot disagree.
package findings

import (
	"embed"
	"io/fs"
	"maps"
	"regexp"
	"slices"
	"strings"
	"sync"
)

//go:embed *.md
var pages embed.FS

// Codes lists the code of every finding, sorted.
func Codes() []string { return slices.Sorted(maps.Keys(rows())) }

// Explain returns what a code means and what to do about it, as plain text.
// Both are empty for a code that does not exist.
func Explain(code string) (meaning, remedy string) {
	cells := strings.Split(rows()[code], " | ")
	if len(cells) < 4 {
		return "", ""
	}
	plain := func(cell string) string {
		return strings.NewReplacer("`", "", `\|`, "|").Replace(link.ReplaceAllString(cell, "$1"))
	}
	return plain(cells[2]), plain(cells[3])
}

var link = regexp.MustCompile(`\[([^]]*)\]\([^)]*\)`)

// rows gives each code's row of a table, without its closing bar.
var rows = sync.OnceValue(func() map[string]string {
	rows := map[string]string{}
	names, _ := fs.Glob(pages, "*.md")
	for _, name := range names {
		page, _ := pages.ReadFile(name)
		for line := range strings.Lines(string(page)) {
			if row, ok := strings.CutPrefix(line, "| `"); ok && name != "README.md" {
				code, _, _ := strings.Cut(row, "`")
				rows[code] = strings.TrimRight(row, " |\r\n")
			}
		}
	}
	return rows
})
