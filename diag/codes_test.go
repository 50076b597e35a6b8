package diag_test

import (
	"go/ast"
	"go/parser"
	"go/token"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"github.com/pds3stac/pds3stac/internal/testkit/testenv"
)

// makers gives, for each function that makes a finding, the place of the code
// among its arguments and the severity.
var makers = map[string]struct {
	argument int
	severity string
}{"Errorf": {0, "error"}, "Warnf": {0, "warning"}, "From": {1, "error"}}

var row = regexp.MustCompile("^\\| `([a-z0-9-]+)` \\| (error|warning|error or warning) \\| (\\S.*) \\| (\\S.*) \\|$")

// TestEveryCodeIsDocumented holds the tables under docs/findings to the source,
// in both directions.
func TestEveryCodeIsDocumented(t *testing.T) {
	used, documented := codesInSource(t), codesInDocs(t)
	for code, uses := range used {
		for severity, place := range uses {
			if !strings.Contains(documented[code], severity) {
				t.Errorf("%s: no row under docs/findings lists `%s` as %s", place, code, severity)
			}
		}
	}
	for code, severity := range documented {
		// Where both are listed, one may be given after the finding is made.
		if used[code] == nil || severity != "error or warning" && used[code][severity] == "" {
			t.Errorf("docs/findings lists `%s` as %s, which the source never gives", code, severity)
		}
	}
}

// codesInSource maps each code and severity to a place that gives it.
func codesInSource(t *testing.T) map[string]map[string]string {
	codes, files := map[string]map[string]string{}, token.NewFileSet()
	note := func(node ast.Node) bool {
		call, _ := node.(*ast.CallExpr)
		if call == nil {
			return true
		}
		function, _ := call.Fun.(*ast.SelectorExpr)
		if function == nil {
			return true
		}
		maker, isMaker := makers[function.Sel.Name]
		if pkg, _ := function.X.(*ast.Ident); !isMaker || pkg == nil || pkg.Name != "diag" {
			return true
		}
		place := files.Position(call.Pos()).String()
		literal, _ := call.Args[maker.argument].(*ast.BasicLit)
		if literal == nil {
			t.Errorf("%s: a finding's code must be a string literal", place)
		} else if code, _ := strconv.Unquote(literal.Value); code != "" {
			if codes[code] == nil {
				codes[code] = map[string]string{}
			}
			codes[code][maker.severity] = place
		}
		return true
	}
	root := testenv.Repo(".")
	err := filepath.WalkDir(root, func(name string, entry fs.DirEntry, err error) error {
		if err == nil && entry.IsDir() && name != root &&
			(entry.Name()[0] == '.' || entry.Name() == "testdata" || entry.Name() == "vendor") {
			return fs.SkipDir
		}
		if err != nil || !strings.HasSuffix(name, ".go") || strings.HasSuffix(name, "_test.go") {
			return err
		}
		file, err := parser.ParseFile(files, name, nil, parser.SkipObjectResolution)
		if err == nil {
			ast.Inspect(file, note)
		}
		return err
	})
	if err != nil || len(codes) == 0 {
		t.Fatalf("no codes were found: %v", err)
	}
	return codes
}

// codesInDocs maps each code to its severity.
func codesInDocs(t *testing.T) map[string]string {
	read := func(name string) string {
		text, err := os.ReadFile(name)
		if err != nil {
			t.Fatal(err)
		}
		return strings.ReplaceAll(string(text), "\r", "")
	}
	index := read(testenv.Repo("docs/findings/README.md"))
	pages, _ := filepath.Glob(testenv.Repo("docs/findings/*.md"))
	codes := map[string]string{}
	for _, page := range pages {
		name := filepath.Base(page)
		if name == "README.md" {
			continue
		}
		if !strings.Contains(index, "]("+name+")") {
			t.Errorf("docs/findings/README.md does not link to %s", name)
		}
		for line := range strings.SplitSeq(read(page), "\n") {
			cells := row.FindStringSubmatch(line)
			switch {
			case cells == nil && strings.HasPrefix(line, "| `"):
				t.Errorf("%s: a row needs a code, a severity, a meaning and a remedy: %s", name, line)
			case cells == nil:
			case codes[cells[1]] != "" && codes[cells[1]] != cells[2]:
				codes[cells[1]] = "error or warning" // by the command that gives it
			default:
				codes[cells[1]] = cells[2]
			}
		}
	}
	return codes
}
