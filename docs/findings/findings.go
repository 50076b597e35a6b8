// Package findings reads the codes of findings from the tables that document
// them, so that the program and its manual cannot disagree.
package findings

import (
	"embed"
	"io/fs"
	"slices"
	"strings"
)

//go:embed *.md
var pages embed.FS

// Codes lists the code of every finding, sorted.
func Codes() []string {
	var codes []string
	names, _ := fs.Glob(pages, "*.md")
	for _, name := range names {
		page, _ := pages.ReadFile(name)
		for line := range strings.Lines(string(page)) {
			if row, ok := strings.CutPrefix(line, "| `"); ok && name != "README.md" {
				code, _, _ := strings.Cut(row, "`")
				codes = append(codes, code)
			}
		}
	}
	slices.Sort(codes)
	return slices.Compact(codes)
}
