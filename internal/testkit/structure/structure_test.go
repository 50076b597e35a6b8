// Package structure holds the source to the rules of docs/architecture.md.
package structure

import (
	"go/ast"
	"go/parser"
	"go/token"
	"io/fs"
	"os"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/pds3stac/pds3stac/internal/testkit/testenv"
)

// stages are the folders of internal/, in the order in which data flows.
var stages = []string{
	"base", "storage", "geo", "archive", "catalog", "mapping", "validate",
	"search", "export", "site", "server", "requests", "testkit",
}

// sources parses every Go file of the module that is no test, by its path.
func sources(t *testing.T) map[string]*ast.File {
	t.Helper()
	repo := os.DirFS(testenv.Repo("."))
	files := map[string]*ast.File{}
	err := fs.WalkDir(repo, ".", func(name string, _ fs.DirEntry, err error) error {
		if err != nil || !strings.HasSuffix(name, ".go") || strings.HasSuffix(name, "_test.go") {
			return err
		}
		files[name], err = parser.ParseFile(token.NewFileSet(), testenv.Repo(name), nil, parser.SkipObjectResolution)
		return err
	})
	if err != nil || len(files) == 0 {
		t.Fatalf("no source was read: %v", err)
	}
	return files
}

// stageOf returns the folder of internal/ that a path lies in, or "".
func stageOf(path string) string {
	_, below, _ := strings.Cut(path, "internal/")
	stage, _, _ := strings.Cut(below, "/")
	return stage
}

func TestAStageImportsOnlyThoseBeforeIt(t *testing.T) {
	for name, file := range sources(t) {
		stage := stageOf(name)
		if stage == "" {
			continue
		}
		position := slices.Index(stages, stage)
		if position < 0 {
			t.Errorf("%s lies in none of the stages", name)
		}
		for _, imported := range file.Imports {
			path := strings.Trim(imported.Path.Value, `"`)
			if slices.Index(stages, stageOf(path)) > position {
				t.Errorf("%s imports %s, of a later stage", name, path)
			}
		}
	}
}

func TestFieldsAreNamedThroughTheTable(t *testing.T) {
	fieldName := regexp.MustCompile(`^"pds3:\w+"$`)
	for name, file := range sources(t) {
		if strings.HasPrefix(name, "internal/catalog/field/") {
			continue
		}
		for node := range ast.Preorder(file) {
			if literal, ok := node.(*ast.BasicLit); ok && fieldName.MatchString(literal.Value) {
				t.Errorf("%s spells out %s; take the name from package field", name, literal.Value)
			}
		}
	}
}
